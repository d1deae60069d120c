namespace BayesTucker.Classic;

/// <summary>Where to cut a mode's spectrum: at a rank, or as early as a budget of discarded energy allows.</summary>
internal readonly record struct Truncation(int? Rank, double Budget = 0)
{
    /// <summary>The number to keep of falling eigenvalues, after which lies <paramref name="rest"/> more energy.</summary>
    public int Count(ReadOnlySpan<double> values, double rest)
    {
        int count = values.Length;
        while (Rank is null && count > 1 && (rest += Math.Abs(values[count - 1])) <= Budget)
        {
            count--;
        }

        return Math.Min(count, Rank ?? count);
    }
}
