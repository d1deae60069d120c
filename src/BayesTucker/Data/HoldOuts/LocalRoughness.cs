using BayesTucker.Analysis;
using BayesTucker.Tensors;

namespace BayesTucker.HoldOuts;

/// <summary>
/// For each cell of a series, how much its channel moves in the readings on either side of it, against how much it usually does.
/// A line is hard to beat in a calm spell, and every error is smaller there.
/// </summary>
/// <param name="codes">The logarithm of that ratio, in steps above its least value.</param>
internal sealed class LocalRoughness(byte[] codes)
{
    /// <summary>So many steps on each side give their size to within a fifth.</summary>
    private const int Reach = 12;

    /// <summary>A spell that is twenty times as calm as usual is as good as flat.</summary>
    private const double Least = -3, StepsPerUnit = 32;

    /// <summary>The codes that a saved number holds.</summary>
    private const int Packed = 6;

    public double this[int cell] => Least + (codes[cell] / StepsPerUnit);

    public static LocalRoughness Of(DenseTensor readings, SeriesLayout time, int reach = Reach)
    {
        var (steps, channels) = time.Offsets(readings.Shape);
        byte[] codes = new byte[readings.Length];
        int[] known = new int[steps.Length];
        double[] sums = new double[steps.Length];
        foreach (int channel in channels)
        {
            // The k-th sum is that of the sizes of the first k changes, each as it would be over one step of a random walk.
            int count = 0;
            for (int t = 0; t < steps.Length; t++)
            {
                if (readings.Storage[channel + steps[t]] is not double.NaN and var value)
                {
                    int before = count == 0 ? t : known[count - 1];
                    double change = Math.Abs(value - readings.Storage[channel + steps[before]]);
                    sums[count] = count == 0 ? 0 : sums[count - 1] + (change / Math.Sqrt(t - before));
                    known[count++] = t;
                }
            }

            for (int t = 0, next = 0; t < steps.Length; t++)
            {
                next += next < count && known[next] < t ? 1 : 0;
                int first = Math.Max(next - 1 - reach, 0), last = Math.Min(next + reach, count - 1);
                double ratio = count > Reach ? (sums[last] - sums[first]) / (last - first) / (sums[count - 1] / (count - 1)) : 1;
                codes[channel + steps[t]] =
                    byte.CreateSaturating(Math.Round(StepsPerUnit * ((double.IsNaN(ratio) ? 0 : Math.Log(ratio)) - Least)));
            }
        }

        return new(codes);
    }

    public static LocalRoughness? Read(NamedArrays arrays, int cells)
    {
        double[]? words = !arrays.Has("roughness") ? null
            : arrays.Numbers("roughness", (cells + Packed - 1) / Packed, x => x is >= 0 and < 1L << (8 * Packed));
        return words is null ? null
            : new([.. Enumerable.Range(0, cells).Select(cell => (byte)((long)words[cell / Packed] >> (8 * (cell % Packed))))]);
    }

    public void Write(NamedArrays arrays) => arrays.Add(
        "roughness",
            [.. codes.Chunk(Packed).Select(word => (double)word.Reverse().Aggregate(0L, (sum, code) => (sum << 8) + code))]);
}
