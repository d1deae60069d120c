using BayesTucker.Kernels;

namespace BayesTucker.Classic;

/// <summary>Leading eigenpairs of a symmetric operator that is known only by its products.</summary>
internal static class BlockKrylov
{
    /// <summary>Spare columns in each block, so that a close eigenvalue just past the last wanted one does not slow it.</summary>
    public const int Oversampling = 4;

    /// <summary>
    /// The <paramref name="count"/> algebraically largest eigenpairs, by Rayleigh–Ritz on a block Krylov space with a random
    /// start. The operator may be indefinite or singular. The result is exact when that space would be the whole space.
    /// </summary>
    /// <param name="workspace">Holds the result in its scratch.</param>
    /// <param name="size">The operator's dimension.</param>
    /// <param name="count">The number of pairs, at most <paramref name="size"/>.</param>
    /// <param name="apply">Given contiguous row-major x and y, sets y = Ax. Scratch that it takes is released.</param>
    /// <param name="values">Receives the eigenvalues, largest first.</param>
    /// <param name="seed">Fixes the start.</param>
    /// <param name="steps">The number of calls to <paramref name="apply"/>.</param>
    /// <param name="known">Orthonormal columns, if any. The operator is restricted to what is orthogonal to them.</param>
    /// <returns>The eigenvectors, as orthonormal columns.</returns>
    public static MatrixView LeadingEigen(
        this Workspace workspace,
        int size,
        int count,
        Action<MatrixView, MatrixView> apply,
        Span<double> values,
        int seed,
        int steps,
        MatrixView known = default)
    {
        int free = size - known.Columns, block = count + Oversampling;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, free);
        ArgumentOutOfRangeException.ThrowIfLessThan(steps, 1);
        (block, steps) = free <= (long)block * steps ? (free, 1) : (block, steps);
        var vectors = workspace.Matrix(size, count);
        using var scope = workspace.Scope();

        // The basis lies in rows, after the known ones. Its first block is zero, which Gram–Schmidt replaces by random vectors.
        var all = workspace.Matrix(known.Columns + (block * steps), size);
        if (known.Columns > 0)
        {
            known.T.CopyTo(all.RowRange(0, known.Columns));
        }

        MatrixView basis = all.RowRange(known.Columns, block * steps), projected = workspace.Matrix(basis.Rows, basis.Rows);
        MatrixView x = workspace.Matrix(size, block), y = workspace.Zeros(size, block);
        var random = new Random(seed);
        for (int start = 0; start < basis.Rows; start += block)
        {
            using var step = workspace.Scope();
            MatrixView newest = basis.RowRange(start, block), spanned = basis.RowRange(0, start + block);
            y.T.CopyTo(newest);
            workspace.OrthonormaliseRows(all.RowRange(0, known.Columns + spanned.Rows), known.Columns + start, random);
            newest.T.CopyTo(x);
            apply(x, y);
            workspace.Multiply(spanned, y).CopyTo(projected.RowRange(0, spanned.Rows).ColumnRange(start, block));
        }

        workspace.Backend.Multiply(basis.T, workspace.LeadingRows(projected, count, values).T, vectors);
        return vectors;
    }

    /// <summary>
    /// Overwrites a symmetric matrix, given by its upper triangle, and returns its leading eigenvectors as rows of it.
    /// </summary>
    public static MatrixView LeadingRows(this Workspace workspace, MatrixView matrix, int count, Span<double> values)
    {
        for (int i = 0; i < matrix.Rows; i++)
        {
            for (int j = 0; j < i; j++)
            {
                matrix[i, j] = matrix[j, i];
            }
        }

        using var scope = workspace.Scope();
        Span<double> all = workspace.Numbers(matrix.Rows);
        workspace.Backend.SymmetricEigen(matrix, all);
        all[..count].CopyTo(values);
        return matrix.RowRange(0, count);
    }
}
