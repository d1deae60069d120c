using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.Kernels;

namespace BayesTucker.IO.Pictures;

/// <summary>Reads a BMP picture.</summary>
internal static class BmpReader
{
    public static StoredArray Find(Stream stream)
    {
        var header = BmpHeader.Read(stream);
        return Bitmaps.Stored(header.Rows, header.Columns, header.Pixels, () =>
        {
            stream.Position = header.Start;
            return header.HasRuns ? BmpRuns.Read(stream, header) : ReadRows(stream, header);
        });
    }

    private static double[] ReadRows(Stream stream, BmpHeader header)
    {
        // Some writers do not pad the last row.
        Elements.Require(stream, ((header.Rows - 1) * header.Stride) + header.RowBytes);
        int channels = header.Pixels.Channels;
        double[] values = LargeArrays.Uninitialised<double>((int)(header.Rows * header.Columns * channels));
        byte[] row = new byte[header.Stride];
        for (int y = 0; y < header.Rows; y++)
        {
            stream.ReadAtLeast(row, y < header.Rows - 1 ? row.Length : (int)header.RowBytes);
            var line = values.AsSpan(header.StartOfRow(y));
            for (int x = 0; x < header.Columns; x++)
            {
                header.Paint(row, x, line[(x * channels)..]);
            }
        }

        return values;
    }
}
