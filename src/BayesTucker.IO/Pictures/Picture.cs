using BayesTucker.IO.Arrays;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>What the reader of any picture ends in: its contents, or a complaint.</summary>
internal static class Picture
{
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

    public static TensorFormatException Damaged(string sign, Exception? cause = null) =>
        new($"The picture is damaged or truncated: {sign}. Copy or export it again.", cause);
}
