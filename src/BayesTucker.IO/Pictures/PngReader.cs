using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.Kernels;

namespace BayesTucker.IO.Pictures;

/// <summary>Reads a PNG picture of any colour type and depth, plain or interlaced.</summary>
internal static class PngReader
{
    private static readonly Pass[] Plain = [new(0, 0, 1, 1)];

    private static readonly Pass[] Adam7 =
        [new(0, 0, 8, 8), new(0, 4, 8, 8), new(4, 0, 8, 4), new(0, 2, 4, 4), new(2, 0, 4, 2), new(0, 1, 2, 2), new(1, 0, 2, 1)];

    public static bool Matches(ReadOnlySpan<byte> start) => start.StartsWith(PngChunks.Signature);

    public static StoredArray Find(Stream stream)
    {
        var header = PngHeader.Read(stream);
        return Bitmaps.Stored(header.Rows, header.Columns, header.Pixels, () => Decode(stream, header));
    }

    private static double[] Decode(Stream file, PngHeader header)
    {
        Pass[] passes = [.. (header.IsInterlaced ? Adam7 : Plain).Where(pass => pass.Columns(header) > 0)];
        RequireBytes(file, passes.Sum(pass => pass.Rows(header) * (1L + header.RowBytes(pass.Columns(header)))));

        int channels = header.Pixels.Channels;
        double[] values = LargeArrays.Uninitialised<double>(header.Rows * header.Columns * channels);
        using var rows = PngDataStream.Unpack(file);
        foreach (var pass in passes)
        {
            int columns = pass.Columns(header);
            byte[] row = new byte[header.RowBytes(columns)], above = new byte[row.Length];
            for (int k = 0; k < pass.Rows(header); k++)
            {
                int filter = rows.ReadByte();
                rows.ReadExactly(row);
                PngFilters.Undo(filter, row, above, header.PixelBytes);
                int first = ((pass.Top + (k * pass.Down)) * header.Columns) + pass.Left;
                Paint(header, row, columns, pass.Across * channels, values.AsSpan(first * channels));
                (row, above) = (above, row);
            }
        }

        return values;
    }

    /// <summary>A pixel takes up to 192 times as much memory as it unpacks to, so a trial comes before that is spent.</summary>
    private static void RequireBytes(Stream file, long count)
    {
        try
        {
            using var rows = PngDataStream.Unpack(file);
            Elements.Skip(rows, count);
        }
        catch (EndOfStreamException error)
        {
            throw Picture.Damaged("its pixels end before its last row", error);
        }
    }

    private static void Paint(PngHeader header, ReadOnlySpan<byte> row, int columns, int stride, Span<double> values)
    {
        // Greys of 2 and 4 bits are stretched to 8, and a single bit stays 0 or 1.
        int stretch = header.Bits is 2 or 4 ? byte.MaxValue / ((1 << header.Bits) - 1) : 1;
        for (int x = 0; x < columns; x++)
        {
            if (header.Palette is { } palette)
            {
                // Some writers cut the palette short, and its last colour stands in for the rest.
                int index = Bitmaps.Sample(row, x, header.Bits);
                palette.Paint(Math.Min(index, palette.Count - 1), values[(x * stride)..]);
                values.Slice(x * stride, header.Clear.Contains(index) ? palette.Pixels.Channels : 0).Fill(double.NaN);
                continue;
            }

            bool isClear = header.Clear.Length > 0;
            for (int channel = 0; channel < header.Samples; channel++)
            {
                int sample = Bitmaps.Sample(row, (x * header.Samples) + channel, header.Bits);
                values[(x * stride) + channel] = stretch * sample;
                isClear = isClear && sample == header.Clear[channel];
            }

            if (isClear)
            {
                values.Slice(x * stride, header.Samples).Fill(double.NaN);
            }
        }
    }

    /// <summary>The pixels that are stored together: a first one, and the steps down and across to the others.</summary>
    private readonly record struct Pass(int Top, int Left, int Down, int Across)
    {
        public int Rows(PngHeader header) => (header.Rows - Top + Down - 1) / Down;

        public int Columns(PngHeader header) => (header.Columns - Left + Across - 1) / Across;
    }
}
