using BayesTucker.Analysis;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Field;

/// <summary>All that is learnt about a field, and its form as named arrays.</summary>
internal sealed record FieldSettings(
    FieldLayout Layout, ChannelUnits Units, FieldMetric Metric, Neighbourhood Neighbourhood, KernelMixture Mixture)
{
    /// <summary>Well beyond what is ever learnt, and small enough that a damaged file cannot exhaust the memory.</summary>
    private const int MostModes = 64, MostNeighbours = 1023, MostKernels = 64;

    /// <summary>Well beyond what is ever learnt, and small enough that no distance or covariance overflows.</summary>
    private const double LargestNumber = 1e12;

    public void Write(NamedArrays arrays)
    {
        arrays.Add("order", Layout.Order);
        arrays.Add("axes", [.. Layout.Axes]);
        arrays.Add("channel_mode", Layout.ChannelMode ?? -1);
        arrays.Add("centres", Units.Centres);
        arrays.Add("scales", Units.Scales);
        arrays.Add("metric", Metric.Factor.Span);
        arrays.Add("neighbours", Neighbourhood.Count);
        arrays.Add("thinning", Neighbourhood.Thinning);
        arrays.Add("shares", Mixture.Shares);
        arrays.Add("kernels", [.. Mixture.Kernels.SelectMany(kernel => kernel.Numbers)]);
        arrays.Add("bandwidth", Mixture.Bandwidth);
        arrays.Add("usual_variance", Mixture.UsualVariance);
    }

    public static FieldSettings Read(NamedArrays arrays)
    {
        int order = arrays.Integer("order", 2, MostModes), channelMode = arrays.Integer("channel_mode", -1, order - 1);
        int[] axes = arrays.Integers("axes", null, 0, order - 1);
        arrays.Require(
            axes.Length is 2 or 3 && axes.Append(channelMode).Distinct().Count() > axes.Length, "axes", "is not valid");
        double[] centres = arrays.Numbers("centres", channelMode < 0 ? 1 : null);
        double[] shares = arrays.Numbers("shares", null, share => share is > 0 and <= 1);
        arrays.Require(centres.Length is >= 1 and <= FieldLayout.MostChannels, "centres", "has the wrong length");
        arrays.Require(shares.Length is >= 1 and <= MostKernels, "shares", "has the wrong length");
        int channels = centres.Length, size = FieldKernel.Start(axes.Length, channels).Numbers.Length;
        var metric = new MatrixView(arrays.Numbers("metric", 9, IsModerate), 0, 3, 3);
        arrays.Require(Enumerable.Range(0, 3).All(axis => metric[axis, axis] > 1 / LargestNumber), "metric", "is singular");
        FieldKernel[] kernels = [.. arrays.Numbers("kernels", shares.Length * size)
            .Chunk(size).Select(numbers => new FieldKernel(numbers, axes.Length, channels))];
        arrays.Require(kernels.All(IsUsable), "kernels", "is out of range");
        return new FieldSettings(
            new FieldLayout(order, axes, channelMode < 0 ? null : channelMode),
            new ChannelUnits(centres, arrays.Numbers("scales", channels, scale => scale >= 0)),
            new FieldMetric(metric),
            new Neighbourhood(
                arrays.Integer("neighbours", channels, MostNeighbours), arrays.Number("thinning", x => x is >= 0 and <= 1)),
            new KernelMixture(
                kernels, shares, arrays.Number("bandwidth", x => x >= 1),
                arrays.Numbers("usual_variance", channels, x => x > 0)));
    }

    private static bool IsModerate(double value) => Math.Abs(value) < LargestNumber;

    private static bool IsUsable(FieldKernel kernel) =>
        Enumerable.Range(0, kernel.Channels).Select(kernel.Variance).Concat(kernel.Terms.SelectMany(term => term.Metric.Data))
            .All(IsModerate);
}
