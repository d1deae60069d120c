using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>What a BMP file of Windows or OS/2 says about its pixels.</summary>
/// <param name="Rows">The height.</param>
/// <param name="Columns">The width.</param>
/// <param name="Bits">The bits of a pixel.</param>
/// <param name="Start">The position of the first pixel.</param>
internal sealed record BmpHeader(long Rows, long Columns, int Bits, long Start)
{
    /// <summary>The lengths of the header that follows the file's own, by which its version is told.</summary>
    public const int Os2Narrow = 12, Os2Short = 16, Windows = 40, Os2Full = 64, WindowsWithAlpha = 108, Longest = 124;

    /// <summary>The codes of compression. To Windows, OS/2's code for runs of 24 bits means JPEG.</summary>
    public const int Plain = 0, Runs8 = 1, Runs4 = 2, Masked = 3, Os2Runs24 = 4, MaskedWithAlpha = 6;

    /// <summary>A run takes at least two bytes, and covers at most 255 pixels.</summary>
    private const int PixelsPerRunByte = 128;

    public bool IsTopDown { get; private init; }

    public bool HasRuns { get; private init; }

    /// <summary>The channels and bits that the picture is read with.</summary>
    public PixelLayout Pixels => new(ChannelCount, 8);

    /// <summary>The bytes of a row's pixels.</summary>
    public long RowBytes => ((Columns * Bits) + 7) / 8;

    /// <summary>The bytes from one row to the next, which are a multiple of four.</summary>
    public long Stride => (RowBytes + 3) / 4 * 4;

    private int ChannelCount => Palette?.Pixels.Channels ?? Channels!.Count;

    /// <summary>The colours, for pixels of up to 8 bits.</summary>
    private Palette? Palette { get; init; }

    /// <summary>Where the channels lie, for wider pixels.</summary>
    private BmpChannels? Channels { get; init; }

    /// <summary>Text may start with BM too, so the length of the second header is checked.</summary>
    public static bool Matches(ReadOnlySpan<byte> start) =>
        start is [(byte)'B', (byte)'M', _, _, _, _, _, _, _, _, _, _, _, _, >= Os2Narrow and <= Longest, 0, 0, 0, ..];

    public static BmpHeader Read(Stream stream)
    {
        stream.Position = BmpOffsets.HeaderLength;
        int length = stream.ReadByte();
        if (length is not (Os2Narrow or Os2Short or Windows or 52 or 56 or Os2Full or >= WindowsWithAlpha))
        {
            throw Picture.Damaged($"no version of BMP has a header of {length} bytes");
        }

        // The fields that a short header lacks read as zero.
        byte[] bytes = new byte[BmpOffsets.HeaderLength + Longest];
        stream.Position = 0;
        stream.ReadExactly(bytes, 0, BmpOffsets.HeaderLength + length);
        var fields = new Fields(bytes, bigEndian: false);
        var (columns, rows, bits) = length == Os2Narrow
            ? (fields.Integer(BmpOffsets.Columns, 2), fields.Integer(BmpOffsets.NarrowRows, 2), Word(BmpOffsets.NarrowBits))
            : (fields.Integer(BmpOffsets.Columns, 4), fields.Integer(BmpOffsets.Rows, 4), Word(BmpOffsets.Bits));
        long compression = fields.Integer(BmpOffsets.Compression, 4);
        bool hasRuns = compression is Runs8 or Runs4 or Os2Runs24, isMasked = compression is Masked or MaskedWithAlpha;
        CheckEncoding(compression, bits, isOs2: length == Os2Full);
        if (isMasked && length == Windows)
        {
            // The masks of red, green and blue follow this header, where a longer one holds them.
            stream.ReadExactly(bytes.AsSpan(BmpOffsets.Masks..BmpOffsets.AlphaMask));
        }

        long start = Math.Max(stream.Position, (uint)fields.Integer(BmpOffsets.PixelStart, 4));
        double capacity = (double)(stream.Length - start) * (hasRuns ? PixelsPerRunByte : 1);
        Bitmaps.CheckSize(Math.Abs(rows), columns, hasRuns ? 8 : bits, capacity);
        return new(Math.Abs(rows), columns, bits, start)
        {
            IsTopDown = rows < 0,
            HasRuns = hasRuns,
            Palette = bits > 8 ? null : ReadPalette(stream, fields.Integer(BmpOffsets.Colours, 4), bits, length, start),
            Channels = bits <= 8 ? null : isMasked ? BmpChannels.Read(fields, bits) : BmpChannels.Usual(bits),
        };

        int Word(int at) => (ushort)fields.Integer(at, 2);
    }

    /// <summary>Where the first value of a row of the file belongs among all the values.</summary>
    public int StartOfRow(long row) => (int)((IsTopDown ? row : Rows - 1 - row) * Columns * ChannelCount);

    /// <summary>Writes the channels of one of some stored pixels at the start of <paramref name="pixel"/>.</summary>
    public void Paint(ReadOnlySpan<byte> stored, int index, Span<double> pixel)
    {
        if (Palette is { } palette)
        {
            palette.Paint(Bitmaps.Sample(stored, index, Bits), pixel);
        }
        else
        {
            Channels!.Paint(stored[(index * (Bits / 8))..], pixel);
        }
    }

    private static void CheckEncoding(long compression, int bits, bool isOs2)
    {
        bool isRead = (compression, bits) switch
        {
            (Plain, 1 or 2 or 4 or 8 or 16 or 24 or 32) or (Runs8, 8) or (Runs4, 4) => true,
            (Masked or MaskedWithAlpha, 16 or 24 or 32) => !isOs2,
            (Os2Runs24, 24) => isOs2,
            _ => false,
        };
        if (!isRead)
        {
            throw new TensorFormatException(
                $"The picture is damaged, or is a kind of BMP that cannot be read: {bits} bits with compression {compression}. " +
                "Save it as PNG or TIFF in any picture editor.");
        }
    }

    private static Palette ReadPalette(Stream stream, long stated, int bits, int headerLength, long start)
    {
        long count = stated == 0 ? 1 << bits : stated;
        if (count is < 0 or > Palette.MostColours)
        {
            throw Picture.Damaged($"it claims a palette of {count} colours");
        }

        // Some writers keep the three-byte colours of OS/2's first header under a later one.
        int size = headerLength == Os2Narrow || (stated == 0 && start - stream.Position == 3 * count) ? 3 : 4;
        byte[] entries = Elements.ReadBytes(stream, (int)count * size);
        return new Palette([.. entries.Chunk(size).Select(entry => new[] { entry[2], entry[1], entry[0] })], bits);
    }
}
