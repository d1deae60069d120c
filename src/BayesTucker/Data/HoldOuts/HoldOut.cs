using BayesTucker.Datasets;

namespace BayesTucker.HoldOuts;

/// <summary>
/// Names the artificial gap that a cell lies in, or gives null for a cell that stays. It depends on the index alone, so the same
/// entries are hidden however the data is held.
/// </summary>
internal delegate long? GapRule(int[] index);

/// <summary>Observed entries that are hidden from a fit, so that it can be judged on them.</summary>
internal sealed class HoldOut
{
    private readonly Dataset _data;
    private readonly GapRule _rule;

    public HoldOut(Dataset data, GapRule rule) =>
        (_data, _rule, Entries) = (data, rule, data.Gather(index => rule(index) is not null));

    /// <summary>The hidden entries of all shares.</summary>
    public SparseTensor Entries { get; }

    public int Count => Entries.Count;

    public double[] Values => Entries.Storage;

    /// <summary>The data without them.</summary>
    public Dataset Rest => _data.Map((index, value) => _rule(index) is null ? value : double.NaN);

    /// <summary>Each entry's gap. The errors within one gap are not independent.</summary>
    public long[] Gaps => field ??= [.. Enumerable.Range(0, Count).Select(e => _rule(Entries.IndexOf(e))!.Value)];

    /// <summary>Each entry's weight, or null if the data has none.</summary>
    public double[]? Weights => _data is ListedData { Weights: { } weights } list
        ? (list with { Share = new(list.Shape, list.Share.IndexStorage, weights) }).Gather(index => _rule(index) is not null)
            .Storage
        : null;

    /// <summary>Hides each cell by chance, or each whole run of cells along some modes.</summary>
    public static GapRule AtRandom(double share, int seed, params int[] along) => index =>
    {
        ulong state = Mix((ulong)seed);
        for (int n = 0; n < index.Length; n++)
        {
            state = along.AsSpan().Contains(n) ? state : Mix(state + (ulong)index[n]);
        }

        return Math.ScaleB(state >> 11, -53) < share ? (long)(state >> 1) : null;
    };

    /// <summary>What an array of every cell holds at the hidden entries.</summary>
    public double[] Of(double[] cells) => Entries.ValuesIn(new DenseTensor(cells, Entries.Sizes));

    /// <summary>What a fit of every cell leaves of each of them.</summary>
    public double[] Errors(double[] fit) => [.. Values.Zip(Of(fit), (value, fitted) => value - fitted)];

    public double MeanSquareError(double[] fit) => Errors(fit).Average(error => error * error);

    /// <summary>A round of SplitMix64.</summary>
    private static ulong Mix(ulong x)
    {
        x += 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
