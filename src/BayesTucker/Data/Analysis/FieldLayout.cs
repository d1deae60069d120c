using BayesTucker.Field;

namespace BayesTucker.Analysis;

/// <summary>
/// The part that each mode plays in a field. The slices along any further mode are independent replicates of one field.
/// </summary>
/// <param name="Order">The number of modes.</param>
/// <param name="Axes">The two or three ordered modes, ascending.</param>
/// <param name="ChannelMode">A short mode of quantities that vary together, such as colours.</param>
internal sealed record FieldLayout(int Order, IReadOnlyList<int> Axes, int? ChannelMode)
{
    /// <summary>The channels share the neighbours of one solve, and more than this would leave too few for each.</summary>
    public const int MostChannels = 8;

    /// <summary>A shorter mode has too few pairs of adjacent slices to show order.</summary>
    private const int ShortestAxis = 5;

    /// <summary>Standard errors of evidence: chance gives the first once in 700 modes, and the second once in 20.</summary>
    private const double ClearOrder = 3, LikelyOrder = 1.645;

    /// <summary>Enough to fix a mode's share of wins to about one part in a hundred.</summary>
    private const int Comparisons = 20_000;

    /// <summary>Null unless the data shows order along at least two modes.</summary>
    public static FieldLayout? Detect(DenseTensor data)
    {
        int[] observed = FieldGrid.Sample(data.Storage, Comparisons, gaps: false);
        var modes = Enumerable.Range(0, data.Order).Select(mode => (Mode: mode, Order: Ordering(data, mode, observed))).ToList();
        if (modes.Count(mode => mode.Order.Evidence > ClearOrder) < 2)
        {
            return null;
        }

        // A third axis needs less evidence, since the kernel can learn that it has no order after all.
        int[] axes = [.. modes.Where(mode => mode.Order.Evidence > LikelyOrder)
            .OrderByDescending(mode => (mode.Order.Evidence > ClearOrder, mode.Order.Lead))
            .Take(3).Select(mode => mode.Mode).Order()];
        int? channels = Enumerable.Range(0, data.Order).Except(axes)
            .Where(mode => data.Shape[mode] is > 1 and <= MostChannels).Select(mode => (int?)mode).LastOrDefault();
        return new FieldLayout(data.Order, axes, channels);
    }

    /// <summary>
    /// How much more often a reading is closer to the next one along a mode than to one from anywhere along it. Only comparisons
    /// count, so units and outliers do not. The standard error is over slices, since two slices can be alike by chance.
    /// </summary>
    private static (double Lead, double Evidence) Ordering(DenseTensor data, int mode, int[] observed)
    {
        int size = data.Shape[mode], stride = FieldGrid.Stride(data.Shape, mode);
        if (size < ShortestAxis)
        {
            return (0, 0);
        }

        var (values, random, slices) = (data.Storage, new Random(mode), new SortedDictionary<int, (double Lead, int Count)>());
        foreach (int cell in observed)
        {
            int index = cell / stride % size, first = cell - (index * stride), step = random.Next(2) == 0 ? 1 : -1;
            int near = NextReading(first, index + step, step), far = NextReading(first, random.Next(size), step);
            if (near >= 0 && far >= 0 && far != index && far != near)
            {
                double Distance(int other) => Math.Abs(values[first + (other * stride)] - values[cell]);

                var (lead, count) = slices.GetValueOrDefault(Math.Min(index, near));
                slices[Math.Min(index, near)] = (lead + Distance(far).CompareTo(Distance(near)), count + 1);
            }
        }

        if (slices.Count < ShortestAxis - 1)
        {
            return (0, 0);
        }

        // The comparisons' own noise keeps a few slices that happen to agree from passing for evidence.
        double total = slices.Values.Sum(slice => slice.Count), mean = slices.Values.Sum(slice => slice.Lead) / total;
        double scatter = slices.Values.Sum(slice => Math.Pow(slice.Lead - (mean * slice.Count), 2));
        return (mean, mean * total / Math.Sqrt(total + (scatter * slices.Count / (slices.Count - 1))));

        int NextReading(int first, int index, int step)
        {
            while (index >= 0 && index < size && double.IsNaN(values[first + (index * stride)]))
            {
                index += step;
            }

            return index < size ? index : -1;
        }
    }
}
