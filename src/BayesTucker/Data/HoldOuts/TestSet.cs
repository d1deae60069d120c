using BayesTucker.Tensors;

namespace BayesTucker.HoldOuts;

/// <summary>Observed entries on which the members of a blend are compared, weighed and calibrated.</summary>
/// <param name="Entries">The entries.</param>
/// <param name="Precisions">The caller's weight of each.</param>
/// <param name="Gaps">
/// The artificial gap of each, which is below zero for an outage. Errors in one gap are not independent.
/// </param>
/// <param name="Depths">
/// For each entry, its <see cref="GapMask.WriteDepths">depths</see> in the data that the members saw.
/// </param>
/// <param name="Unit">The unit of the errors, which keeps their squares finite.</param>
internal sealed record TestSet(SparseTensor Entries, double[] Precisions, long[] Gaps, double[][] Depths, double Unit)
{
    /// <summary>Fewer entries than this say too little to choose or calibrate by.</summary>
    public const int LeastEntries = 50;

    /// <summary>With the first number the coverage is known to half a per cent. More than the second add nothing.</summary>
    public const double Enough = 2000, MostEntries = 20_000;

    /// <summary>
    /// Outages and single entries each get at least this part of a test, since the weights differ between them.
    /// </summary>
    public const double LeastPart = 0.25;

    /// <summary>Hiding more would make the trials a different problem from the final fit.</summary>
    private const double LeastShare = 0.1, MostShare = 0.2;

    /// <summary>False for complete data, whose entries are left out one at a time by formula instead.</summary>
    public bool WasHeldOut { get; init; } = true;

    /// <summary>The mode along which most outages run, if any were copied.</summary>
    public int? OutageMode { get; init; }

    public int Count => Entries.Count;

    /// <summary>The share of so many observed entries to hide.</summary>
    public static double Share(double observed) =>
        Math.Min(Math.Clamp(Enough / observed, LeastShare, MostShare), MostEntries / observed);

    /// <summary>The entries of a hold-out.</summary>
    /// <param name="hidden">The hold-out.</param>
    /// <param name="rest">The mask of what it leaves, or null to do without depths.</param>
    /// <param name="unit">The unit of the errors.</param>
    public static TestSet Of(HoldOut hidden, GapMask? rest, double unit) =>
        new(hidden.Entries, hidden.Weights ?? Elementwise.Ones(hidden.Count), hidden.Gaps, DepthsOf(hidden.Entries, rest), unit);

    public static double[][] DepthsOf(SparseTensor entries, GapMask? mask) =>
    [
        .. Enumerable.Range(0, entries.Count).Select(e =>
        {
            double[] depths = new double[mask is null ? 0 : entries.Order];
            mask?.WriteDepths(entries.IndexOf(e), depths);
            return depths;
        }),
    ];

    /// <summary>Several tests on one tensor as one. An entry may then stand more than once.</summary>
    public static TestSet Join(IReadOnlyList<TestSet> parts) => parts[0] with
    {
        Entries = new SparseTensor(
            parts[0].Entries.Sizes,
            [.. parts[0].Entries.Sizes.Select((_, n) => parts.SelectMany(part => part.Entries.IndexStorage[n]).ToArray())],
            [.. parts.SelectMany(part => part.Entries.Storage)]),
        Precisions = [.. parts.SelectMany(part => part.Precisions)],
        Gaps = [.. parts.SelectMany((part, k) => part.Gaps.Select(gap => gap < 0 ? (gap * parts.Count) - k : gap))],
        Depths = [.. parts.SelectMany(part => part.Depths)],
    };
}
