using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;
using BayesTucker.Kernels;
using BitMiracle.LibTiff.Classic;
using static System.FormattableString;

namespace BayesTucker.IO.Pictures;

/// <summary>Reads the pages of a TIFF file as a stack. If they differ in size, each size is an array of its own.</summary>
internal sealed class TiffReader
{
    private const int MostNotes = 8;

    private readonly Sheet[] _sheets;
    private readonly TiffPage _first;
    private readonly MapSidecars _sidecars;
    private readonly GdalMetadata _metadata;
    private readonly CancellationToken _cancellation;
    private readonly PixelLayout _pixels;

    /// <summary>The shape in the order of the file: page × row × column × channel.</summary>
    private readonly long[] _shape;

    private TiffReader(Sheet[] sheets, MapSidecars sidecars, CancellationToken cancellation)
    {
        (_sheets, _first, _sidecars, _cancellation) = (sheets, sheets[0].Page, sidecars, cancellation);
        _metadata = new GdalMetadata(_first, _first, sheets[0].IsFirst ? sidecars.Metadata : null);
        bool hasLevels = sheets.All(sheet => sheet.Page is { Format: SampleFormat.UINT, Bits: <= 16 })
            && !Array.Exists(_metadata.Bands, band => band.IsScaled);
        _pixels = new(_first.Channels, hasLevels ? (_first.Bits + 7) / 8 * 8 : 0);
        long pages = long.CreateSaturating(sheets.Sum(sheet => (double)sheet.Images * sheet.Page.Depth));
        _shape = _pixels.Shape(pages, _first.Rows, _first.Columns);
    }

    private int FrameModes => _first.Channels > 1 ? 3 : 2;

    private bool HasBandsFirst => _metadata.FirstMode is not null && _shape.Length == 3 && _first.Channels > 1;

    public static StoredArray[] Find(Stream stream, string path, CancellationToken cancellation)
    {
        var all = TiffPage.All(stream);
        List<Sheet> sheets = [];
        int listed = all.Count == 1 ? 1 : all.Count(page => !page.IsAuxiliary);
        foreach (var page in all)
        {
            if (!page.IsAuxiliary || all.Count == 1)
            {
                sheets.Add(new Sheet(page, new StackDescription(page).Images(listed), IsFirst: sheets.Count == 0));
            }
            else if (page.IsMask && sheets is [.., { Mask: null } last] && Covers(page, last.Page))
            {
                sheets[^1] = last with { Mask = page };
            }
        }

        var sidecars = new MapSidecars(path, cancellation);
        var stacks = sheets.GroupBy(sheet => (sheet.Page.Rows, sheet.Page.Columns, sheet.Page.Channels)).ToArray();
        return [.. stacks.Select(
            (stack, k) => new TiffReader([.. stack], sidecars, cancellation).Describe(stacks.Length > 1 ? $"stack{k}" : ""))];
    }

    private static bool Covers(TiffPage mask, TiffPage page) =>
        (mask.Depth, mask.Rows, mask.Columns) == (page.Depth, page.Rows, page.Columns)
        && (mask.Channels == 1 || mask.Channels == page.Channels);

    private static double Entries(TiffPage page) => (double)page.Depth * page.Rows * page.Columns * page.Channels;

    private StoredArray Describe(string name)
    {
        long[] shape = HasBandsFirst ? [_shape[2], _shape[0], _shape[1]] : _shape;
        return _sheets.Any(sheet => sheet.Page.Format is SampleFormat.COMPLEXINT or SampleFormat.COMPLEXIEEEFP)
            ? new(name, shape, StoredArray.Complex)
            : new(name, shape, _first is { IsPacked: false, Type: { } type } ? type.ToString() : $"uint{_first.Bits}", Load);
    }

    private Contents Load()
    {
        List<string> notes = [.. _metadata.Notes, .. new StackDescription(_first).Notes(_shape, FrameModes)];
        var blocks = Checked(notes);
        var place = _sidecars.PlaceOf(_first, notes);
        double[] values = LargeArrays.Uninitialised<double>(Limits.DenseLength(_shape));
        using var pixels = new TiffPixels(_cancellation);
        int at = 0;
        foreach (var (sheet, its) in _sheets.Zip(blocks))
        {
            var page = sheet.Page;
            var metadata = page == _first ? _metadata : new GdalMetadata(page, _first, null);
            var calibration = new MapValues(page, metadata, notes);
            double unwritten = metadata.NoData[0] is null ? 0 : double.NaN;
            for (int image = 0, length = (int)Entries(page); image < sheet.Images; image++, at += length)
            {
                var part = values.AsSpan(at, length);
                pixels.Read(its, part, unwritten, image * (its.RunLength ?? 0));
                if (MaskOf(sheet) is var (mask, name))
                {
                    calibration.Mask(part, mask, name);
                }
                else if (place is not null && metadata.NoData[0] is null && MapValues.HasAlpha(page))
                {
                    calibration.MaskByAlpha(part);
                }

                calibration.Calibrate(part, hasPlace: place is not null);
            }
        }

        notes.AddRange(_first.Colours == Photometric.PALETTE ? ["The picture has a colour table. Its indices were read."] : []);
        if (place is not null && !_sheets.Skip(1).All(sheet => _sidecars.PlaceOf(sheet.Page, [])?.IsSameAs(place) != false))
        {
            notes.Add("The pages lie at different places on the map, so the stack has none.");
            place = null;
        }

        return Annotated(_pixels.Describe(values, _shape, [.. notes.Distinct().Take(MostNotes)]), place);
    }

