using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>
/// Writes a PNG or BMP picture. Each value is rounded to a level and kept within the range, and a gap is black.
/// </summary>
internal static class BitmapWriter
{
    /// <summary>
    /// The most that rounding and clipping may change values that were not read as a picture, as a share of their standard
    /// deviation. A fill's overshoot stays far below it, and values on another scale, such as 0 to 1, go far above it.
    /// </summary>
    private const double MostDistortion = 0.1;

    /// <summary>Why a format cannot hold a shape, or null if it can.</summary>
    public static string? Problem(long[] shape, bool isPng) =>
        shape is [] or [_, _] or [_, _, 1 or 3 or 4] || (isPng && shape is [_, _, 2])
            ? null
            : $"a picture is rows × columns, with {(isPng ? "up to 4" : "1, 3 or 4")} channels as a third mode";

    public static void Write(Stream stream, TensorData data, bool isPng)
    {
        double[] values = data.ToDense().Storage;
        var pixels = Layout(values, data.Sizes.Length > 2 ? data.Sizes[2] : 1, data.Annotations.Pixels?.Bits, isPng);
        if (isPng)
        {
            PngWriter.Write(stream, values, data.Sizes[0], data.Sizes[1], pixels);
        }
        else
        {
            BmpWriter.Write(stream, values, data.Sizes[0], data.Sizes[1], pixels);
        }
    }

    /// <summary>
    /// The depth of the picture that was read, or else the least that holds the values exactly, or else nearly.
    /// </summary>
    private static PixelLayout Layout(double[] values, int channels, int? original, bool isPng)
    {
        int[] depths = isPng ? [8, 16] : [8];
        int exact = original > 0 ? original.Value : PixelLayout.ExactBits(values, hasGaps: true);
        return depths.Contains(exact) ? new PixelLayout(channels, exact)
            : depths.Select(bits => new PixelLayout(channels, bits)).FirstOrDefault(pixels => IsFaithful(values, pixels))
            ?? throw new TensorFormatException(
                $"The picture's levels are the whole numbers from 0 to {new PixelLayout(1, depths[^1]).Top}, and the values " +
                "are on another scale. Write a .tif file, which keeps them.");
    }

    private static bool IsFaithful(double[] values, PixelLayout pixels)
    {
        var known = values.Where(value => !double.IsNaN(value));
        double mean = known.DefaultIfEmpty().Average();
        return known.Sum(value => Math.Pow(value - pixels.Level(value), 2))
            <= MostDistortion * MostDistortion * known.Sum(value => Math.Pow(value - mean, 2));
    }
}
