using BitMiracle.LibTiff.Classic;

namespace BayesTucker.IO.Pictures;

/// <summary>
/// The strips or tiles of a page, each known to lie within the file. They run across, then down, then through the slices of
/// a volume, and last through the channels if those are stored apart.
/// </summary>
internal sealed class TiffBlocks
{
    /// <summary>The most that LZW, the strongest of TIFF's usual compressions, can shrink anything by.</summary>
    public const int LzwRatio = 2600;

    private readonly long[] _offsets, _lengths;
    private readonly int _across, _down, _through;
    private readonly (int Slices, int Rows, int Columns) _page;

    public TiffBlocks(TiffPage page)
    {
        CheckCoding(page);
        long[] whole = [page.Depth, page.Rows, page.Columns];
        long[] block = page.IsTiled
            ? [page.Number(TiffTag.TILEDEPTH, 1), page.Number(TiffTag.TILELENGTH, 0), page.Number(TiffTag.TILEWIDTH, 0)]
            : [1, Math.Min(page.Rows, page.Number(TiffTag.ROWSPERSTRIP, page.Rows)), page.Columns];
        var (starts, lengths) = page.Has(TiffTag.TILEOFFSETS)
            ? (TiffTag.TILEOFFSETS, TiffTag.TILEBYTECOUNTS)
            : (TiffTag.STRIPOFFSETS, TiffTag.STRIPBYTECOUNTS);
        (Page, Planes) = (page, page.IsPlanar ? page.Channels : 1);
        if (page.Channels == 0 || whole.Concat(block).Any(size => size is < 1 or > int.MaxValue))
        {
            throw Outside();
        }

        long[] counts = [.. whole.Zip(block, (size, step) => ((size - 1) / step) + 1)];
        Count = Limits.Cells(counts) * Planes <= Math.Min(int.MaxValue, page.Count(starts))
            ? (int)Limits.Cells(counts) * Planes
            : throw Outside();
        (_through, _down, _across) = ((int)counts[0], (int)counts[1], (int)counts[2]);
        (_page, Size) = (((int)whole[0], (int)whole[1], (int)whole[2]), ((int)block[0], (int)block[1], (int)block[2]));
        RowBytes = Limits.DenseLength([((block[2] * Together * page.Bits) + 7) / 8]);
        Bytes = Limits.DenseLength([block[0], block[1], RowBytes]);
        (_offsets, _lengths) = (page.Numbers(starts, Count), page.Numbers(lengths, Count));
        Measure();
    }

    public TiffPage Page { get; }

    public int Count { get; }

    /// <summary>The size of a whole block. Those at the edges reach beyond the page.</summary>
    public (int Slices, int Rows, int Columns) Size { get; }

    /// <summary>The number of channels if each is stored by itself, and otherwise 1.</summary>
    public int Planes { get; }

    /// <summary>The channels that one block holds.</summary>
    public int Together => Page.Channels / Planes;

    public int RowBytes { get; }

    /// <summary>The bytes that a whole block unpacks to.</summary>
    public int Bytes { get; }

    /// <summary>The fewest bytes in which a file could hold the blocks that were written.</summary>
    public double LeastBytes { get; private set; }

    /// <summary>The numbers in the blocks that a sparse file leaves out.</summary>
    public double Unwritten { get; private set; }

    /// <summary>The bytes of the page, if it is stored plainly in one unbroken run.</summary>
    public long? RunLength { get; private set; }

    public Block this[int k]
    {
        get
        {
            var (slice, top, left) =
                (k / _across / _down % _through * Size.Slices, k / _across % _down * Size.Rows, k % _across * Size.Columns);
            var (slices, rows) = (Math.Min(Size.Slices, _page.Slices - slice), Math.Min(Size.Rows, _page.Rows - top));
            return new Block(
                k / _across / _down / _through, (slice, top, left), (slices, rows, Math.Min(Size.Columns, _page.Columns - left)),
                _offsets[k], k < _lengths.Length ? _lengths[k] : null, (((slices - 1) * Size.Rows) + rows) * RowBytes);
        }
    }

    private static TensorFormatException Outside() => Picture.Damaged("a page's pixels do not lie within it");

