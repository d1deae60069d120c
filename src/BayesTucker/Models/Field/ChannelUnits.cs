using BayesTucker.Datasets;
using BayesTucker.Preparing;

namespace BayesTucker.Field;

/// <summary>The mean and standard deviation of each channel. A constant channel has a scale of zero.</summary>
internal sealed record ChannelUnits(double[] Centres, double[] Scales)
{
    /// <summary>A channel with no reading gets the others' mean, and one with fewer than two their whole spread.</summary>
    public static ChannelUnits Of(DenseTensor data, int? channelMode)
    {
        var each = ChannelMoments.Of(Dataset.Of(data), channelMode);
        var all = new Lazy<ChannelMoments>(() => ChannelMoments.Of(Dataset.Of(data), null));
        return new ChannelUnits(
            [.. each.Counts.Select((count, c) => count > 0 ? each.Centres[c] : all.Value.Centres[0])],
            [.. each.Counts.Select((count, c) => count > 1 ? each.Deviation(c) : all.Value.Deviation(0))]);
    }

    public double Standardise(double value, int channel) =>
        Scales[channel] > 0 ? (value - Centres[channel]) / Scales[channel] : 0;
}
