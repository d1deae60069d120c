using BayesTucker.Kernels;

namespace BayesTucker.Field;

/// <summary>
/// Free numbers for a positive definite matrix FFᵀ. They fill the lower triangle of F by rows: a diagonal entry as its logarithm,
/// and any other as its ratio to the diagonal entry above it.
/// </summary>
internal static class LogCholesky
{
    public static int Count(int size) => size * (size + 1) / 2;

    /// <summary>F, in the corner of a matrix of zeros that may be larger.</summary>
    public static MatrixView Factor(ReadOnlySpan<double> numbers, int size, int room)
    {
        var factor = new MatrixView(room, room);
        for (int i = 0, at = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++, at++)
            {
                factor[i, j] = i == j ? Math.Exp(numbers[at]) : numbers[at] * factor[j, j];
            }
        }

        return factor;
    }

    /// <summary>The numbers for AAᵀ, where A is square and of full rank.</summary>
    public static void Write(MatrixView a, Span<double> numbers)
    {
        var factor = Square(a);

        // A trace of the diagonal keeps a nearly singular matrix from failing by rounding.
        for (int i = 0; i < a.Rows; i++)
        {
            factor[i, i] *= 1 + 1e-10;
        }

        SmallCholesky.Factor(factor);
        for (int i = 0, at = 0; i < a.Rows; i++)
        {
            for (int j = 0; j <= i; j++, at++)
            {
                numbers[at] = i == j ? Math.Log(factor[i, i]) : factor[i, j] / factor[j, j];
            }
        }
    }

    /// <summary>AAᵀ.</summary>
    public static MatrixView Square(MatrixView a)
    {
        var square = new MatrixView(a.Rows, a.Rows);
        SmallProducts.Multiply(a, a.T.Copy(), square);
        return square;
    }

    /// <summary>The chain rule: from the slopes by each entry of FFᵀ to the slopes by the numbers.</summary>
    public static void Chain(MatrixView factor, int size, Func<int, int, double> byEntry, Span<double> slopes)
    {
        slopes[..Count(size)].Clear();
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double byFactor = 0;
                for (int k = j; k < size; k++)
                {
                    byFactor += (byEntry(i, k) + byEntry(k, i)) * factor[k, j];
                }

                slopes[Count(j) + j] += byFactor * factor[i, j];
                slopes[Count(i) + j] += i == j ? 0 : byFactor * factor[j, j];
            }
        }
    }
}
