using BayesTucker.IO;

namespace BayesTucker.Plots;

/// <summary>Passes over the observed entries of dense or sparse data, in little memory.</summary>
internal static class Entries
{
    private const int BatchSize = 1 << 18;

    /// <summary>The observed entries as lists. A dense tensor comes in several, to spare a second copy of it.</summary>
    public static IEnumerable<SparseTensor> Batches(TensorData data) =>
        data.Dense is { } dense
            ? Enumerable.Range(0, ((dense.Length - 1) / BatchSize) + 1)
                .Select(k => Batch(dense, k * BatchSize))
                .OfType<SparseTensor>()
            : [data.Sparse!];

    /// <summary>Counts, for each index of a mode, the observed entries that agree with an index in some other modes.</summary>
    public static void CountAlong(TensorData data, int mode, IEnumerable<int> fixedModes, int[] through, int[] counts)
    {
        foreach (var batch in Batches(data))
        {
            foreach (int e in Matching(batch, fixedModes, through))
            {
                counts[batch.Indices(mode)[e]]++;
            }
        }
    }

    /// <summary>The numbers of the observed entries that agree with an index in some modes.</summary>
    public static IEnumerable<int> Matching(SparseTensor entries, IEnumerable<int> modes, int[] through) =>
        modes.Aggregate(
            Enumerable.Range(0, entries.Count).Where(e => !double.IsNaN(entries.Values[e])),
            (matching, mode) => matching.Where(e => entries.Indices(mode)[e] == through[mode]));

    private static SparseTensor? Batch(DenseTensor tensor, int start)
    {
        int[] shape = [.. tensor.Shape];
        int[] places =
            [.. Enumerable.Range(start, Math.Min(BatchSize, tensor.Length - start)).Where(p => !double.IsNaN(tensor.Values[p]))];
        int[][] indices = new int[shape.Length][];
        for (int mode = shape.Length - 1, stride = 1; mode >= 0; stride *= shape[mode--])
        {
            indices[mode] = Array.ConvertAll(places, place => place / stride % shape[mode]);
        }

        double[] values = Array.ConvertAll(places, place => tensor.Values[place]);
        return places.Length == 0 ? null : SparseTensor.FromCoordinates(shape, indices, values);
    }
}
