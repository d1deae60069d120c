using System.Buffers.Binary;
using System.IO.Compression;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>Writes a PNG picture of 8 or 16 bits, with no palette and no interlacing.</summary>
internal static class PngWriter
{
    /// <summary>A chunk is written once so many compressed bytes have gathered.</summary>
    private const int ChunkBytes = 1 << 16;

    /// <summary>Writes the picture, with its gaps in the grey of the level <paramref name="clear"/> if that is given.</summary>
    public static void Write(Stream stream, ReadOnlySpan<double> values, int rows, int columns, PixelLayout pixels, int? clear)
    {
        var header = new PngHeader(rows, columns, pixels.Channels, pixels.Bits);
        stream.Write(PngChunks.Signature);
        PngChunks.Write(stream, PngChunks.Header, header.ToBytes());
        if (clear is { } level)
        {
            byte[] sample = [(byte)(level >> 8), (byte)level];
            PngChunks.Write(
                stream, PngChunks.Transparency, [.. Enumerable.Repeat(sample, pixels.Channels).SelectMany(two => two)]);
        }

        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            int length = columns * pixels.Channels;
            byte[] row = new byte[header.RowBytes(columns)], above = new byte[row.Length], filtered = new byte[1 + row.Length];
            for (int y = 0; y < rows; y++)
            {
                Encode(values.Slice(y * length, length), pixels, clear ?? 0, row);
                Filter(row, above, header.PixelBytes, filtered);
                zlib.Write(filtered);
                (row, above) = (above, row);
                if (packed.Length >= ChunkBytes)
                {
                    Drain(packed, stream);
                }
            }
        }

        Drain(packed, stream);
        PngChunks.Write(stream, PngChunks.End, []);
    }

    private static void Encode(ReadOnlySpan<double> values, PixelLayout pixels, int gap, Span<byte> row)
    {
        for (int i = 0; i < values.Length; i++)
        {
            int level = double.IsNaN(values[i]) ? gap : pixels.Level(values[i]);
            if (pixels.Bits == 8)
            {
                row[i] = (byte)level;
            }
            else
            {
                BinaryPrimitives.WriteUInt16BigEndian(row[(2 * i)..], (ushort)level);
            }
        }
    }

    /// <summary>Writes the number of the filter that leaves the smallest differences, and then those.</summary>
    private static void Filter(byte[] row, byte[] above, int pixelBytes, byte[] filtered)
    {
        long Apply(int filter) => PngFilters.Apply(filter, row, above, pixelBytes, filtered.AsSpan(1));

        filtered[0] = (byte)Enumerable.Range(0, PngFilters.Count).MinBy(Apply);
        Apply(filtered[0]);
    }

    private static void Drain(MemoryStream packed, Stream stream)
    {
        PngChunks.Write(stream, PngChunks.Data, packed.GetBuffer().AsSpan(0, (int)packed.Length));
        packed.SetLength(0);
    }
}
