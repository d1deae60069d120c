using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Preparing;

namespace BayesTucker.Series;

/// <summary>The mean and standard deviation of each channel.</summary>
/// <param name="Centres">The means. A channel without a reading has the average of the others'.</param>
/// <param name="Spreads">The standard deviations. A channel with one reading or none has the typical one.</param>
/// <param name="Varying">The channels whose readings differ. The others are predicted by their centre and spread alone.</param>
internal sealed record ChannelScales(double[] Centres, double[] Spreads, int[] Varying)
{
    public static ChannelScales Measure(MatrixView table)
    {
        var moments = ChannelMoments.Of(Dataset.Of(new DenseTensor(table.Copy().Data, [table.Rows, table.Columns])), 1);
        var channels = Enumerable.Range(0, table.Columns);

        // The model predicts variances, so a spread needs a square.
        bool Varies(int c) => moments.Spreads[c] * moments.Spreads[c] is > 0 and < double.PositiveInfinity;
        double typical = moments.TypicalSpread(Varies) ?? 1;
        double Spread(int c) => Varies(c) ? moments.Spreads[c]
            : moments.Counts[c] < 2 ? typical
            : ChannelMoments.Rounding * (moments.Centres[c] == 0 ? typical : Math.Abs(moments.Centres[c]));
        return new ChannelScales(moments.Centres, [.. channels.Select(Spread)], [.. channels.Where(Varies)]);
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
