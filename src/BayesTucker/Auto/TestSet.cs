using BayesTucker.Datasets;
using BayesTucker.HoldOuts;
using BayesTucker.Tensors;
using MathNet.Numerics.Random;

namespace BayesTucker.Auto;

/// <summary>An observed entry on which the settings are compared.</summary>
/// <param name="Index">One number per mode.</param>
/// <param name="Value">What was observed.</param>
/// <param name="Precision">The caller's weight.</param>
/// <param name="EndsGroup">False if the next entry was hidden with this one, so that their errors are not independent.</param>
internal readonly record struct TestEntry(int[] Index, double Value, double Precision = 1, bool EndsGroup = true);

/// <summary>The automatic fit's hold-out: single entries, and whole fibres if the real gaps have many.</summary>
internal sealed class TestSet
{
    /// <summary>Fewer entries than this say too little to choose or calibrate by.</summary>
    public const int LeastEntries = 50;

    /// <summary>With the first number the coverage is known to half a per cent. More than the second add nothing.</summary>
    private const double Enough = 2000, MostEntries = 20_000;

    /// <summary>Hiding more would make the trials a different problem from the final fit.</summary>
    private const double LeastShare = 0.1, MostShare = 0.2;

    /// <summary>Fibres and single entries each get at least this part of the test, since each has its own weights.</summary>
    private const double LeastPart = 0.25;

    private readonly SparseTensor _observed;
    private readonly int _seed;

    public TestSet(ListedData data, int seed)
    {
        (_observed, _seed) = (data.Gather(data.Share), seed);
        var found = GapPattern.Find(_observed);
        double part = found is var (_, share) ? Math.Clamp(share, LeastPart, 1 - LeastPart) : 0;
        var fibres = HoldOut.AtRandom(Share(part, found?.Pattern.Observed.Length ?? 1), ~seed, found?.Pattern.Mode ?? 0);
        var singles = HoldOut.AtRandom(Share(1 - part, _observed.Count), seed);
        var hidden = new HoldOut(data, index => fibres(index) ?? singles(index));
        double[]? weights = hidden.Weights;
        var kinds = Enumerable.Range(0, hidden.Count).GroupBy(e => hidden.Gaps[e])
            .SelectMany(gap => gap.Select(e =>
                new TestEntry(hidden.Entries.IndexOf(e), hidden.Values[e], weights?[e] ?? 1, e == gap.Last())))
            .ToLookup(test => fibres(test.Index) is not null);
        (Rest, Fibres, Singles) = ((ListedData)hidden.Rest, [.. kinds[true]], [.. kinds[false]]);
        Pattern = Fibres.Count >= LeastEntries ? found?.Pattern : null;
    }

    /// <summary>The fibres among the real gaps, if there are some and enough could be hidden.</summary>
    public GapPattern? Pattern { get; }

    public List<TestEntry> Fibres { get; }

    public List<TestEntry> Singles { get; }

    public ListedData Rest { get; }

    /// <summary>The real gaps that some random cells fall on, outside the slices that have no entry at all.</summary>
    public List<int[]> SampleGaps(int cells)
    {
        var random = new Xoshiro256StarStar(_seed, threadSafe: false);
        int[][] used = Array.ConvertAll(_observed.IndexStorage, indices => indices.Distinct().ToArray());
        int[][] sample = Array.ConvertAll(
            used, choices => Enumerable.Range(0, cells).Select(_ => choices[random.Next(choices.Length)]).ToArray());
        var sorted = new SparseTensor(_observed.Sizes, sample, new double[cells])
            .Select(CoordinateSort.Sort(sample, _observed.Sizes, [.. Enumerable.Range(0, _observed.Order)]));
        return [.. sorted.ValuesIn(_observed, absent: double.NaN).Index().Where(cell => double.IsNaN(cell.Item))
            .Select(cell => sorted.IndexOf(cell.Index))];
    }

    private double Share(double part, int groups) =>
        part * Math.Min(Math.Clamp(Enough / (part * groups), LeastShare, MostShare), MostEntries / _observed.Count);
}
