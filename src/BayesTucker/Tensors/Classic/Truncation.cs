namespace BayesTucker.Classic;

/// <summary>Where to cut a mode's spectrum: at a rank, or as early as a budget of discarded energy allows.</summary>
/// <param name="Rank">The number to keep, if it is given.</param>
/// <param name="Budget">The energy that may be discarded.</param>
/// <param name="KeepsSpare">
/// True to keep about twice what the budget needs, so that a later cut can share the budget among the modes. An equal share
/// from the start would keep nearly everything whenever it is below the energy of the noise.
/// </param>
internal readonly record struct Truncation(int? Rank, double Budget = 0, bool KeepsSpare = false)
{
    /// <summary>Doubling alone leaves a low rank too little room.</summary>
    private const int FewestSpare = 4;

    /// <summary>The number to keep of falling eigenvalues, after which lies <paramref name="rest"/> more energy.</summary>
    public int Count(ReadOnlySpan<double> values, double rest)
    {
        int count = values.Length;
        while (Rank is null && count > 1 && (rest += Math.Abs(values[count - 1])) <= Budget)
        {
            count--;
        }

        return KeepsSpare ? Math.Min(values.Length, (2 * count) + FewestSpare) : Math.Min(count, Rank ?? count);
    }
}
