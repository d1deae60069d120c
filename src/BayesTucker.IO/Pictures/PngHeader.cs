using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>What a PNG file says about its pixels. Gamma and colour profiles change no value.</summary>
/// <param name="Rows">The height.</param>
/// <param name="Columns">The width.</param>
/// <param name="Samples">The numbers stored for each pixel.</param>
/// <param name="Bits">The bits of each.</param>
/// <param name="IsInterlaced">Whether the pixels come in seven passes.</param>
/// <param name="Palette">The colours, if the numbers point to them.</param>
internal sealed record PngHeader(int Rows, int Columns, int Samples, int Bits, bool IsInterlaced = false, Palette? Palette = null)
{
    private const int Length = 13;
    private const byte Grey = 0, Colour = 2, Indexed = 3, GreyAndAlpha = 4, ColourAndAlpha = 6;

    /// <summary>The stored numbers of the colour that is transparent, or the indices of such colours in the palette.</summary>
    public int[] Clear { get; init; } = [];

    /// <summary>The channels and bits that the picture is read with.</summary>
    public PixelLayout Pixels => (Palette?.Pixels ?? new(Samples, Math.Max(8, Bits))) with { HasClearGaps = Clear.Length > 0 };

    /// <summary>How far back a filter finds the byte on the left.</summary>
    public int PixelBytes => RowBytes(1);

    /// <summary>Reads the whole file, so that one that is truncated or fails a checksum is refused here.</summary>
    public static PngHeader Read(Stream stream)
    {
        stream.Position = PngChunks.Signature.Length;
        byte[]? header = null;
        byte[] colours = [], opacity = [];
        long packed = 0;
        for (string name = ""; name != PngChunks.End;)
        {
            (name, long length) = PngChunks.ReadStart(stream);
            byte[] contents = PngChunks.ReadRest(stream, name, length);
            switch (name)
            {
                case PngChunks.Header when header is not null && !header.SequenceEqual(contents):
                    throw Picture.Damaged("it has two headers");
                case PngChunks.Header:
                    header = contents;
                    break;
                case PngChunks.Colours:
                    colours = contents;
                    break;
                case PngChunks.Transparency:
                    opacity = contents;
                    break;
                case PngChunks.Data:
                    packed += length;
                    break;
                case "CgBI":
                    throw new TensorFormatException("It is in Apple's own variant of PNG. Save it again in any picture editor.");
            }
        }

        var parsed = header is { Length: Length } ? Parse(header, colours, packed) : throw Picture.Damaged("it has no header");
        return parsed with
        {
            Clear = parsed.Palette is not null ? [.. opacity.Index().Where(alpha => alpha.Item == 0).Select(alpha => alpha.Index)]
                : parsed.Samples is 1 or 3 && opacity.Length == 2 * parsed.Samples
                    ? [.. opacity.Chunk(2).Select(two => Bitmaps.Sample(two, 0, 16) & ((1 << parsed.Bits) - 1))]
                : [],
        };
    }

    public int RowBytes(int columns) => checked((int)((((long)columns * Samples * Bits) + 7) / 8));

    /// <summary>The contents of the header's chunk, for a picture with no palette and one pass.</summary>
    public byte[] ToBytes()
    {
        byte[] header = new byte[Length];
        var fields = new Fields(header, bigEndian: true);
        fields.SetInteger(0, 4, Columns);
        fields.SetInteger(4, 4, Rows);
        header[8] = (byte)Bits;
        header[9] = Samples switch { 1 => Grey, 2 => GreyAndAlpha, 3 => Colour, _ => ColourAndAlpha };
        return header;
    }

    private static PngHeader Parse(byte[] header, byte[] colours, long packed)
    {
        var fields = new Fields(header, bigEndian: true);
        var (columns, rows) = ((int)fields.Integer(0, 4), (int)fields.Integer(4, 4));
        var (bits, kind, filtering, interlacing) = (header[8], header[9], header[11], header[12]);
        int samples = (kind, bits) switch
        {
            (Grey, 1 or 2 or 4 or 8 or 16) or (Indexed, 1 or 2 or 4 or 8) => 1,
            (GreyAndAlpha, 8 or 16) => 2,
            (Colour, 8 or 16) => 3,
            (ColourAndAlpha, 8 or 16) => 4,
            _ => throw Picture.Damaged($"PNG has no colour type {kind} of {bits} bits"),
        };
        if (filtering != 0 || interlacing > 1)
        {
            throw Picture.Damaged("it names an unknown way of filtering or interlacing");
        }

        Bitmaps.CheckSize(rows, columns, samples * bits, (double)packed * Limits.DeflateRatio);
        var palette = kind != Indexed ? null
            : colours.Length >= 3 ? new Palette([.. colours.Chunk(3).Where(colour => colour.Length == 3)], bits)
            : throw Picture.Damaged("it has no palette");
        return new(rows, columns, samples, bits, interlacing == 1, palette);
    }
}
