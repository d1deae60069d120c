using System.Globalization;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;
using BitMiracle.LibTiff.Classic;

namespace BayesTucker.IO.Pictures;

/// <summary>Reads the pages of a TIFF file as a stack. If they differ in size, each size is an array of its own.</summary>
internal sealed class TiffReader(Stream stream, TiffPage[] pages, CancellationToken cancellation)
{
    /// <summary>The most that LZW, the strongest of TIFF's usual compressions, can shrink anything by.</summary>
    private const int LzwRatio = 2600;

    private readonly TiffPage _first = pages[0];

    private PixelLayout Pixels =>
        new(_first.Channels, pages.All(page => page is { Format: SampleFormat.UINT, Bits: <= 16 })
            ? (_first.Bits + 7) / 8 * 8 : 0);

    private long[] Shape => Pixels.Shape(pages.Length, _first.Rows, _first.Columns);

    public static StoredArray[] Find(Stream stream, CancellationToken cancellation)
    {
        var all = TiffPage.All(stream);
        var stacks = all.Where(page => !page.IsAuxiliary || all.Count == 1)
            .GroupBy(page => (page.Rows, page.Columns, page.Channels)).ToArray();
        return [.. stacks.Select(
            (stack, k) => new TiffReader(stream, [.. stack], cancellation).Describe(stacks.Length > 1 ? $"stack{k}" : ""))];
    }

    /// <summary>How LibTiff hands over a page's numbers; null if they are packed in bits, or are not real numbers.</summary>
    private static ElementType? TypeOf(TiffPage page) => (page.Format, page.Bits) switch
    {
        (SampleFormat.UINT or SampleFormat.VOID, 8 or 16 or 32 or 64) =>
            new(NumberKind.Unsigned, page.Bits / 8, !BitConverter.IsLittleEndian),
        (SampleFormat.INT, 8 or 16 or 32 or 64) => new(NumberKind.Signed, page.Bits / 8, !BitConverter.IsLittleEndian),
        (SampleFormat.IEEEFP, 16 or 32 or 64) => new(NumberKind.Float, page.Bits / 8, !BitConverter.IsLittleEndian),
        _ => null,
    };

    private static bool IsPacked(TiffPage page) => page is { Format: SampleFormat.UINT, Bits: > 0 and < 16 and not 8 };

    /// <summary>Reads numbers of fewer than 16 bits, the highest bit first.</summary>
    private static void Unpack(ReadOnlySpan<byte> bytes, int bits, Span<double> values)
    {
        for (int i = 0, next = 0, held = 0, buffer = 0; i < values.Length; i++, held -= bits)
        {
            for (; held < bits; held += 8)
            {
                buffer = (buffer << 8) | bytes[next++];
            }

            values[i] = (buffer >> (held - bits)) & ((1 << bits) - 1);
        }
    }

    private StoredArray Describe(string name) => Array.Find(pages, page => TypeOf(page) is null && !IsPacked(page)) switch
    {
        null => new(name, Shape, TypeOf(_first)?.ToString() ?? $"uint{_first.Bits}", () => TiffFile.Guard(Load)),
        { Format: SampleFormat.COMPLEXINT or SampleFormat.COMPLEXIEEEFP } => new(name, Shape, StoredArray.Complex),
        var odd => new(name, Shape, $"pixels of {odd.Bits} bits in TIFF's sample format {odd.Format}"),
    };

    private Contents Load()
    {
        Check();
        List<string> notes = Notes();
        double[] values = new double[Limits.DenseLength(Shape)];
        stream.Position = 0;
        using var tiff = TiffFile.Open(stream, "rhc");
        foreach (var (k, page) in pages.Index())
        {
            var part = values.AsSpan(k * (values.Length / pages.Length), values.Length / pages.Length);
            ReadPage(
                tiff.SetSubDirectory(page.Offset) ? tiff : throw Picture.Damaged($"page {k} cannot be read"), page, part);
            if (double.TryParse(page.Text((TiffTag)TiffPage.NoDataTag), CultureInfo.InvariantCulture, out double gap))
            {
                part.Replace(TypeOf(page) is { Kind: NumberKind.Float, Size: 4 } ? (float)gap : gap, double.NaN);
                notes.AddRange(
                    k == 0 ? [FormattableString.Invariant($"Pixels equal to the no-data value, {gap}, are missing.")] : []);
            }

            for (int i = 0; page is { Colours: Photometric.MINISWHITE, Bits: <= 8, Format: SampleFormat.UINT }
                && i < part.Length; i++)
            {
                part[i] = (1 << page.Bits) - 1 - part[i];
            }
        }

        return Pixels.Describe(values, Shape, notes);
    }

