using BayesTucker.IO.Arrays;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>What the readers and the writers of all pictures share.</summary>
internal static class Picture
{
    /// <summary>
    /// The most that rounding and clipping may change values, as a share of their standard deviation. A fill's overshoot stays
    /// far below it, and values on another scale, such as 0 to 1, go far above it.
    /// </summary>
    private const double MostDistortion = 0.1;

    /// <summary>Describes pixels in row-major order.</summary>
    public static Contents Describe(this PixelLayout pixels, double[] values, long[] shape, params IReadOnlyList<string> notes)
    {
        string[] names = pixels.Channels > 1 ? ["page", "row", "column", "channel"] : ["page", "row", "column"];
        var annotations = new Annotations
        {
            Modes = [.. names[^shape.Length..].Select(name => new ModeInfo(name))],
            Pixels = pixels,
            Notes = notes,
        };
        return new Contents(values, Limits.Sizes(shape), ElementOrder.RowMajor) { Annotations = annotations };
    }

    /// <summary>Whether storing some values as levels would change them little.</summary>
    /// <param name="values">The values, with NaN for gaps.</param>
    /// <param name="level">Gives what is stored for one.</param>
    /// <param name="isFromZero">Whether their size matters, as that of error bars does, and not their spread.</param>
    public static bool IsFaithful(double[] values, Func<double, double> level, bool isFromZero = false)
    {
        var known = values.Where(value => !double.IsNaN(value));
        double mean = isFromZero ? 0 : known.DefaultIfEmpty().Average();
        return known.Sum(value => double.Pow(value - level(value), 2))
            <= MostDistortion * MostDistortion * known.Sum(value => double.Pow(value - mean, 2));
    }

    public static TensorFormatException Damaged(string sign, Exception? cause = null) =>
        new($"The picture is damaged or truncated: {sign}. Copy or export it again.", cause);
}
