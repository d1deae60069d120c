using BayesTucker.Kernels;

namespace BayesTucker.Tensors;

/// <summary>Products of matrices whose size is a rank. Each result lies in the workspace's scratch.</summary>
internal static class SmallMatrices
{
    public static MatrixView Diagonal(this Workspace workspace, ReadOnlySpan<double> diagonal)
    {
        var matrix = workspace.Zeros(diagonal.Length, diagonal.Length);
        for (int i = 0; i < diagonal.Length; i++)
        {
            matrix[i, i] = diagonal[i];
        }

        return matrix;
    }

    public static MatrixView Identity(this Workspace workspace, int size, double scale = 1)
    {
        Span<double> diagonal = workspace.Numbers(size);
        diagonal.Fill(scale);
        return workspace.Diagonal(diagonal);
    }

    /// <summary>The rows of the identity with the given numbers.</summary>
    public static MatrixView Selection(this Workspace workspace, ReadOnlySpan<int> kept, int size)
    {
        var matrix = workspace.Zeros(kept.Length, size);
        for (int i = 0; i < kept.Length; i++)
        {
            matrix[i, kept[i]] = 1;
        }

        return matrix;
    }

    /// <summary>Adds P diag(d) Pᵀ to <paramref name="sum"/>.</summary>
    public static void AddCongruence(this Workspace workspace, MatrixView p, ReadOnlySpan<double> diagonal, MatrixView sum)
    {
        using var scope = workspace.Scope();
        var scaled = workspace.Copy(p);
        for (int i = 0; i < scaled.Rows; i++)
        {
            Elementwise.Multiply(diagonal, scaled.Row(i));
        }

        workspace.Backend.Multiply(scaled, p.T, sum, accumulate: true);
    }

    /// <summary>The diagonal of PᵀMP, as one row.</summary>
    public static MatrixView CongruenceDiagonal(this Workspace workspace, MatrixView p, MatrixView m)
    {
        var diagonal = workspace.Zeros(1, p.Columns);
        using var scope = workspace.Scope();
        p = p.ColumnStride == 1 ? p : workspace.Copy(p);
        var product = workspace.Multiply(m, p);
        for (int i = 0; i < p.Rows; i++)
        {
            Elementwise.Multiply(p.Row(i), product.Row(i));
            Elementwise.AddScaled(1, product.Row(i), diagonal.Span);
        }

        return diagonal;
    }

    /// <summary>
    /// F and its inverse transpose B, with F LLᵀ Fᵀ = I and B M Bᵀ = diag(<paramref name="values"/>). The values fall.
    /// </summary>
    public static (MatrixView Forward, MatrixView Back) JointAxes(
        this Workspace workspace, MatrixView l, MatrixView m, Span<double> values)
    {
        var forward = workspace.Multiply(l.T, workspace.Multiply(m, l));
        forward.Symmetrise();
        workspace.Backend.SymmetricEigen(forward, values);
        var back = workspace.Multiply(forward, l.T);
        for (int r = 0; r < forward.Rows; r++)
        {
            SmallCholesky.SolveTransposed(l, forward.Row(r));
        }

        return (forward, back);
    }

    /// <summary>C with CᵀC = M, for a symmetric M that may be singular.</summary>
    public static MatrixView SquareRoot(this Workspace workspace, MatrixView m)
    {
        var root = workspace.Copy(m);
        using var scope = workspace.Scope();
        Span<double> values = workspace.Numbers(m.Rows);
        workspace.Backend.SymmetricEigen(root, values);
        for (int i = 0; i < root.Rows; i++)
        {
            Elementwise.Scale(Math.Sqrt(Math.Max(values[i], 0)), root.Row(i));
        }

        return root;
    }

    /// <summary>The sum of the logarithms on the diagonal, which is the log determinant of a triangular matrix.</summary>
    public static double LogDiagonal(this MatrixView matrix)
    {
        double sum = 0;
        for (int i = 0; i < matrix.Rows; i++)
        {
            sum += Math.Log(matrix[i, i]);
        }

        return sum;
    }

    /// <summary>Removes the rounding error that makes a symmetric matrix differ from its transpose.</summary>
    public static void Symmetrise(this MatrixView matrix)
    {
        for (int i = 0; i < matrix.Rows; i++)
        {
            for (int j = 0; j < i; j++)
            {
                matrix[i, j] = matrix[j, i] = (matrix[i, j] + matrix[j, i]) / 2;
            }
        }
    }

    /// <summary>The T in scratch for which a basis times T is a contiguous matrix, or null if that leaves the span.</summary>
    public static MatrixView? Coordinates(this Workspace workspace, MatrixView matrix, MatrixView basis)
    {
        // A matrix that differs from a span by less than this share of its size lies in it.
        const double Rounding = 1e-13;
        var gram = workspace.Multiply(basis.T, basis);
        if (!workspace.Backend.Cholesky(gram))
        {
            return null;
        }

        workspace.Backend.InvertFromCholesky(gram);
        var coordinates = workspace.Multiply(gram, workspace.Multiply(basis.T, matrix));
        var rest = workspace.Multiply(basis, coordinates).Span;
        Elementwise.AddScaled(-1, matrix.Span, rest);
        return Elementwise.Norm(rest) <= Rounding * Elementwise.Norm(matrix.Span) ? coordinates : null;
    }

    /// <summary>A symmetric matrix's inverse in scratch, without the eigenvalues below a share of the largest.</summary>
    public static MatrixView PseudoInverse(this Workspace workspace, MatrixView matrix, double negligible)
    {
        MatrixView axes = workspace.Copy(matrix), inverse = workspace.Zeros(matrix.Rows, matrix.Rows);
        double[] values = new double[matrix.Rows];
        workspace.Backend.SymmetricEigen(axes, values);
        workspace.AddCongruence(axes.T, Array.ConvertAll(values, x => x > negligible * values[0] ? 1 / x : 0), inverse);
        return inverse;
    }
}
