using BayesTucker.IO.Arrays;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>Names the modes of a picture that has been read.</summary>
internal static class PictureContents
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
}
