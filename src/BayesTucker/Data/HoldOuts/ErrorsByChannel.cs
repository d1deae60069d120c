using System.Numerics.Tensors;

namespace BayesTucker.HoldOuts;

/// <summary>Sums up the errors on hidden readings for each channel that has any.</summary>
/// <param name="Entries">The readings.</param>
/// <param name="Errors">Each one's prediction less its value, in the data's unit.</param>
/// <param name="AreCovered">Whether each lay in its 95% interval.</param>
/// <param name="OfInterpolation">The errors of a straight line, if there is one.</param>
internal sealed record ErrorsByChannel(SparseTensor Entries, double[] Errors, bool[] AreCovered, double[]? OfInterpolation = null)
{
    /// <summary>Several tests of the same channels as one.</summary>
    public static ChannelError[] Pooled(IEnumerable<ChannelError> parts) =>
    [
        .. parts.GroupBy(part => part.Channel).OrderBy(channel => channel.Key.Index).Select(channel =>
        {
            int count = channel.Sum(part => part.Count);
            double Share(ChannelError part) => (double)part.Count / count;
            return new ChannelError(
                channel.Key, count, channel.Aggregate(0.0, (sum, part) => double.Hypot(sum, Math.Sqrt(Share(part)) * part.Rmse)),
                channel.Sum(part => Share(part) * part.Bias), channel.Sum(part => Share(part) * part.Coverage));
        }),
    ];

    /// <summary>The channels are the slices of a mode.</summary>
    /// <param name="mode">The mode.</param>
    /// <param name="among">The numbers of the readings that count, or null for all.</param>
    public ChannelError[] Along(int mode, IEnumerable<int>? among = null) =>
    [
        .. (among ?? Enumerable.Range(0, Errors.Length)).GroupBy(e => Entries.IndexStorage[mode][e]).OrderBy(own => own.Key)
            .Select(own => Of(new(mode, own.Key), [.. own])),
    ];

    /// <summary>Divides by the largest error first, so that no square overflows or vanishes.</summary>
    private static double RootMeanSquare(double[] all, int[] own)
    {
        double[] errors = Array.ConvertAll(own, e => all[e]);
        double unit = Math.Abs(TensorPrimitives.MaxMagnitude<double>(errors));
        return unit == 0 ? 0 : unit * Math.Sqrt(errors.Average(error => Math.Pow(error / unit, 2)));
    }

    private ChannelError Of(ChannelIndex channel, int[] own) => new(
        channel, own.Length, RootMeanSquare(Errors, own), own.Sum(e => Errors[e] / own.Length),
        own.Average(e => AreCovered[e] ? 1.0 : 0), OfInterpolation is null ? null : RootMeanSquare(OfInterpolation, own));
}
