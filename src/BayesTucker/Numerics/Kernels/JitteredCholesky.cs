namespace BayesTucker.Kernels;

/// <summary>The Cholesky factor of a matrix that rounding may have made indefinite. All jitter is added here.</summary>
internal static class JitteredCholesky
{
    /// <summary>The jitter, as a share of the largest entry, starts at the size of rounding errors.</summary>
    private const double LeastJitter = 1e-14, Growth = 100;

    /// <summary>Lifts a diagonal entry above the rounding error of a Gram matrix that is singular.</summary>
    private const double Ridge = 1e-11;

    /// <summary>Factorises a lower triangle, and raises its diagonal by ever larger steps until that works.</summary>
    /// <param name="write">Writes the matrix.</param>
    /// <param name="matrix">Receives the factor.</param>
    /// <param name="factor">Factorises in place, and tells whether it could.</param>
    public static void Factor(Action<MatrixView> write, MatrixView matrix, Func<MatrixView, bool> factor)
    {
        write(matrix);
        for (int retry = 0; !factor(matrix); retry++)
        {
            write(matrix);
            Raise(matrix, retry);
        }
    }

    /// <summary>
    /// Overwrites a Gram matrix, which may be singular and whose rows may be in any units, with its inverse. A row of zeros
    /// gets a 1 on the diagonal.
    /// </summary>
    public static MatrixView InvertGram(Workspace workspace, MatrixView gram)
    {
        using var scope = workspace.Scope();
        for (int r = 0; r < gram.Rows; r++)
        {
            gram[r, r] = gram[r, r] > 0 ? gram[r, r] * (1 + Ridge) : 1;
        }

        var lifted = workspace.Copy(gram);
        for (int retry = 0; !workspace.Backend.Cholesky(gram); retry++)
        {
            lifted.CopyTo(gram);
            Raise(gram, retry);
        }

        workspace.Backend.InvertFromCholesky(gram);
        return gram;
    }

    /// <summary>
    /// Adds the jitter of a retry, counted from 0, to a fresh copy of the matrix. A jitter that dwarfs the matrix makes it
    /// definite, so the retries end. Hot loops call this themselves, to spare the delegates of <see cref="Factor"/>.
    /// </summary>
    /// <exception cref="ArithmeticException">The lower triangle holds NaN or infinity.</exception>
    public static void Raise(MatrixView matrix, int retry)
    {
        double largest = Triangles.Largest(matrix), jitter = LeastJitter * Math.Pow(Growth, retry) * (largest == 0 ? 1 : largest);
        if (!double.IsFinite(jitter))
        {
            throw new ArithmeticException($"A {matrix.Rows} × {matrix.Rows} precision is not finite.");
        }

        for (int r = 0; r < matrix.Rows; r++)
        {
            matrix[r, r] += jitter;
        }
    }
}
