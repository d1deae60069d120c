using System.IO.Hashing;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>
/// What a PNG or BMP file says about its pixels. It is read ahead of the decoder, which would reserve whatever a header claims,
/// and would take a truncated file for a dark picture.
/// </summary>
/// <param name="Rows">The height.</param>
/// <param name="Columns">The width.</param>
/// <param name="Pixels">The channels and bits that the picture is read with.</param>
/// <param name="IsBilevel">Whether each pixel is one bit, black or white.</param>
internal sealed record BitmapHeader(long Rows, long Columns, PixelLayout Pixels, bool IsBilevel)
{
    private const int BmpFileHeader = 14, BmpCoreHeader = 12, BmpHeaderWithAlpha = 56;

    /// <summary>A run in a compressed BMP file takes two bytes, and covers at most 255 pixels.</summary>
    private const int RunLengthRatio = 128;

    public static bool IsPng(ReadOnlySpan<byte> start) => start is [0x89, (byte)'P', (byte)'N', (byte)'G', 13, 10, 26, 10, ..];

    /// <summary>Text may start with BM too, so the length of the second header is checked.</summary>
    public static bool IsBmp(ReadOnlySpan<byte> start) =>
        start is [(byte)'B', (byte)'M', _, _, _, _, _, _, _, _, _, _, _, _, >= BmpCoreHeader and <= 124, 0, 0, 0, ..];

    public static BitmapHeader OfPng(Stream stream)
    {
        stream.Position = 8;
        byte[] header = [], palette = [];
        long packed = 0;
        for (string name = ""; name != "IEND";)
        {
            byte[] start = Elements.ReadBytes(stream, 8);
            long length = (uint)new Fields(start, bigEndian: true).Integer(0, 4);
            name = System.Text.Encoding.Latin1.GetString(start, 4, 4);
            byte[] first = ReadChunk(stream, start, length);
            (header, palette) = (name == "IHDR" && header.Length == 0 ? first : header, name == "PLTE" ? first : palette);
            packed += name == "IDAT" ? length : 0;
        }

        var fields = header.Length == 13 ? new Fields(header, bigEndian: true) : throw Damaged("it has no header");
        var (columns, rows, bits, kind) = (fields.Integer(0, 4), fields.Integer(4, 4), header[8], header[9]);
        int stored = kind switch { 2 => 3, 4 => 2, 6 => 4, _ => 1 };
        CheckSize(rows, columns, stored * bits, (double)packed * Limits.DeflateRatio);
        return kind == 3
            ? FromPalette(rows, columns, palette, 3, bits)
            : new(rows, columns, new PixelLayout(stored, bits == 16 ? 16 : 8), IsBilevel: bits == 1);
    }

    public static BitmapHeader OfBmp(Stream stream)
    {
        stream.Position = BmpFileHeader;
        int length = stream.ReadByte();
        stream.Position = 0;
        var fields = new Fields(
            [.. Elements.ReadBytes(stream, BmpFileHeader + length), .. new byte[BmpHeaderWithAlpha]], bigEndian: false);
        int width = length == BmpCoreHeader ? 2 : 4, entry = length == BmpCoreHeader ? 3 : 4;
        long columns = fields.Integer(18, width), rows = Math.Abs(fields.Integer(18 + width, width));
        long bits = fields.Integer(20 + (2 * width), 2), compression = fields.Integer(30, 4), start = (uint)fields.Integer(10, 4);
        bool isPacked = compression is 1 or 2;
        CheckSize(rows, columns, isPacked ? 8 : bits, (double)(stream.Length - start) * (isPacked ? RunLengthRatio : 1));
        if (bits > 8)
        {
            bool hasAlpha = compression is 3 or 6 && fields.Integer(66, 4) != 0;
            return new(rows, columns, new PixelLayout(hasAlpha ? 4 : 3, 8), IsBilevel: false);
        }

        long colours = fields.Integer(46, 4) is not 0 and long used ? used : 1L << (int)bits;
        return colours is > 0 and <= 256
            ? FromPalette(rows, columns, Elements.ReadBytes(stream, (int)colours * entry), entry, bits)
            : throw Damaged($"it claims a palette of {colours} colours");
    }

    public static TensorFormatException Damaged(string sign, Exception? cause = null) =>
        new($"The picture is damaged or truncated: {sign}. Copy or export it again.", cause);

    /// <summary>A palette of greys gives a grey picture.</summary>
    private static BitmapHeader FromPalette(long rows, long columns, byte[] palette, int entry, long bits)
    {
        byte[][] colours = [.. palette.Chunk(entry).Where(colour => colour.Length == entry)];
        bool isGrey = Array.TrueForAll(colours, colour => colour[0] == colour[1] && colour[1] == colour[2]);
        bool isBilevel = isGrey && bits == 1 && Array.TrueForAll(colours, colour => colour[0] is 0 or byte.MaxValue);
        return new(rows, columns, new PixelLayout(isGrey ? 1 : 3, 8), isBilevel);
    }

    private static void CheckSize(long rows, long columns, long bits, double capacity)
    {
        if (rows < 1 || columns < 1 || bits < 1 || rows * Math.Ceiling(columns * bits / 8.0) > capacity)
        {
            throw Damaged($"it claims {rows}×{columns} pixels, which it cannot hold");
        }
    }

    /// <summary>Verifies a chunk's checksum, and returns as much of its start as a palette may take.</summary>
    private static byte[] ReadChunk(Stream stream, byte[] start, long length)
    {
        const int Step = 1 << 16, PaletteBytes = 3 * 256;
        Elements.Require(stream, length + 4);
        var checksum = new Crc32();
        byte[] first = Elements.ReadBytes(stream, (int)Math.Min(length, PaletteBytes));
        checksum.Append([.. start[4..], .. first]);
        for (long left = length - first.Length; left > 0; left -= Step)
        {
            checksum.Append(Elements.ReadBytes(stream, (int)Math.Min(left, Step)));
        }

        return checksum.GetCurrentHashAsUInt32() == (uint)new Fields(Elements.ReadBytes(stream, 4), bigEndian: true).Integer(0, 4)
            ? first
            : throw Damaged("a part of it fails its checksum");
    }
}