    private void Check()
    {
        double bytes = 0, block = 0;
        foreach (var page in pages)
        {
            page.CheckBlocks();
            if (!Enum.IsDefined(page.Compression) || page.Compression is Compression.OJPEG or Compression.JP2000
                || (page.Colours == Photometric.YCBCR && page.Compression != Compression.JPEG))
            {
                throw new TensorFormatException(
                    $"Its pixels are coded in a way that is not read (compression {page.Compression}, colours {page.Colours}). " +
                    "Save it again as grey or RGB, plain or with LZW or deflate compression.");
            }

            double pixels = Math.Max((double)page.Rows * page.Columns, (double)page.Block.Rows * page.Block.Columns);
            bytes += pixels * page.Channels * page.Bits / 8 / (page.Compression == Compression.NONE ? 1 : LzwRatio);
            block = Math.Max(block, (double)page.Block.Rows * page.Block.Columns * page.Channels * page.Bits / 64);
        }

        // The tiles of separate channels are counted once too often.
        if (bytes > (double)stream.Length * (_first.IsPlanar ? _first.Channels : 1))
        {
            throw Picture.Damaged($"it claims {string.Join('×', Shape)} pixels, which it cannot hold");
        }

        Limits.CheckMemory(Limits.DenseLength(Shape) + block);
    }

    /// <summary>
    /// ImageJ describes a hyperstack in lines such as <c>slices=30</c>, and lists only the first page of a very large one.
    /// </summary>
    private List<string> Notes()
    {
        string[] lines = _first.Text(TiffTag.IMAGEDESCRIPTION) is var text && text.StartsWith("ImageJ=", StringComparison.Ordinal)
            ? text.Split('\n')
            : [];
        if (Count("images") > pages.Length * (long)_first.Channels)
        {
            throw new TensorFormatException(
                $"ImageJ stored {Count("images")} images in it but listed {pages.Length}. Export the stack as a BigTIFF file.");
        }

        string[] modes = [.. ((string[])["frames", "slices", "channels"]).Where(mode => Count(mode) > 1)];
        List<string> notes = modes.Length > 1 && modes.Aggregate(1.0, (all, mode) => all * Count(mode)) == pages.Length
            ? [$"The pages are {string.Join(" × ", modes)}. To keep those apart, give {OptionNames.Shape} " +
                $"{string.Join(',', [.. modes.Select(Count), .. Shape[1..]])}."]
            : [];
        notes.AddRange(_first.Colours == Photometric.PALETTE ? ["The picture has a colour table. Its indices were read."] : []);
        return notes;

        long Count(string key) => lines.Where(line => line.StartsWith(key + "=", StringComparison.Ordinal))
            .Select(line => long.TryParse(line.AsSpan(key.Length + 1), CultureInfo.InvariantCulture, out long count) ? count : 1)
            .FirstOrDefault(1);
    }

    /// <summary>Copies each strip or tile, of all channels or of one, to its place.</summary>
    private void ReadPage(Tiff tiff, TiffPage page, Span<double> values)
    {
        if (page is { Colours: Photometric.YCBCR })
        {
            tiff.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
        }

        var (rows, columns, channels, bits, type) = ((int)page.Rows, (int)page.Columns, page.Channels, page.Bits, TypeOf(page));
        var (height, width, planes, isTiled) =
            ((int)page.Block.Rows, (int)page.Block.Columns, page.IsPlanar ? channels : 1, page.IsTiled);
        int together = channels / planes, rowBytes = checked((int)((((long)width * together * bits) + 7) / 8));
        byte[] block = new byte[checked(height * rowBytes)];
        double[] row = new double[Math.Min(width, columns) * together];
        int across = ((columns - 1) / width) + 1, down = ((rows - 1) / height) + 1;
        for (int k = 0; k < planes * down * across; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (plane, top, left) = (k / (down * across), k / across % down * height, k % across * width);
            var (filled, count) = (Math.Min(height, rows - top), Math.Min(width, columns - left) * together);
            if ((isTiled
                ? tiff.ReadEncodedTile(k, block, 0, block.Length) : tiff.ReadEncodedStrip(k, block, 0, filled * rowBytes))
                < filled * rowBytes)
            {
                throw Picture.Damaged("a part of a page cannot be unpacked");
            }

            for (int y = 0; y < filled; y++)
            {
                if (type is { } whole)
                {
                    whole.Decode(block.AsSpan(y * rowBytes, count * whole.Size), row.AsSpan(0, count));
                }
                else
                {
                    Unpack(block.AsSpan(y * rowBytes), bits, row.AsSpan(0, count));
                }

                for (int i = 0, at = ((((top + y) * columns) + left) * channels) + plane; i < count; i++, at += planes)
                {
                    values[at] = row[i];
                }
            }
        }
    }
}