    /// <summary>Names a way of storing pixels that is sound, but is not read.</summary>
    private static void CheckCoding(TiffPage page)
    {
        var (compression, predictor) = (page.Compression, page.Number(TiffTag.PREDICTOR, 1));
        bool Differs(TiffTag tag) => page.Numbers(tag, page.Channels).Distinct().Count() > 1;
        string? feature = compression switch
        {
            _ when Differs(TiffTag.BITSPERSAMPLE) || Differs(TiffTag.SAMPLEFORMAT) => "channels of different types",
            _ when page.Type is null => $"numbers of {page.Bits} bits in the sample format {page.Format}",
            _ when page.Colours == Photometric.YCBCR && compression != Compression.JPEG => "YCbCr colours",
            _ when TiffCodecs.HasPredictor(compression) && predictor != 1 && (predictor is not (2 or 3) || page.IsPacked) =>
                $"predictor {predictor} on numbers of {page.Bits} bits",
            _ when TiffCodecs.Knows(compression) => null,
            _ when !TiffFile.Decodes(compression) => $"{NameOf(compression)} compression",
            Compression.JPEG when page.Bits != 8 => $"JPEG compression of {page.Bits} bits",
            _ when page is { IsBig: true, BigEndian: true } => $"{NameOf(compression)} compression in big-endian BigTIFF",
            _ when page.Depth > 1 => $"{NameOf(compression)} compression of a volume",
            _ => null,
        };
        if (feature is not null)
        {
            throw new TensorFormatException(
                $"It is stored in a way that is not read: {feature}. Save it again as grey or RGB, plain or with LZW or " +
                "deflate compression, as gdal_translate -co COMPRESS=DEFLATE OLD NEW.tif does.");
        }
    }

    private static string NameOf(Compression compression) => (int)compression switch
    {
        (int)Compression.OJPEG => "old-style JPEG",
        (int)Compression.JP2000 or 33003 or 33005 => "JPEG 2000",
        34887 => "LERC",
        34925 => "LZMA",
        34926 or 50000 => "Zstandard",
        34927 or 50001 => "WebP",
        50002 or 52546 => "JPEG XL",
        _ => Enum.IsDefined(compression) ? compression.ToString() : $"type {compression}",
    };

    private void Measure()
    {
        bool isPlain = Page.Compression == Compression.NONE, isRun = isPlain && !Page.IsTiled;
        long fileLength = Page.Stream.Length, run = 0;
        for (int k = 0; k < Count; k++)
        {
            var block = this[k];
            if (block.IsUnwritten)
            {
                Unwritten += (double)block.Size.Slices * block.Size.Rows * block.Size.Columns * Together;
                isRun = false;
                continue;
            }

            // Some writers give no length, or a wrong one, for a page that is a single plain strip.
            long length = isPlain && (Count == 1 || block.Length is null) ? block.UsedBytes : block.Length ?? throw Outside();
            if (block.Offset == 0 || (double)block.Offset + length > fileLength || (isPlain && length < block.UsedBytes))
            {
                throw Outside();
            }

            LeastBytes += isPlain ? block.UsedBytes : (double)(Page.IsTiled ? Bytes : block.UsedBytes) / LzwRatio;
            isRun &= block.Offset == _offsets[0] + run;
            run += block.UsedBytes;
        }

        RunLength = isRun ? run : null;
    }

    /// <summary>One strip or tile.</summary>
    /// <param name="Plane">The first channel that it holds.</param>
    /// <param name="Start">Where it starts in the page.</param>
    /// <param name="Size">The size of the part that lies within the page.</param>
    /// <param name="Offset">Where it starts in the file.</param>
    /// <param name="Length">Its bytes in the file, if the page says.</param>
    /// <param name="UsedBytes">The unpacked bytes up to the end of its last row within the page.</param>
    public readonly record struct Block(
        int Plane, (int Slice, int Row, int Column) Start, (int Slices, int Rows, int Columns) Size, long Offset, long? Length,
        int UsedBytes)
    {
        public bool IsUnwritten => (Offset, Length) is (0, 0);
    }
}
