using BayesTucker.IO;

namespace BayesTucker.Cli.Fitting;

/// <summary>Data with some observed entries hidden, and those entries.</summary>
internal sealed record HeldOut(TensorData Rest, List<int[]> Indices, List<double> Values, double MeanOfRest)
{
    /// <summary>
    /// Hides each entry by a hash of its index, so that dense and sparse forms of the same data hide the same ones.
    /// </summary>
    /// <param name="data">Is left as it is.</param>
    /// <param name="share">Each entry's chance to be hidden.</param>
    /// <param name="along">Modes left out of the hash, along which whole runs are hidden together.</param>
    /// <param name="seed">Fixes the choice.</param>
    public static HeldOut From(TensorData data, double share, int[] along, int seed)
    {
        double[] rest = data.Dense?.ToArray() ?? data.Sparse!.Values.ToArray();
        var (indices, values, kept, mean) = (new List<int[]>(), new List<double>(), 0L, 0.0);
        int[] shape = [.. data.Shape], index = new int[shape.Length];
        int[] hashed = [.. Enumerable.Range(0, shape.Length).Except(along)];
        for (int e = 0; e < rest.Length; e++)
        {
            if (!double.IsFinite(rest[e]))
            {
                continue;
            }

            Locate(data.Sparse, shape, e, index);
            if (Uniform(seed, index, hashed) < share)
            {
                indices.Add([.. index]);
                values.Add(rest[e]);
                rest[e] = double.NaN;
            }
            else
            {
                mean += (rest[e] - mean) / ++kept;
            }
        }

        if (values.Count == 0 || kept == 0)
        {
            throw new ArgumentException(
                $"{values.Count:N0} of the {values.Count + kept:N0} observed entries would be hidden, " +
                "and a test needs some of each. Change --hide or --along.");
        }

        var remainder = data.Sparse is { } sparse
            ? new TensorData(
                SparseTensor.FromCoordinates(shape, [.. shape.Select((_, n) => sparse.Indices(n).ToArray())], rest), data.Modes)
            : new TensorData(DenseTensor.Wrap(rest, shape), data.Modes);
        return new HeldOut(remainder, indices, values, mean);
    }

    private static void Locate(SparseTensor? sparse, int[] shape, int entry, int[] index)
    {
        for (int n = shape.Length - 1, position = entry; n >= 0; position /= shape[n--])
        {
            index[n] = sparse?.Indices(n)[entry] ?? position % shape[n];
        }
    }

    /// <summary>A number from 0 to 1, by rounds of SplitMix64.</summary>
    private static double Uniform(int seed, int[] index, int[] modes)
    {
        ulong state = Mix((ulong)seed);
        foreach (int mode in modes)
        {
            state = Mix(state + (ulong)index[mode]);
        }

        return Math.ScaleB(state >> 11, -53);

        static ulong Mix(ulong x)
        {
            x += 0x9E3779B97F4A7C15;
            x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
            x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
            return x ^ (x >> 31);
        }
    }
}
