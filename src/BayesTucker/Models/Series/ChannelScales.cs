using BayesTucker.Kernels;

namespace BayesTucker.Series;

/// <summary>The mean and standard deviation of each channel.</summary>
/// <param name="Centres">The means. A channel without a reading has the average of the others'.</param>
/// <param name="Spreads">The standard deviations. A channel with one reading or none has the typical one.</param>
/// <param name="Varying">The channels whose readings differ. The others are predicted by their centre and spread alone.</param>
internal sealed record ChannelScales(double[] Centres, double[] Spreads, int[] Varying)
{
    // A spread below this share of the mean is rounding error.
    private const double Rounding = 1e-13;

    public static ChannelScales Measure(MatrixView table)
    {
        int channels = table.Columns;
        double[] centres = new double[channels], spreads = new double[channels], counts = new double[channels];
        for (int t = 0; t < table.Rows; t++)
        {
            var row = table.Row(t);
            for (int c = 0; c < channels; c++)
            {
                if (!double.IsNaN(row[c]))
                {
                    double step = row[c] - centres[c];
                    centres[c] += step / ++counts[c];
                    spreads[c] += step * (row[c] - centres[c]);
                }
            }
        }

        var all = Enumerable.Range(0, channels);
        spreads = [.. all.Select(c => Math.Sqrt(spreads[c] / Math.Max(1, counts[c] - 1)))];
        int[] varying = [.. all.Where(c => spreads[c] > Rounding * Math.Abs(centres[c]) && double.IsFinite(spreads[c]))];
        double centre = all.Where(c => counts[c] > 0).Select(c => centres[c]).DefaultIfEmpty(0).Average();
        double typical = varying.Select(c => spreads[c]).Order().DefaultIfEmpty(1).ElementAt(varying.Length / 2);
        foreach (int c in all.Except(varying))
        {
            centres[c] = counts[c] > 0 ? centres[c] : centre;
            spreads[c] = counts[c] < 2 ? typical : Rounding * (centres[c] == 0 ? typical : Math.Abs(centres[c]));
        }

        return new ChannelScales(centres, spreads, varying);
    }

    /// <summary>Some columns of a table, each with mean 0 and variance 1.</summary>
    public GappedSeries Standardise(MatrixView table, int[] channels)
    {
        var values = new MatrixView(table.Rows, channels.Length);
        for (int t = 0; t < table.Rows; t++)
        {
            Span<double> from = table.Row(t), to = values.Row(t);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = (from[channels[i]] - Centres[channels[i]]) / Spreads[channels[i]];
            }
        }

        return new GappedSeries(values);
    }
}