    /// <summary>The blocks of each page, once it is known that the file could hold them, and memory their numbers.</summary>
    private List<TiffBlocks> Checked(List<string> notes)
    {
        List<TiffBlocks> all = [];
        double bytes = 0, unwritten = 0, length = _first.Stream.Length;
        foreach (var (page, images, _, _) in _sheets)
        {
            var blocks = new TiffBlocks(page);
            if (images > 1 && !(blocks[0].Offset + ((double)images * blocks.RunLength) <= length))
            {
                throw new TensorFormatException(
                    $"Its first page describes a stack of {images} images, but the others are not there. " +
                    "Copy or export it again.");
            }

            (bytes, unwritten) = (bytes + (images * blocks.LeastBytes), unwritten + blocks.Unwritten);
            if (bytes > length)
            {
                throw Picture.Damaged($"it claims {string.Join('×', _shape)} pixels, which it cannot hold");
            }

            if (unwritten > Limits.UnwrittenEntries + (length * Limits.DeflateRatio))
            {
                throw new TensorFormatException(
                    $"It is a sparse map of {string.Join('×', _shape)} pixels, nearly all of which were never written. " +
                    "Cut out the part that was, with gdal_translate -srcwin.");
            }

            all.Add(blocks);
        }

        if (unwritten > 0)
        {
            notes.Add(Invariant($"Entries that the sparse file leaves out: {unwritten:N0}. ") + (_metadata.NoData[0] is null
                ? $"It names no no-data value, so they are zeros. If they are gaps, give {OptionNames.Missing} 0."
                : "They are missing."));
        }

        double masks = _sheets[0].Mask is not null || _sidecars.MaskFile is not null ? Entries(_first) : 0;
        Limits.CheckMemory((Limits.DenseLength(_shape) * (HasBandsFirst ? 2.0 : 1)) + masks + (all.Max(one => one.Bytes) / 8.0));
        return all;
    }

    /// <summary>A page's mask, from its own file or from the one beside it, and the words for it.</summary>
    private (double[] Mask, string Name)? MaskOf(Sheet sheet)
    {
        return sheet.Mask is { } own ? (Read(own), "the file's mask")
            : sheet.IsFirst && _sidecars.MaskFile is { } file
                ? (InputStream.Use(file, stream => Read(TiffPage.All(stream)[0]), _cancellation), Path.GetFileName(file))
            : null;

        double[] Read(TiffPage mask)
        {
            var blocks = Covers(mask, sheet.Page) ? new TiffBlocks(mask) : throw new TensorFormatException(
                "The mask has another size than its map. Delete it if it was left over from an older map.");
            double[] values = blocks.LeastBytes <= mask.Stream.Length
                ? new double[(int)Entries(mask)]
                : throw Picture.Damaged("its mask claims more pixels than it can hold");
            using var pixels = new TiffPixels(_cancellation);
            pixels.Read(blocks, values);
            return values;
        }
    }

    /// <summary>Adds the names of the bands, and all that a result needs to be written as the file came.</summary>
    private Contents Annotated(Contents contents, MapPlace? place)
    {
        var (bands, type, modes) = (_metadata.Bands, _first.Type!.Value, contents.Annotations.Modes!.ToArray());
        string[] names = Array.ConvertAll(bands, band => band.Name.Trim());
        if (bands.Length > 1 && !names.Contains("") && names.Distinct(StringComparer.OrdinalIgnoreCase).Count() == names.Length)
        {
            modes[^1] = new ModeInfo(modes[^1].Name, names);
        }

        long[] resolution = [.. _first.Numbers(TiffTag.XRESOLUTION, 2), .. _first.Numbers(TiffTag.YRESOLUTION, 2)];
        var colours = _first.Colours switch
        {
            Photometric.RGB or Photometric.YCBCR when bands.Length >= 3 => ColourModel.Rgb,
            Photometric.SEPARATED when bands.Length >= 4 => ColourModel.Cmyk,
            _ => ColourModel.Grey,
        };
        var raster = new RasterLayout(
            contents.Shape[^FrameModes..], type.Kind, type.Size, colours, bands.All(band => band == new Band()) ? [] : bands,
            resolution.Length == 4 ? [.. resolution.Append(_first.Number(TiffTag.RESOLUTIONUNIT, 2)).Select(n => (uint)n)] : [],
            MapValues.HasAlpha(_first), _shape.Length > FrameModes, _metadata.NoData[0], place,
            new StackDescription(_first).Hyperstack);
        if (!HasBandsFirst)
        {
            return contents with { Annotations = contents.Annotations with { Modes = modes, Raster = raster } };
        }

        int area = contents.Values.Length / bands.Length;
        double[] turned = LargeArrays.Uninitialised<double>(contents.Values.Length);
        Tensors.Transposition.Reverse(contents.Values, [area, bands.Length], turned);
        return new Contents(turned, [bands.Length, .. raster.Frame[..2]], ElementOrder.RowMajor)
        {
            Annotations = contents.Annotations with
            {
                Modes = [new ModeInfo(_metadata.FirstMode!, modes[2].Labels), modes[0], modes[1]],
                Pixels = _pixels with { Channels = 1 },
                Raster = raster with { Frame = raster.Frame[..2], Bands = [bands[0] with { Name = "" }], HasAlpha = false },
            },
        };
    }

    /// <summary>A page that holds data.</summary>
    /// <param name="Page">Its fields.</param>
    /// <param name="Images">How many images it stands for, whose pixels follow its own.</param>
    /// <param name="IsFirst">Whether it is the file's first, which the files beside it describe.</param>
    /// <param name="Mask">The page that is zero where this one has no data.</param>
    private sealed record Sheet(TiffPage Page, long Images, bool IsFirst, TiffPage? Mask = null);
}
