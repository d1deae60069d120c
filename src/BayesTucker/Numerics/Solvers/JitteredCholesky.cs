using BayesTucker.Kernels;

namespace BayesTucker.Solvers;

/// <summary>The Cholesky factor of a precision that rounding may have made indefinite.</summary>
internal static class JitteredCholesky
{
    /// <summary>
    /// The jitter, as a share of the largest diagonal entry, starts at the size of rounding errors. One that dwarfs the matrix
    /// fails only if an entry is not finite.
    /// </summary>
    private const double LeastJitter = 1e-14, MostJitter = 1e4, Growth = 100;

    /// <summary>Factorises a lower triangle, and raises its diagonal by ever larger steps until that works.</summary>
    /// <param name="write">Writes the matrix.</param>
    /// <param name="matrix">Receives the factor.</param>
    /// <param name="factor">Factorises in place, and tells whether it could.</param>
    public static void Factor(Action<MatrixView> write, MatrixView matrix, Func<MatrixView, bool> factor)
    {
        write(matrix);
        for (double jitter = LeastJitter; !factor(matrix); jitter *= Growth)
        {
            if (jitter >= MostJitter)
            {
                throw new ArithmeticException("A posterior's precision is not finite.");
            }

            write(matrix);
            double largest = Enumerable.Range(0, matrix.Rows).Max(r => Math.Abs(matrix[r, r]));
            for (int r = 0; r < matrix.Rows; r++)
            {
                matrix[r, r] += jitter * largest;
            }
        }
    }
}
