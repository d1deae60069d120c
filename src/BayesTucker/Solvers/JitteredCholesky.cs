using BayesTucker.Kernels;

namespace BayesTucker.Solvers;

/// <summary>The Cholesky factor of a precision that rounding may have made indefinite.</summary>
internal static class JitteredCholesky
{
    /// <summary>Factorises a lower triangle, and raises its diagonal by ever larger steps until that works.</summary>
    /// <param name="write">Writes the matrix.</param>
    /// <param name="matrix">Receives the factor.</param>
    /// <param name="factor">Factorises in place, and tells whether it could.</param>
    public static void Factor(Action<MatrixView> write, MatrixView matrix, Func<MatrixView, bool> factor)
    {
        write(matrix);
        for (double jitter = 1e-14; !factor(matrix); jitter *= 100)
        {
            if (jitter >= 1e4)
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
