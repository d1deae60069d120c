using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>Writes an uncompressed BMP picture: grey through a palette, colour in 24 bits, or with opacity in 32.</summary>
internal static class BmpWriter
{
    /// <summary>96 pixels to the inch, in pixels to the metre.</summary>
    private const int Resolution = 3780;

    /// <summary>The letters "sRGB".</summary>
    private const int StandardColours = 0x73524742;

    public static void Write(Stream stream, ReadOnlySpan<double> values, int rows, int columns, PixelLayout pixels)
    {
        int channels = pixels.Channels, length = columns * channels;
        byte[] palette = channels == 1 ? [.. Enumerable.Range(0, Palette.MostColours).SelectMany(Grey)] : [];
        int headerLength = channels == 4 ? BmpHeader.WindowsWithAlpha : BmpHeader.Windows;
        var header = new BmpHeader(rows, columns, 8 * channels, BmpOffsets.HeaderLength + headerLength + palette.Length);
        stream.Write(ToBytes(header, headerLength));
        stream.Write(palette);

        // The bottom row comes first, and blue before red.
        int[] order = channels == 1 ? [0] : [2, 1, 0, 3];
        byte[] row = new byte[header.Stride];
        for (int y = rows - 1; y >= 0; y--)
        {
            var line = values.Slice(y * length, length);
            for (int at = 0; at < length; at += channels)
            {
                for (int channel = 0; channel < channels; channel++)
                {
                    row[at + channel] = (byte)pixels.Level(line[at + order[channel]]);
                }
            }

            stream.Write(row);
        }

        static byte[] Grey(int level) => [(byte)level, (byte)level, (byte)level, 0];
    }

    private static byte[] ToBytes(BmpHeader header, int length)
    {
        byte[] bytes = new byte[BmpOffsets.HeaderLength + length];
        "BM"u8.CopyTo(bytes);
        var fields = new Fields(bytes, bigEndian: false);
        fields.SetInteger(BmpOffsets.FileLength, 4, header.Start + (header.Rows * header.Stride));
        fields.SetInteger(BmpOffsets.PixelStart, 4, header.Start);
        fields.SetInteger(BmpOffsets.HeaderLength, 4, length);
        fields.SetInteger(BmpOffsets.Columns, 4, header.Columns);
        fields.SetInteger(BmpOffsets.Rows, 4, header.Rows);
        fields.SetInteger(BmpOffsets.Planes, 2, 1);
        fields.SetInteger(BmpOffsets.Bits, 2, header.Bits);
        fields.SetInteger(BmpOffsets.PixelLength, 4, header.Rows * header.Stride);
        fields.SetInteger(BmpOffsets.ResolutionAcross, 4, Resolution);
        fields.SetInteger(BmpOffsets.ResolutionDown, 4, Resolution);
        if (length == BmpHeader.WindowsWithAlpha)
        {
            fields.SetInteger(BmpOffsets.Compression, 4, BmpHeader.Masked);
            fields.SetInteger(BmpOffsets.Masks, 4, 0x00FF0000);
            fields.SetInteger(BmpOffsets.Masks + 4, 4, 0x0000FF00);
            fields.SetInteger(BmpOffsets.Masks + 8, 4, 0x000000FF);
            fields.SetInteger(BmpOffsets.AlphaMask, 4, 0xFF000000);
            fields.SetInteger(BmpOffsets.ColourSpace, 4, StandardColours);
        }

        return bytes;
    }
}
