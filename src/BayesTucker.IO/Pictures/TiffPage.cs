using BayesTucker.IO.Binary;
using BitMiracle.LibTiff.Classic;

namespace BayesTucker.IO.Pictures;

/// <summary>A page of a TIFF or BigTIFF file: the list of its fields, each of which is known to lie within the file.</summary>
internal sealed class TiffPage
{
    /// <summary>The bytes of a value of each of TIFF's types of field, by its code.</summary>
    private static readonly int[] Widths = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

    private readonly Dictionary<TiffTag, Field> _fields = [];
    private readonly List<Field> _descriptions = [];

    private TiffPage(Stream stream, bool bigEndian, bool isBig, long offset) =>
        (Stream, BigEndian, IsBig, Offset) = (stream, bigEndian, isBig, offset);

    public Stream Stream { get; }

    public bool BigEndian { get; }

    /// <summary>Whether the file is BigTIFF, whose offsets take eight bytes.</summary>
    public bool IsBig { get; }

    /// <summary>Where its fields are listed.</summary>
    public long Offset { get; }

    public long Rows => Number(TiffTag.IMAGELENGTH, 0);

    public long Columns => Number(TiffTag.IMAGEWIDTH, 0);

    /// <summary>The slices of a page that is a volume, and otherwise 1.</summary>
    public long Depth => Math.Max(1, Number(TiffTag.IMAGEDEPTH, 1));

    public int Channels => (ushort)Number(TiffTag.SAMPLESPERPIXEL, 1);

    public int Bits => (ushort)Number(TiffTag.BITSPERSAMPLE, 1);

    public SampleFormat Format => (SampleFormat)Number(TiffTag.SAMPLEFORMAT, (int)SampleFormat.UINT);

    public Photometric Colours => (Photometric)Number(TiffTag.PHOTOMETRIC, (int)Photometric.MINISBLACK);

    public Compression Compression => (Compression)Number(TiffTag.COMPRESSION, (int)Compression.NONE);

    /// <summary>Whether it is only a smaller copy of another page, or its mask.</summary>
    public bool IsAuxiliary => (Role & (FileType.REDUCEDIMAGE | FileType.MASK)) != 0;

    /// <summary>Whether it tells which pixels of the page before it are valid.</summary>
    public bool IsMask => (Role & (FileType.REDUCEDIMAGE | FileType.MASK)) == FileType.MASK;

    /// <summary>Whether each channel is stored by itself.</summary>
    public bool IsPlanar => Number(TiffTag.PLANARCONFIG, 1) == (int)PlanarConfig.SEPARATE;

    public bool IsTiled => Has(TiffTag.TILEWIDTH);

    /// <summary>Whether its numbers are not a whole number of bytes long, and follow each other bit by bit.</summary>
    public bool IsPacked => Format == SampleFormat.UINT && Bits is > 0 and < 32 && Bits % 8 != 0;

    /// <summary>The type that holds its numbers; null if they are not real, or are of a length that is not read.</summary>
    public ElementType? Type => (Format, Bits) switch
    {
        (SampleFormat.UINT or SampleFormat.VOID, 8 or 16 or 32 or 64) => new(NumberKind.Unsigned, Bits / 8, BigEndian),
        (SampleFormat.INT, 8 or 16 or 32 or 64) => new(NumberKind.Signed, Bits / 8, BigEndian),
        (SampleFormat.IEEEFP, 16 or 32 or 64) => new(NumberKind.Float, Bits / 8, BigEndian),
        _ when IsPacked => new(NumberKind.Unsigned, Bits < 8 ? 1 : Bits < 16 ? 2 : 4),
        _ => null,
    };

    /// <summary>The start of each description. tifffile writes its own after the user's.</summary>
    public string[] Descriptions => [.. _descriptions.Take(2).Select(one => HeaderText.Decode(Bytes(one, 1 << 12)))];

    private FileType Role => (FileType)Number(TiffTag.SUBFILETYPE, 0);

