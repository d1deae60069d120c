using BayesTucker.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.Random;

namespace BayesTucker.Auto;

/// <summary>An observed entry on which the settings are compared.</summary>
/// <param name="Index">One number per mode.</param>
/// <param name="Value">What was observed.</param>
/// <param name="Precision">The caller's weight.</param>
/// <param name="EndsGroup">False if the next entry was hidden with this one, so that their errors are not independent.</param>
internal readonly record struct TestEntry(int[] Index, double Value, double Precision = 1, bool EndsGroup = true);

/// <summary>Hides observed entries in the pattern of the real gaps. Every slice keeps at least half of its entries.</summary>
internal sealed class TestSet
{
    /// <summary>Fewer entries than this say too little to choose or calibrate by.</summary>
    public const int LeastEntries = 50;

    /// <summary>More entries than this no longer sharpen a choice or a 95% quantile.</summary>
    private const int MostEntries = 20_000;

    /// <summary>With this many entries or fibres, the coverage is known to half a per cent.</summary>
    private const double Enough = 2000;

    /// <summary>Hiding more would make the trials a different problem from the final fit.</summary>
    private const double LeastShare = 0.1, MostShare = 0.2;

    /// <summary>Fibres and single entries each get at least this part of the test, since each has its own weights.</summary>
    private const double LeastPart = 0.25;

    private readonly SparseTensor _data;
    private readonly double[]? _weights;
    private readonly bool[] _hidden;
    private readonly Xoshiro256StarStar _random;

    /// <summary>How many more entries each slice of each mode can spare.</summary>
    private readonly int[][] _spare;

    public TestSet(SparseTensor data, double[]? weights, int seed)
    {
        (_data, _weights, _hidden, _random) = (data, weights, new bool[data.Count], new(seed, threadSafe: false));
        _spare = Array.ConvertAll(data.Sizes, size => new int[size]);
        foreach (var (n, indices) in data.IndexStorage.Index())
        {
            Array.ForEach(indices, i => _spare[n][i]++);
            _spare[n] = Array.ConvertAll(_spare[n], count => count / 2);
        }

        double part = 0;
        if (GapPattern.Find(data) is var (pattern, share))
        {
            int[][] fibres = [.. Enumerable.Range(0, data.Count).GroupBy(pattern.KeysOf(data)).Select(fibre => fibre.ToArray())];
            part = Math.Clamp(share, LeastPart, 1 - LeastPart);
            Fibres = Hide(fibres.Length, k => fibres[k], part);
            Pattern = Fibres.Count >= LeastEntries ? pattern : null;
        }

        Singles = Hide(data.Count, e => [e], 1 - part);
    }

    /// <summary>The fibres among the real gaps, if there are some and enough could be hidden.</summary>
    public GapPattern? Pattern { get; }

    /// <summary>The entries that are hidden with their whole fibre.</summary>
    public List<TestEntry> Fibres { get; } = [];

    /// <summary>The entries that are hidden on their own.</summary>
    public List<TestEntry> Singles { get; }

    /// <summary>The entries that are not hidden, and their weights.</summary>
    public (SparseTensor Entries, double[]? Weights) Rest()
    {
        int[] kept = [.. Enumerable.Range(0, _hidden.Length).Where(e => !_hidden[e])];
        return (_data.Select(kept), _weights is null ? null : CoordinateSort.Reorder(_weights, kept));
    }

    /// <summary>The real gaps that some random cells fall on, outside the slices that have no entry at all.</summary>
    public List<int[]> SampleGaps(int cells)
    {
        int[][] used = Array.ConvertAll(_data.IndexStorage, indices => indices.Distinct().ToArray());
        int[][] sample = Array.ConvertAll(
            used, choices => Enumerable.Range(0, cells).Select(_ => choices[_random.Next(choices.Length)]).ToArray());
        var (gaps, entry) = (new List<int[]>(), 0);
        foreach (int cell in CoordinateSort.Sort(sample, _data.Sizes, [.. Enumerable.Range(0, _data.Order)]))
        {
            int order = -1;
            while (entry < _data.Count && (order = CoordinateSort.Compare(_data.IndexStorage, entry, sample, cell)) < 0)
            {
                entry++;
            }

            if (order != 0)
            {
                gaps.Add(Array.ConvertAll(sample, indices => indices[cell]));
            }
        }

        return gaps;
    }

    private List<TestEntry> Hide(int groups, Func<int, int[]> entriesOf, double part)
    {
        double wanted = part * Math.Min(Math.Clamp(Enough / (part * groups), LeastShare, MostShare) * _data.Count, MostEntries);
        List<TestEntry> tests = [];
        var order = Combinatorics.GeneratePermutation(groups, _random).TakeWhile(_ => tests.Count < wanted);
        foreach (int[] group in order.Select(entriesOf).Where(group => !_hidden[group[0]]))
        {
            if (!Spend(group, 1))
            {
                Spend(group, -1);
                continue;
            }

            foreach (int e in group)
            {
                _hidden[e] = true;
                tests.Add(new TestEntry(_data.IndexOf(e), _data.Storage[e], _weights?[e] ?? 1, e == group[^1]));
            }
        }

        return tests;
    }

    /// <summary>Takes a group from what its slices can spare, and tells whether they could.</summary>
    private bool Spend(int[] group, int sign)
    {
        bool suffices = true;
        for (int n = 0; n < _spare.Length; n++)
        {
            foreach (int e in group)
            {
                suffices &= (_spare[n][_data.IndexStorage[n][e]] -= sign) >= 0;
            }
        }

        return suffices;
    }
}
