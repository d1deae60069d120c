using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using BayesTucker.IO.Metadata;
using BitMiracle.LibTiff.Classic;

namespace BayesTucker.IO.Pictures;

/// <summary>
/// Writes an uncompressed TIFF stack. Whole numbers that 8 or 16 bits hold are stored so, and a colour picture keeps the depth it
/// was read with. Other values are stored in single precision, which is the most that viewers read, unless they are out of its
/// range.
/// </summary>
internal static class TiffWriter
{
    private const int StripBytes = 1 << 16;

    /// <summary>A file whose pixels take more than this might not fit TIFF's 32-bit offsets, and is written as BigTIFF.</summary>
    private const long MostClassicBytes = 4_000_000_000;

    /// <summary>Why the format cannot hold a shape, or null if it can.</summary>
    public static string? Problem(long[] shape) => shape is [] or [_, _] or [<= Limits.Pages, _, _] or [_, _, 3]
        or [<= Limits.Pages, _, _, <= ushort.MaxValue]
        ? null
        : FormattableString.Invariant($"a TIFF stack is at most {Limits.Pages:N0} pages × rows × columns × channels");

    public static void Write(Stream stream, TensorData data)
    {
        var original = data.Annotations.Pixels;
        var (pages, rows, columns, channels) = data.Sizes switch
        {
            [var height, var width] => (1, height, width, 1),
            [var height, var width, var last] when last == (original?.Channels ?? 3) && last > 1 => (1, height, width, last),
            [var count, var height, var width] => (count, height, width, 1),
            var sizes => (sizes[0], sizes[1], sizes[2], sizes[3]),
        };
        double[] values = data.ToDense().Storage;
        bool isRounded = channels > 1 && original is { Bits: > 0 } && !values.Contains(double.NaN);
        var levels = new PixelLayout(channels, isRounded ? original!.Bits : PixelLayout.ExactBits(values, hasGaps: false));
        int size = levels.Bits > 0 ? levels.Bits / 8 : FitsSingle(values) ? sizeof(float) : sizeof(double);
        int rowLength = columns * channels, stripRows = (int)Math.Clamp(StripBytes / ((long)rowLength * size), 1, rows);
        byte[] strip = new byte[Limits.DenseLength([stripRows, rowLength, size])];
        using var tiff = TiffFile.Open(stream, (long)values.Length * size > MostClassicBytes ? "w8" : "w");
        for (int page = 0; page < pages; page++)
        {
            Describe(tiff, rows, columns, levels, size, stripRows);
            for (int top = 0; top < rows; top += stripRows)
            {
                var part = values.AsSpan(((page * rows) + top) * rowLength, Math.Min(stripRows, rows - top) * rowLength);
                Encode(part, strip, levels, size);
                tiff.WriteRawStrip(top / stripRows, strip, part.Length * size);
            }

            tiff.WriteDirectory();
        }
    }

    private static bool FitsSingle(double[] values) =>
        values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max() is var most
            && (most == 0 || float.IsNormal((float)most));

    private static void Describe(Tiff tiff, int rows, int columns, PixelLayout levels, int size, int stripRows)
    {
        int colours = levels.Channels is 3 or 4 ? 3 : 1, extra = levels.Channels - colours;
        tiff.SetField(TiffTag.IMAGELENGTH, rows);
        tiff.SetField(TiffTag.IMAGEWIDTH, columns);
        tiff.SetField(TiffTag.SAMPLESPERPIXEL, levels.Channels);
        tiff.SetField(TiffTag.BITSPERSAMPLE, 8 * size);
        tiff.SetField(TiffTag.SAMPLEFORMAT, levels.Bits > 0 ? SampleFormat.UINT : SampleFormat.IEEEFP);
        tiff.SetField(TiffTag.PHOTOMETRIC, colours == 3 ? Photometric.RGB : Photometric.MINISBLACK);
        tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
        tiff.SetField(TiffTag.ROWSPERSTRIP, stripRows);
        if (extra > 0)
        {
            var kind = extra == 1 ? ExtraSample.UNASSALPHA : ExtraSample.UNSPECIFIED;
            tiff.SetField(TiffTag.EXTRASAMPLES, extra, Enumerable.Repeat((short)kind, extra).ToArray());
        }
    }

    private static void Encode(ReadOnlySpan<double> values, Span<byte> bytes, PixelLayout levels, int size)
    {
        if (size == sizeof(double))
        {
            MemoryMarshal.AsBytes(values).CopyTo(bytes);
        }
        else if (size == sizeof(float))
        {
            TensorPrimitives.ConvertTruncating(values, MemoryMarshal.Cast<byte, float>(bytes));
        }
        else
        {
            for (int i = 0; i < values.Length; i++)
            {
                if (size == 1)
                {
                    bytes[i] = (byte)levels.Level(values[i]);
                }
                else
                {
                    MemoryMarshal.Cast<byte, ushort>(bytes)[i] = (ushort)levels.Level(values[i]);
                }
            }
        }
    }
}
