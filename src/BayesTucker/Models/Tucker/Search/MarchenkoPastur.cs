namespace BayesTucker.Search;

/// <summary>The law of the eigenvalues that white noise gives a Gram matrix.</summary>
internal static class MarchenkoPastur
{
    /// <summary>Empirical: noise alone passes the law's upper edge by about this factor in a small matrix.</summary>
    private const double Slack = 1.02;

    /// <summary>An eigenvalue below this share of the largest is rounding error.</summary>
    private const double Resolved = 1e-14;

    /// <summary>The largest k whose eigenvalue lies above the edge of the noise that the first k leave.</summary>
    /// <param name="values">The leading eigenvalues of XXᵀ, falling.</param>
    /// <param name="energy">The sum of all its eigenvalues.</param>
    /// <param name="rows">The number of rows of X.</param>
    /// <param name="columns">The number of columns of X.</param>
    public static int SignalCount(ReadOnlySpan<double> values, double energy, double rows, double columns)
    {
        int count = 0;
        for (int k = 1; k <= values.Length && k < Math.Min(rows, columns); k++)
        {
            energy -= values[k - 1];
            double variance = Math.Max(energy / ((rows - k) * (columns - k)), Resolved * values[0] / columns);
            count = values[k - 1] > Slack * variance * Math.Pow(Math.Sqrt(rows - k) + Math.Sqrt(columns - k), 2) ? k : count;
        }

        return count;
    }
}
