namespace BayesTucker.Kernels;

/// <summary>
/// Cholesky factors and inverses of any size, halved again and again so that nearly all the work is matrix products.
/// </summary>
internal sealed unsafe class BlockedCholesky(Gemm gemm)
{
    // Up to these sizes a block stays in cache, and plain loops beat halving it again.
    private const int SmallFactor = 96;
    private const int SmallSolve = 24;
    private const int InverseBlock = 96;

    private double[] _inverse = [];

    public bool Factor(MatrixView a)
    {
        Pinning.RequireSquare(a);
        if (a.Rows <= SmallFactor)
        {
            return SmallCholesky.Factor(a);
        }

        var (corner, beside, below, rest) = Quarters(a);
        if (!Factor(corner))
        {
            return false;
        }

        // The block above the diagonal lends its room to the transpose of the one below.
        Transpose(below, beside);
        Solve(corner, beside);
        Transpose(beside, below);
        gemm.Multiply(below, beside, rest, -1, lower: true);
        beside.Clear();
        return Factor(rest);
    }

    /// <summary>(LLᵀ)⁻¹ = XᵀX with X = L⁻¹. Both steps go by blocks of columns, and skip the zeros above the diagonal.</summary>
    public void Invert(MatrixView l)
    {
        Pinning.RequireSquare(l);
        int n = l.Rows;
        var x = new MatrixView(Scratch.AtLeast(ref _inverse, (long)n * n), 0, n, n);
        for (int j = 0; j < n; j += InverseBlock)
        {
            var columns = x.RowRange(j, n - j).ColumnRange(j, Math.Min(InverseBlock, n - j));
            Triangles.SetIdentity(columns);
            Solve(l.RowRange(j, n - j).ColumnRange(j, n - j), columns);
        }

        for (int j = 0; j < n; j += InverseBlock)
        {
            int width = Math.Min(InverseBlock, n - j);
            var rows = x.RowRange(j, n - j).ColumnRange(0, j + width);
            gemm.Multiply(rows.ColumnRange(j, width).T, rows, l.RowRange(j, width).ColumnRange(0, j + width), 0);
        }

        Packing.Mirror(l);
    }

    private static (MatrixView Corner, MatrixView Beside, MatrixView Below, MatrixView Remainder) Quarters(MatrixView a)
    {
        int half = ((a.Rows / 2) + 7) & ~7, rest = a.Rows - half;
        MatrixView top = a.RowRange(0, half), bottom = a.RowRange(half, rest);
        return (top.ColumnRange(0, half), top.ColumnRange(half, rest), bottom.ColumnRange(0, half),
            bottom.ColumnRange(half, rest));
    }

    private static void Transpose(MatrixView source, MatrixView target)
    {
        fixed (double* from = source, to = target)
        {
            for (int i = 0; i < source.Rows; i += 16)
            {
                int rows = Math.Min(16, source.Rows - i);
                Packing.Transpose(
                    from + ((nint)i * source.RowStride), source.RowStride, to + i, target.RowStride, rows, source.Columns);
            }
        }
    }

    /// <summary>B = L⁻¹B.</summary>
    private void Solve(MatrixView l, MatrixView b)
    {
        if (l.Rows <= SmallSolve)
        {
            fixed (double* pl = l, pb = b)
            {
                Substitution.Forward(pl, l.RowStride, pb, b.RowStride, l.Rows, b.Columns);
            }

            return;
        }

        var (corner, _, below, rest) = Quarters(l);
        MatrixView top = b.RowRange(0, corner.Rows), bottom = b.RowRange(corner.Rows, rest.Rows);
        Solve(corner, top);
        gemm.Multiply(below, top, bottom, -1);
        Solve(rest, bottom);
    }
}
