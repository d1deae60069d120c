namespace BayesTucker.Kernels;

/// <summary>Cholesky solves on the calling thread, for the many small systems of a factor's rows.</summary>
internal static class SmallCholesky
{
    /// <summary>
    /// Reads the lower triangle of a row-major matrix and overwrites the matrix with L of LLᵀ, zero above the diagonal.
    /// False if it is not positive definite.
    /// </summary>
    public static bool Factor(MatrixView a)
    {
        for (int i = 0; i < a.Rows; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = a[i, j];
                for (int k = 0; k < j; k++)
                {
                    sum -= a[i, k] * a[j, k];
                }

                if (i == j && !(sum > 0))
                {
                    return false;
                }

                a[i, j] = i == j ? Math.Sqrt(sum) : sum / a[j, j];
            }

            a.Row(i)[(i + 1)..].Clear();
        }

        return true;
    }

    /// <summary>Overwrites b with (LLᵀ)⁻¹b.</summary>
    public static void Solve(MatrixView l, Span<double> b)
    {
        for (int i = 0; i < l.Rows; i++)
        {
            for (int k = 0; k < i; k++)
            {
                b[i] -= l[i, k] * b[k];
            }

            b[i] /= l[i, i];
        }

        SolveTransposed(l, b);
    }

    /// <summary>Overwrites b with L⁻ᵀb.</summary>
    public static void SolveTransposed(MatrixView l, Span<double> b)
    {
        for (int i = l.Rows - 1; i >= 0; i--)
        {
            b[i] /= l[i, i];
            for (int k = 0; k < i; k++)
            {
                b[k] -= l[i, k] * b[i];
            }
        }
    }
}
