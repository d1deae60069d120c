using BayesTucker.Datasets;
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
    /// Each kind of gap gets at least this part of a test, since the weights differ between them.
    /// </summary>
    public const double LeastPart = 0.25;

    /// <summary>Hiding more would make the trials a different problem from the final fit.</summary>
    private const double LeastShare = 0.1, MostShare = 0.2;

    /// <summary>False for complete data, whose entries are left out one at a time by formula instead.</summary>
    public bool WasHeldOut { get; init; } = true;

    /// <summary>The real gaps that were copied, if any were.</summary>
    public GapPattern? Pattern { get; init; }

    /// <summary>The kind of each entry's gap.</summary>
    public GapKind[] Kinds { get; init; } = Array.ConvertAll(Gaps, GapPattern.KindOf);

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

    /// <summary>Hides entries in gaps like the real ones.</summary>
    /// <param name="data">The data.</param>
    /// <param name="observed">The number of its observed entries.</param>
    /// <param name="pattern">Its gaps.</param>
    /// <param name="seed">Fixes the choice.</param>
    public static HoldOut Hide(Dataset data, int observed, GapPattern pattern, int seed) =>
        new(data, pattern.Copy(observed, Share(observed), seed, LeastPart));

    /// <summary>
    /// The test with no more entries of hidden slices than a test may have in all, since one slice can be huge.
    /// </summary>
    public TestSet Thinned(int seed)
    {
        var isKept = HoldOut.AtRandom(MostEntries / 2 / Kinds.Count(kind => kind == GapKind.Slice), seed);
        int[] kept = [.. Enumerable.Range(0, Count).Where(e => Kinds[e] != GapKind.Slice || isKept([e]) is not null)];
        T[] Kept<T>(T[] all) => Array.ConvertAll(kept, e => all[e]);
        return this with
        {
            Entries = Entries.Select(kept),
            Precisions = Kept(Precisions),
            Gaps = Kept(Gaps),
            Depths = Kept(Depths),
            Kinds = Kept(Kinds),
        };
    }

    public static double[][] DepthsOf(SparseTensor entries, GapMask? mask) =>
    [
        .. Enumerable.Range(0, entries.Count).Select(e =>
        {
            double[] depths = new double[mask?.DepthCount ?? 0];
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
        Kinds = [.. parts.SelectMany(part => part.Kinds)],
        Depths = [.. parts.SelectMany(part => part.Depths)],
    };
}
