using BayesTucker.IO.Arrays;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>
/// Writes a PNG or BMP picture. Each value is rounded to a level and kept within the range. A gap is black, or
/// transparent in a PNG picture that came with transparent gaps.
/// </summary>
internal static class BitmapWriter
{
    /// <summary>Why a format cannot hold a shape, or null if it can.</summary>
    public static string? Problem(long[] shape, bool isPng) =>
        shape is [] or [_, _] or [_, _, 1 or 3 or 4] || (isPng && shape is [_, _, 2])
            ? null
            : $"a picture is rows × columns, with {(isPng ? "up to 4" : "1, 3 or 4")} channels as a third mode";

    public static void Write(Stream stream, TensorData data, bool isPng)
    {
        double[] values = data.ToDense().Storage;
        var pixels = Layout(values, data.Sizes.Length > 2 ? data.Sizes[2] : 1, data.Annotations, isPng);
        if (isPng)
        {
            PngWriter.Write(stream, values, data.Sizes[0], data.Sizes[1], pixels, ClearLevel(data, pixels));
        }
        else
        {
            BmpWriter.Write(stream, values, data.Sizes[0], data.Sizes[1], pixels);
        }
    }

    /// <summary>Whether a PNG picture of some data would show its gaps as transparent.</summary>
    public static bool KeepsGaps(TensorData data) => data.Annotations.Pixels is { HasClearGaps: true } pixels
        && ClearLevel(data, pixels with { Channels = data.Sizes.Length > 2 ? data.Sizes[2] : 1 }) is not null;

    /// <summary>The darkest grey that no pixel has, if the gaps are to be transparent and each is a whole pixel.</summary>
    private static int? ClearLevel(TensorData data, PixelLayout pixels)
    {
        double[] values = data.ToDense().Storage;
        if (data.Annotations.Pixels is not { HasClearGaps: true } || pixels.Channels is 2 or 4 || !values.Contains(double.NaN))
        {
            return null;
        }

        bool[] isUsed = new bool[pixels.Top + 1];
        foreach (double[] pixel in values.Chunk(pixels.Channels).Where(pixel => !pixel.All(double.IsNaN)))
        {
            if (pixel.Contains(double.NaN))
            {
                return null;
            }

            isUsed[pixels.Level(pixel[0])] |= pixel.All(value => pixels.Level(value) == pixels.Level(pixel[0]));
        }

        return Array.IndexOf(isUsed, false) is >= 0 and int level ? level : null;
    }

    /// <summary>
    /// The depth of the picture that was read, or else the least that holds the values exactly, or else nearly. Error bars
    /// are not on the picture's scale, so they do not take its depth.
    /// </summary>
    private static PixelLayout Layout(double[] values, int channels, Annotations about, bool isPng)
    {
        int[] depths = isPng ? [8, 16] : [8];
        bool isStd = about.Statistic is Statistic.Std;
        int exact = about.Pixels is { Bits: > 0 } original && !isStd
            ? original.Bits
            : PixelLayout.ExactBits(values, hasGaps: true);
        return depths.Contains(exact) ? new PixelLayout(channels, exact)
            : depths.Select(bits => new PixelLayout(channels, bits))
                .FirstOrDefault(pixels => Picture.IsFaithful(values, value => pixels.Level(value), isFromZero: isStd))
            ?? throw new TensorFormatException(
                $"The picture's levels are the whole numbers from 0 to {new PixelLayout(1, depths[^1]).Top}, and the values " +
                "are on another scale. Write a .tif file, which keeps them.");
    }
}