    public static bool Matches(ReadOnlySpan<byte> start) =>
        start is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..];

    /// <summary>Every page of a file.</summary>
    public static List<TiffPage> All(Stream stream)
    {
        stream.Position = 0;
        byte[] start = Elements.ReadBytes(stream, 4);
        var header = new TiffPage(stream, bigEndian: start[0] == 'M', isBig: start.Contains((byte)43), 0);
        int word = header.IsBig ? 8 : 4;
        List<TiffPage> pages = [];
        HashSet<long> seen = [];
        long fields = 0;
        for (long next = Matches(start) ? header.Read(word, word) : 0; next != 0;)
        {
            if (!seen.Add(next) || fields > stream.Length)
            {
                throw Picture.Damaged("its pages run in a circle");
            }

            if (pages.Count == Limits.Pages)
            {
                throw new TensorFormatException(FormattableString.Invariant(
                    $"The file has more than {Limits.Pages:N0} pages. Save the stack as .npy or HDF5."));
            }

            pages.Add(new TiffPage(stream, header.BigEndian, header.IsBig, next));
            next = pages[^1].ReadFields(word, ref fields);
        }

        return pages.Count > 0 ? pages : throw Picture.Damaged("it has no first page");
    }

    public bool Has(TiffTag tag) => _fields.ContainsKey(tag);

    /// <summary>How many values a field has.</summary>
    public long Count(TiffTag tag) => _fields.GetValueOrDefault(tag).Count;

    /// <summary>A field's first whole number.</summary>
    public long Number(TiffTag tag, long absent) =>
        !_fields.TryGetValue(tag, out var field) || field.Count == 0 ? absent : field.First ?? Read(field.Position, field.Width);

    /// <summary>A field's first whole numbers. A fraction is two: its numerator and its denominator.</summary>
    public long[] Numbers(TiffTag tag, long most)
    {
        var field = _fields.GetValueOrDefault(tag);
        int width = field.Type == TiffType.RATIONAL ? 4 : Math.Max(1, field.Width);
        byte[] bytes = Bytes(field, most * width);
        long[] numbers = new long[bytes.Length / width];
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = Unsigned(bytes, i * width, width);
        }

        return numbers;
    }

    /// <summary>A field's floating-point numbers.</summary>
    public double[] Reals(TiffTag tag) => _fields.GetValueOrDefault(tag) is { Type: TiffType.DOUBLE or TiffType.FLOAT } field
        ? new ElementType(NumberKind.Float, field.Width, BigEndian).Decode(Bytes(field, Limits.HeaderBytes))
        : [];

    /// <summary>A field's bytes, up to the most that a header may have.</summary>
    public byte[] Bytes(TiffTag tag) => Bytes(_fields.GetValueOrDefault(tag), Limits.HeaderBytes);

    private byte[] Bytes(Field field, long most)
    {
        Stream.Position = field.Position;
        return Elements.ReadBytes(Stream, Limits.DenseLength([Math.Min(field.Count * field.Width, most)]));
    }

    /// <summary>Notes where each field's values are, and returns the offset of the next page.</summary>
    private long ReadFields(int word, ref long total)
    {
        int countWidth = word == 8 ? 8 : 2, entry = 4 + (2 * word);
        long count = Read(Offset, countWidth), start = Offset + countWidth, fileLength = Stream.Length;
        Elements.Require(Stream, (double)count * entry);
        byte[] list =
            Elements.ReadBytes(Stream, count <= ushort.MaxValue ? (int)count * entry : throw new EndOfStreamException());
        for (int at = 0; at < list.Length; at += entry, total++)
        {
            var (tag, type, values) =
                ((TiffTag)Unsigned(list, at, 2), (int)Unsigned(list, at + 2, 2), Unsigned(list, at + 4, word));
            int width = Widths.ElementAtOrDefault(type), slot = at + 4 + word;
            double length = (double)values * Math.Max(1, width);
            long position = length <= word ? start + slot : Unsigned(list, slot, word);
            if (position + length > fileLength)
            {
                throw Picture.Damaged("a page has a field that does not lie within it");
            }

            long? first = length <= word && width is > 0 and < 8 ? Unsigned(list, slot, Math.Min(width, word)) : null;
            var field = new Field((TiffType)type, position, width > 0 ? values : 0, width, first);
            _fields.TryAdd(tag, field);
            if (tag == TiffTag.IMAGEDESCRIPTION)
            {
                _descriptions.Add(field);
            }
        }

        return Read(start + list.Length, word);
    }

    private long Read(long position, int width)
    {
        Stream.Position = position <= Stream.Length ? position : throw new EndOfStreamException();
        return Unsigned(Elements.ReadBytes(Stream, width), 0, width);
    }

    private long Unsigned(byte[] bytes, int at, int width)
    {
        long value = new Fields(bytes, BigEndian).Integer(at, width);
        return width < 8 ? value & ((1L << (8 * width)) - 1) : value >= 0 ? value : throw new EndOfStreamException();
    }

    /// <summary>Where a field's values lie, and the first of them if the list of fields holds it.</summary>
    private readonly record struct Field(TiffType Type, long Position, long Count, int Width, long? First);
}
