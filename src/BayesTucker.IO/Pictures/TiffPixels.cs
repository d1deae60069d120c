using BayesTucker.IO.Binary;
using BitMiracle.LibTiff.Classic;

namespace BayesTucker.IO.Pictures;

/// <summary>Turns the strips or tiles of one file's pages into their stored numbers.</summary>
internal sealed class TiffPixels(CancellationToken cancellation) : IDisposable
{
    private byte[] _packed = [], _bytes = [], _scratch = [];
    private Tiff? _library;

    /// <summary>Reads a page as slice × row × column × channel.</summary>
    /// <param name="blocks">The page.</param>
    /// <param name="values">Room for its numbers.</param>
    /// <param name="unwritten">What the blocks that a sparse file leaves out hold.</param>
    /// <param name="shift">How much further on in the file the bytes lie, for an image that has no page of its own.</param>
    public void Read(TiffBlocks blocks, Span<double> values, double unwritten = 0, long shift = 0)
    {
        var page = blocks.Page;
        var (rows, columns, channels, planes) = ((int)page.Rows, (int)page.Columns, page.Channels, blocks.Planes);
        var (bits, isPacked, together) = (page.Bits, page.IsPacked, blocks.Together);
        double[] apart = new double[planes > 1 ? Math.Min(blocks.Size.Columns, columns) : 0];
        for (int k = 0; k < blocks.Count; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            var block = blocks[k];
            var type = block.IsUnwritten ? default : Unpack(blocks, k, shift);
            int count = block.Size.Columns * together;
            for (int line = 0; line < block.Size.Slices * block.Size.Rows; line++)
            {
                var (z, y) = Math.DivRem(line, block.Size.Rows);
                int at = (((((block.Start.Slice + z) * rows) + block.Start.Row + y) * columns) + block.Start.Column) * channels;
                int from = ((z * blocks.Size.Rows) + y) * blocks.RowBytes;
                var row = planes > 1 ? apart.AsSpan(0, count) : values.Slice(at, count);
                if (block.IsUnwritten)
                {
                    row.Fill(unwritten);
                }
                else if (isPacked)
                {
                    TiffCodecs.Spread(_bytes.AsSpan(from), bits, row);
                }
                else
                {
                    type.Decode(_bytes.AsSpan(from, count * type.Size), row);
                }

                for (int i = 0; planes > 1 && i < count; i++)
                {
                    values[at + (i * planes) + block.Plane] = row[i];
                }
            }
        }
    }

    public void Dispose() => _library?.Dispose();

    private static Span<byte> Room(ref byte[] buffer, int length) =>
        (buffer.Length < length ? buffer = new byte[length] : buffer).AsSpan(0, length);

    /// <summary>Puts a block's rows in the buffer, and says how its numbers are stored there.</summary>
    private ElementType Unpack(TiffBlocks blocks, int k, long shift)
    {
        var (page, block) = (blocks.Page, blocks[k]);
        var (compression, type) = (page.Compression, page.Type!.Value);
        var bytes = Room(ref _bytes, page.IsTiled && compression != Compression.NONE ? blocks.Bytes : block.UsedBytes);
        bool isOwn = TiffCodecs.Knows(compression);
        if ((isOwn ? ReadOwn(page, block, shift, bytes) : ReadByLibrary(page, k, bytes.Length)) < block.UsedBytes)
        {
            throw Picture.Damaged("a part of a page cannot be unpacked");
        }

        var predictor = TiffCodecs.HasPredictor(compression) ? (Predictor)page.Number(TiffTag.PREDICTOR, 1) : Predictor.NONE;
        for (int at = 0, together = blocks.Together; predictor != Predictor.NONE && at < block.UsedBytes; at += blocks.RowBytes)
        {
            if (predictor == Predictor.HORIZONTAL)
            {
                TiffCodecs.UndoDifferences(bytes.Slice(at, blocks.RowBytes), type, together);
            }
            else
            {
                TiffCodecs.UndoBytePlanes(
                    bytes.Slice(at, blocks.RowBytes), type.Size, together, Room(ref _scratch, blocks.RowBytes));
            }
        }

        return isOwn && predictor == Predictor.NONE ? type : type with { BigEndian = !BitConverter.IsLittleEndian };
    }

    private int ReadOwn(TiffPage page, TiffBlocks.Block block, long shift, Span<byte> bytes)
    {
        bool isPlain = page.Compression == Compression.NONE;
        bool isReversed = page.Number(TiffTag.FILLORDER, 1) == (int)FillOrder.LSB2MSB;
        var stored = isPlain ? bytes : Room(ref _packed, Limits.DenseLength([block.Length!.Value]));
        page.Stream.Position = block.Offset + shift;
        page.Stream.ReadExactly(stored);
        TiffCodecs.ReverseBits(isReversed ? stored : []);
        return isPlain ? bytes.Length : TiffCodecs.Unpack(page.Compression, new(_packed, 0, stored.Length), bytes);
    }

    private int ReadByLibrary(TiffPage page, int k, int length) => TiffFile.Guard(() =>
    {
        _library ??= TiffFile.Open(page.Stream);
        if (_library.CurrentDirOffset() != page.Offset && !_library.SetSubDirectory(page.Offset))
        {
            throw Picture.Damaged("a page cannot be read");
        }

        if (page.Colours == Photometric.YCBCR)
        {
            _library.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
        }

        return page.IsTiled ? _library.ReadEncodedTile(k, _bytes, 0, length) : _library.ReadEncodedStrip(k, _bytes, 0, length);
    });
}
