using BayesTucker.IO.Binary;
using BitMiracle.LibTiff.Classic;

namespace BayesTucker.IO.Pictures;

/// <summary>
/// A page of a TIFF file. The chain of pages is followed here, ahead of LibTiff, which would reserve whatever a field claims.
/// </summary>
internal sealed class TiffPage
{
    public const int NoDataTag = 42113;

    /// <summary>The bytes of a value of each of TIFF's types of field, by its code.</summary>
    private static readonly int[] Widths = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

    private readonly Dictionary<TiffTag, (long Position, long Count, int Width)> _fields = [];
    private readonly Stream _stream;
    private readonly bool _bigEndian;

    private TiffPage(Stream stream, bool bigEndian, long offset) => (_stream, _bigEndian, Offset) = (stream, bigEndian, offset);

    /// <summary>Where its fields are listed.</summary>
    public long Offset { get; }

    public long Rows => Number(TiffTag.IMAGELENGTH, 0);

    public long Columns => Number(TiffTag.IMAGEWIDTH, 0);

    public int Channels => (ushort)Number(TiffTag.SAMPLESPERPIXEL, 1);

    public int Bits => (ushort)Number(TiffTag.BITSPERSAMPLE, 1);

    public SampleFormat Format => (SampleFormat)Number(TiffTag.SAMPLEFORMAT, (int)SampleFormat.UINT);

    public Photometric Colours => (Photometric)Number(TiffTag.PHOTOMETRIC, (int)Photometric.MINISBLACK);

    public Compression Compression => (Compression)Number(TiffTag.COMPRESSION, (int)Compression.NONE);

    /// <summary>Whether it is only a smaller copy of another page, or its transparency.</summary>
    public bool IsAuxiliary => ((FileType)Number(TiffTag.SUBFILETYPE, 0) & (FileType.REDUCEDIMAGE | FileType.MASK)) != 0;

    /// <summary>Whether each channel is stored by itself.</summary>
    public bool IsPlanar => Number(TiffTag.PLANARCONFIG, 1) == (int)PlanarConfig.SEPARATE;

    public bool IsTiled => _fields.ContainsKey(TiffTag.TILEWIDTH);

    /// <summary>The rows and columns of a tile, or of a strip.</summary>
    public (long Rows, long Columns) Block => IsTiled
        ? (Number(TiffTag.TILELENGTH, 0), Number(TiffTag.TILEWIDTH, 0))
        : (Math.Min(Rows, Number(TiffTag.ROWSPERSTRIP, Rows)), Columns);

    public static bool Matches(ReadOnlySpan<byte> start) =>
        start is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..];

    /// <summary>Every page of a TIFF or BigTIFF file.</summary>
    public static List<TiffPage> All(Stream stream)
    {
        stream.Position = 0;
        byte[] start = Elements.ReadBytes(stream, 4);
        int word = start.Contains((byte)43) ? 8 : 4;
        var first = new TiffPage(stream, bigEndian: start[0] == 'M', 0);
        List<TiffPage> pages = [];
        HashSet<long> seen = [];
        long fields = 0;
        for (long next = first.Read(word, word); next != 0;)
        {
            if (!seen.Add(next) || fields > stream.Length)
            {
                throw Picture.Damaged("its pages run in a circle");
            }

            pages.Add(pages.Count < Limits.Pages ? new TiffPage(stream, first._bigEndian, next) : throw new TensorFormatException(
                FormattableString.Invariant($"The file has more than {Limits.Pages:N0} pages. Save the stack as .npy or HDF5.")));
            next = pages[^1].ReadFields(word);
            fields += pages[^1]._fields.Count;
        }

        return pages;
    }

    /// <summary>A field's first number.</summary>
    public long Number(TiffTag tag, long absent) =>
        _fields.TryGetValue(tag, out var field) && field.Count > 0 ? Read(field.Position, field.Width) : absent;

    /// <summary>The start of a field's text.</summary>
    public string Text(TiffTag tag)
    {
        const int MostCharacters = 1 << 12;
        var (position, count, _) = _fields.GetValueOrDefault(tag);
        _stream.Position = position;
        return System.Text.Encoding.Latin1.GetString(
            Elements.ReadBytes(_stream, (int)Math.Min(count, MostCharacters))).TrimEnd('\0');
    }

    /// <summary>Refuses a page whose strips or tiles do not lie within the file, or could not unpack to its pixels.</summary>
    public void CheckBlocks()
    {
        var (starts, lengths) = _fields.ContainsKey(TiffTag.TILEOFFSETS)
            ? (TiffTag.TILEOFFSETS, TiffTag.TILEBYTECOUNTS)
            : (TiffTag.STRIPOFFSETS, TiffTag.STRIPBYTECOUNTS);
        var (offsets, counts, (rows, columns)) = (_fields.GetValueOrDefault(starts), _fields.GetValueOrDefault(lengths), Block);
        double blocks = Math.Ceiling((double)Rows / rows) * Math.Ceiling((double)Columns / columns) * (IsPlanar ? Channels : 1);
        bool fits = Rows > 0 && rows > 0 && Columns > 0 && columns > 0 && Channels > 0 && blocks <= offsets.Count;
        for (long k = 0; fits && k < Math.Min(offsets.Count, counts.Count); k++)
        {
            fits = (double)Read(offsets.Position + (k * offsets.Width), offsets.Width)
                + Read(counts.Position + (k * counts.Width), counts.Width) <= _stream.Length;
        }

        if (!fits)
        {
            throw Picture.Damaged("a page's pixels do not lie within it");
        }
    }

    /// <summary>Notes where each field's values are, and returns the offset of the next page.</summary>
    private long ReadFields(int word)
    {
        int countWidth = word == 8 ? 8 : 2, entry = 4 + (2 * word);
        long count = Read(Offset, countWidth), end = Offset + countWidth + (count * entry);
        Elements.Require(_stream, (double)count * entry);
        for (long at = Offset + countWidth; at < end; at += entry)
        {
            var (tag, width, values) =
                ((TiffTag)Read(at, 2), Widths.ElementAtOrDefault((int)Read(at + 2, 2)), Read(at + 4, word));
            double length = (double)values * Math.Max(1, width);
            long position = length <= word ? at + 4 + word : Read(at + 4 + word, word);
            if (position + length > _stream.Length || !_fields.TryAdd(tag, (position, width > 0 ? values : 0, width)))
            {
                throw Picture.Damaged("a page has a field twice, or one that does not lie within it");
            }
        }

        return Read(end, word);
    }

    private long Read(long position, int width)
    {
        _stream.Position = position <= _stream.Length ? position : throw new EndOfStreamException();
        long value = new Fields(Elements.ReadBytes(_stream, width), _bigEndian).Integer(0, width);
        return width < 8 ? value & ((1L << (8 * width)) - 1) : value >= 0 ? value : throw new EndOfStreamException();
    }
}
