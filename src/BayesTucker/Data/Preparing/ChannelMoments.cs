using BayesTucker.Datasets;

namespace BayesTucker.Preparing;

/// <summary>
/// The count, the mean and the spread of the readings in each slice of a mode. Every scaling of channels is made from these, and
/// adds only what its model assumes of a channel with too few readings.
/// </summary>
/// <param name="Counts">The numbers of readings.</param>
/// <param name="Centres">The means. A slice with no reading has the average of the others'.</param>
/// <param name="Spreads">The sample standard deviations: zero for a constant slice, and NaN with fewer than two readings.</param>
/// <param name="Unit">A power of two near the largest magnitude.</param>
internal sealed record ChannelMoments(double[] Counts, double[] Centres, double[] Spreads, double Unit)
{
    /// <summary>A spread below this share of the mean is rounding error.</summary>
    public const double Rounding = 1e-13;

    /// <summary>Measures the slices of a mode, or without one all readings as a single channel.</summary>
    public static ChannelMoments Of(Dataset data, int? mode)
    {
        var (size, along) = mode is { } n ? (data.Shape[n], n) : (1, -1);
        double unit = ValueRange.Of(data).Unit;
        double[] counts = new double[size], sums = new double[size], squares = new double[size], errors = new double[size];
        data.ForEach((index, x) =>
        {
            int i = along < 0 ? 0 : index[along];
            counts[i]++;
            sums[i] += x / unit;
        });
        data.Team.Sum(counts);
        data.Team.Sum(sums);
        double[] means = [.. sums.Zip(counts, (sum, count) => sum / count)];

        // The second pass also removes the rounding of the first, so that a constant slice has no spread.
        data.ForEach((index, x) =>
        {
            int i = along < 0 ? 0 : index[along];
            double deviation = (x / unit) - means[i];
            errors[i] += deviation;
            squares[i] += deviation * deviation;
        });
        data.Team.Sum(errors);
        data.Team.Sum(squares);
        double level = means.Where(double.IsFinite).DefaultIfEmpty().Average();
        return new ChannelMoments(
            counts,
            [.. means.Select((mean, i) => unit * (counts[i] > 0 ? mean + (errors[i] / counts[i]) : level))],
            [.. counts.Select((count, i) => count < 2 ? double.NaN : unit * Spread(i))],
            unit);

        double Spread(int i)
        {
            double spread = Math.Sqrt((squares[i] - (errors[i] * errors[i] / counts[i])) / (counts[i] - 1));
            return spread > Rounding * Math.Abs(means[i]) ? spread : 0;
        }
    }

    /// <summary>The median spread of the chosen slices that vary, or null if none does.</summary>
    public double? TypicalSpread(Func<int, bool> isChosen) =>
        Spreads.Where((spread, i) => spread > 0 && isChosen(i)).Order().ToArray() is [_, ..] varying
            ? varying[varying.Length / 2]
            : null;

    /// <summary>The root mean square of a slice's readings about their mean.</summary>
    public double Deviation(int slice) => Counts[slice] < 2 ? 0 : Spreads[slice] * Math.Sqrt(1 - (1 / Counts[slice]));
}
