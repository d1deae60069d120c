namespace BayesTucker.Series;

/// <summary>What is chosen on held-out gaps, and kept when a model is learnt again.</summary>
/// <param name="Lags">The lags, ascending.</param>
/// <param name="Ridge">The ridge on the slopes between channels, in steps' worth of data.</param>
/// <param name="MeanPeriod">The period of the mean, or 1.</param>
/// <param name="ShockPeriod">The period of the shocks' size, or 1.</param>
/// <param name="SharedMemory">The steps for which a change in the size of all shocks lasts, or 0 for no such change.</param>
/// <param name="OwnMemory">The same for the shocks of one channel.</param>
/// <param name="RegimeWeight">The share of the shift by <see cref="Regimes"/> that a fill takes.</param>
internal sealed record SeriesSettings(
    int[] Lags, double Ridge, int MeanPeriod, int ShockPeriod, double SharedMemory, double OwnMemory, double RegimeWeight = 0)
{
    /// <summary>Four of the longest period.</summary>
    public const int LongestLag = 4 * Periods.Longest;

    /// <summary>
    /// The band of the gaps' precision is as wide as the longest lag, and this many keep it cheap to factorise.
    /// </summary>
    public const int MostShortLags = 3;

    /// <summary>A slope from this many steps is known to within about a quarter.</summary>
    public const int StepsForEachLag = 16;

    public bool IsVolatile => SharedMemory > 0 || OwnMemory > 0;

    public bool HasLongLags => Lags[^1] > MostShortLags;

    public string Description
    {
        get
        {
            string[] parts =
            [
                $"{(Lags.Length > 1 ? "lags" : "lag")} {string.Join(", ", Lags)}",
                FormattableString.Invariant($"a ridge of {Ridge:0.##}"),
                MeanPeriod > 1 ? $"a mean that repeats every {MeanPeriod} steps" : "",
                ShockPeriod > 1 ? $"a shock size that repeats every {ShockPeriod} steps" : "",
                SharedMemory > 1 ? "long calm and rough spells" : SharedMemory > 0 ? "brief calm and rough spells" : "",
                OwnMemory > 0 ? "spikes in single channels" : "",
                RegimeWeight > 0 ? "relations that change with time, level and phase" : "",
            ];
            return string.Join("; ", parts.Where(part => part.Length > 0));
        }
    }

    /// <summary>The same with the short lags alone.</summary>
    public SeriesSettings Shortened() => this with { Lags = Array.FindAll(Lags, lag => lag <= MostShortLags) };
}
