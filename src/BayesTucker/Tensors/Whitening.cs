using BayesTucker.Kernels;

namespace BayesTucker.Tensors;

/// <summary>The heart of Theorem 2: one basis that makes a diagonal and a symmetric matrix diagonal together.</summary>
internal static class Whitening
{
    /// <summary>
    /// P in scratch, with Pᵀ diag(<paramref name="diagonal"/>) P = I and Pᵀ <paramref name="matrix"/> P =
    /// diag(<paramref name="values"/>). The values fall, and those that rounding takes below zero are set to zero.
    /// </summary>
    public static MatrixView WhitenedEigen(
        this Workspace workspace, MatrixView matrix, ReadOnlySpan<double> diagonal, Span<double> values)
    {
        int size = matrix.Rows;
        var basis = workspace.Matrix(size, size);
        using var scope = workspace.Scope();
        var whitened = workspace.Matrix(size, size);
        Span<double> scales = workspace.Numbers(size);
        for (int i = 0; i < size; i++)
        {
            scales[i] = 1 / Math.Sqrt(diagonal[i]);
            for (int j = 0; j <= i; j++)
            {
                whitened[i, j] = whitened[j, i] = (matrix[i, j] + matrix[j, i]) / 2 * scales[i] * scales[j];
            }
        }

        workspace.Backend.SymmetricEigen(whitened, values[..size]);
        for (int i = 0; i < size; i++)
        {
            values[i] = Math.Max(values[i], 0);
            for (int j = 0; j < size; j++)
            {
                basis[i, j] = scales[i] * whitened[j, i];
            }
        }

        return basis;
    }
}
