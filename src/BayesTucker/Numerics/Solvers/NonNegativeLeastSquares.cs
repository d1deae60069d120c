using BayesTucker.Kernels;

namespace BayesTucker.Solvers;

/// <summary>
/// Lowers xᵀHx/2 − bᵀx over x ≥ 0, for a small H. A pass of coordinate descent finds which entries are positive, and Newton's
/// step then solves for those together, which coordinate descent alone would creep towards.
/// </summary>
internal static class NonNegativeLeastSquares
{
    /// <summary>Each round frees or binds at least one entry, and the start is near the solution already.</summary>
    private const int MostRounds = 8;

    /// <param name="hessian">H, of which the lower triangle is read.</param>
    /// <param name="b">b.</param>
    /// <param name="x">A start that has no entry below zero.</param>
    /// <param name="scratch">A matrix of H's size.</param>
    public static void Improve(MatrixView hessian, ReadOnlySpan<double> b, Span<double> x, MatrixView scratch)
    {
        bool isSolved = false;
        for (int round = 0; round < MostRounds && (Descend(hessian, b, x) || !isSolved); round++)
        {
            isSolved = StepOnSupport(hessian, b, x, scratch);
        }
    }

    /// <summary>True if an entry left zero or came to it.</summary>
    private static bool Descend(MatrixView hessian, ReadOnlySpan<double> b, Span<double> x)
    {
        bool hasChanged = false;
        for (int i = 0; i < x.Length; i++)
        {
            double slope = b[i];
            for (int j = 0; j < x.Length; j++)
            {
                slope -= hessian[Math.Max(i, j), Math.Min(i, j)] * x[j];
            }

            double best = Math.Max(x[i] + (slope / hessian[i, i]), 0);
            (hasChanged, x[i]) = (hasChanged || best > 0 != x[i] > 0, best);
        }

        return hasChanged;
    }

    /// <summary>Goes towards the solution for the positive entries until one reaches zero. True if none did.</summary>
    private static bool StepOnSupport(MatrixView hessian, ReadOnlySpan<double> b, Span<double> x, MatrixView factor)
    {
        double[] target = new double[x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            target[i] = x[i] > 0 ? b[i] : 0;
            for (int j = 0; j <= i; j++)
            {
                factor[i, j] = i == j || (x[i] > 0 && x[j] > 0) ? hessian[i, j] : 0;
            }
        }

        if (!SmallCholesky.Factor(factor))
        {
            return false;
        }

        SmallCholesky.Solve(factor, target);
        double length = 1;
        for (int i = 0; i < x.Length; i++)
        {
            length = target[i] < 0 ? Math.Min(length, x[i] / (x[i] - target[i])) : length;
        }

        for (int i = 0; i < x.Length; i++)
        {
            x[i] = Math.Max(x[i] + (length * (target[i] - x[i])), 0);
        }

        return length == 1;
    }
}
