using BayesTucker.IO.Arrays;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>What the readers of PNG and BMP share. Both give row × column, or row × column × channel, top row first.</summary>
internal static class Bitmaps
{
    /// <summary>Lists a picture, whose values are decoded only when they are asked for and memory can hold them.</summary>
    public static StoredArray Stored(long rows, long columns, PixelLayout pixels, Func<double[]> decode)
    {
        long[] shape = pixels.Shape(1, rows, columns);
        return new StoredArray("", shape, $"uint{pixels.Bits}", () =>
        {
            Limits.CheckMemory(Limits.DenseLength(shape));
            double[] values = decode();
            int clear = pixels.HasClearGaps ? values.AsSpan().Count(double.NaN) / pixels.Channels : 0;
            string note = FormattableString.Invariant($"Transparent pixels, and so missing: {clear:N0}.");
            return pixels.Describe(values, shape, clear > 0 ? [note] : []);
        });
    }

    /// <summary>Refuses a size that is empty, or that needs more bytes than the file could unpack to.</summary>
    public static void CheckSize(long rows, long columns, int bitsPerPixel, double capacity)
    {
        if (rows < 1 || columns < 1 || rows * Math.Ceiling(columns * bitsPerPixel / 8.0) > capacity)
        {
            throw Picture.Damaged($"it claims {rows}×{columns} pixels, which it cannot hold");
        }

        if (columns * bitsPerPixel / 8 > Limits.RowBytes)
        {
            throw new TensorFormatException(FormattableString.Invariant(
                $"A row of the picture takes more than {Limits.RowBytes:N0} bytes. Save a part of it."));
        }
    }

    /// <summary>One of a row's numbers of 1, 2, 4, 8 or 16 bits, which are packed with the highest bit first.</summary>
    public static int Sample(ReadOnlySpan<byte> row, int index, int bits) => bits switch
    {
        8 => row[index],
        16 => (row[2 * index] << 8) | row[(2 * index) + 1],
        _ => (row[(int)((long)index * bits / 8)] >> (8 - bits - (index % 8 * bits % 8))) & ((1 << bits) - 1),
    };
}
