using System.Globalization;
using System.Text;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;
using BitMiracle.LibTiff.Classic;

namespace BayesTucker.IO.Pictures;

/// <summary>
/// Writes an uncompressed TIFF stack or map. The lists of fields come first, and then all pixels without a break, which is how
/// ImageJ reads them.
/// </summary>
internal sealed class TiffWriter
{
    private const int StripBytes = 1 << 16, MostModes = 6;

    /// <summary>A file whose pixels take more than this might not fit TIFF's 32-bit offsets, and is written as BigTIFF.</summary>
    private const long MostClassicBytes = 4_000_000_000;

    private static readonly string Capacity =
        FormattableString.Invariant($"a TIFF stack is at most {Limits.Pages:N0} pages × rows × columns × channels");

    private readonly TensorData _data;
    private readonly double[] _values;
    private readonly RasterLayout? _raster;
    private readonly TiffSamples _samples;

    /// <summary>The modes that make up the images, and the modes of one image.</summary>
    private readonly int[] _images, _frame;

    /// <summary>The images of one page. Map programs show a single page, so a series of maps becomes its bands.</summary>
    private readonly int _planes;

    private readonly int _channels, _stripRows;
    private readonly long _rowBytes;
    private readonly bool _isBig;

    private TiffWriter(TensorData data)
    {
        var (about, sizes) = (data.Annotations, data.Sizes);
        (_data, _values, _raster) = (data, data.ToDense().Storage, about.Raster?.Fits(sizes) == true ? about.Raster : null);
        int modes = _raster?.Frame.Length ?? sizes.Length switch
        {
            2 => 2,
            3 or 5 => sizes[^1] == (about.Pixels?.Channels ?? 3) && sizes[^1] > 1 ? 3 : 2,
            _ => 3,
        };
        (_images, _frame, _channels) = (sizes[..^modes], sizes[^modes..], modes == 3 ? sizes[^1] : 1);
        _planes = _raster is { Place: not null, HasPages: false } && modes == 2 && _images is [var count] ? count : 1;
        _samples = TiffSamples.Choose(_values, _channels, about, _raster);
        _rowBytes = (long)_frame[1] * _channels * _samples.Type.Size;
        _stripRows = (int)Math.Clamp(StripBytes / _rowBytes, 1, _frame[0]);
        _isBig = (long)_values.Length * _samples.Type.Size > MostClassicBytes;
    }

    private int Pages => _values.Length / (_planes * _frame[0] * _frame[1] * _channels);

    /// <summary>Why the format cannot hold a shape, or null if it can.</summary>
    public static string? Problem(long[] shape) => shape switch
    {
        [] or [_, _] or [<= Limits.Pages, _, _] or [_, _, 3] => null,
        { Length: > 3 and <= MostModes } when Limits.Cells(shape[..^3]) <= Limits.Pages && shape[^1] <= ushort.MaxValue => null,
        _ => Capacity,
    };

    public static void Write(Stream stream, TensorData data) => new TiffWriter(data).Write(stream);

    private void Write(Stream stream)
    {
        if (Pages > Limits.Pages)
        {
            throw new TensorFormatException($"The tensor has {Pages} images, but {Capacity}. Write a .npy file instead.");
        }

        byte[] header = TiffDirectory.Header(_isBig);
        long position = header.Length, pageBytes = _rowBytes * _frame[0] * _planes;
        long lists = position + Fields(0, 0).Length + ((Pages - 1L) * Fields(1, 0).Length), start = lists + (-lists & 7);
        stream.Write(header);
        for (int page = 0; page < Pages; page++)
        {
            byte[] list = Fields(page, start + (page * pageBytes)).ToBytes(position, isLast: page == Pages - 1);
            stream.Write(list);
            position += list.Length;
        }

        stream.Write(new byte[start - lists]);
        double[] scratch = new double[Math.Max(1, StripBytes / _channels) * _channels];
        byte[] bytes = new byte[scratch.Length * _samples.Type.Size];
        for (ReadOnlySpan<double> rest = _values; !rest.IsEmpty; rest = rest[Math.Min(scratch.Length, rest.Length)..])
        {
            var part = rest[..Math.Min(scratch.Length, rest.Length)];
            _samples.Encode(part, scratch, bytes);
            stream.Write(bytes, 0, part.Length * _samples.Type.Size);
        }
    }

    /// <summary>The fields of a page whose pixels start at some position.</summary>
    private TiffDirectory Fields(int page, long start)
    {
        var (fields, rows, samples) = (new TiffDirectory(_isBig), _frame[0], _channels * _planes);
        (long Row, int Count)[] strips =
        [
            .. from plane in Enumerable.Range(0, _planes)
               from strip in Enumerable.Range(0, ((rows - 1) / _stripRows) + 1)
               select (((long)plane * rows) + (strip * _stripRows), Math.Min(_stripRows, rows - (strip * _stripRows))),
        ];
        var format = _samples.Type.Kind switch
        {
            NumberKind.Float => SampleFormat.IEEEFP,
            NumberKind.Signed => SampleFormat.INT,
            _ => SampleFormat.UINT,
        };
        fields.Long(TiffTag.IMAGELENGTH, rows);
        fields.Long(TiffTag.IMAGEWIDTH, _frame[1]);
        fields.Long(TiffTag.ROWSPERSTRIP, _stripRows);
        fields.Shorts(TiffTag.SAMPLESPERPIXEL, samples);
        fields.Shorts(TiffTag.BITSPERSAMPLE, Enumerable.Repeat(8 * _samples.Type.Size, samples));
        fields.Shorts(TiffTag.SAMPLEFORMAT, Enumerable.Repeat((int)format, samples));
        fields.Shorts(TiffTag.COMPRESSION, (int)Compression.NONE);
        fields.Shorts(TiffTag.PLANARCONFIG, (int)(_planes > 1 ? PlanarConfig.SEPARATE : PlanarConfig.CONTIG));
        fields.Offsets(TiffTag.STRIPOFFSETS, strips.Select(strip => start + (strip.Row * _rowBytes)));
        fields.Offsets(TiffTag.STRIPBYTECOUNTS, strips.Select(strip => strip.Count * _rowBytes));
        if (page == 0 && _planes == 1 && StackDescription.For(_images, _frame, _raster?.Stack) is { } description)
        {
            fields.Text(TiffTag.IMAGEDESCRIPTION, Encoding.UTF8.GetBytes(description));
        }

        if (_raster?.Resolution is [var across, var perUnit, var down, var perUnitDown, var unit])
        {
            fields.Fraction(TiffTag.XRESOLUTION, across, perUnit);
            fields.Fraction(TiffTag.YRESOLUTION, down, perUnitDown);
            fields.Shorts(TiffTag.RESOLUTIONUNIT, (int)unit);
        }

        AddColours(fields, samples);
        AddMap(fields);
        return fields;
    }

    /// <summary>A map's opacity becomes a plain band, or it would go on hiding the pixels that were filled.</summary>
    private void AddColours(TiffDirectory fields, int samples)
    {
        var model = _raster?.Colours ?? (_channels is 3 or 4 ? ColourModel.Rgb : ColourModel.Grey);
        int colours = model switch { ColourModel.Rgb => 3, ColourModel.Cmyk => 4, _ => 1 };
        (model, colours) = colours <= _channels ? (model, colours) : (ColourModel.Grey, 1);
        bool hasAlpha = _data.Annotations.Statistic is null && (_raster is null
            ? _channels is 2 or 4 && _samples.Type.Kind != NumberKind.Float
            : _raster is { HasAlpha: true, IsMap: false });
        fields.Shorts(TiffTag.PHOTOMETRIC, (int)model);
        fields.Shorts(TiffTag.EXTRASAMPLES, Enumerable.Range(colours, samples - colours)
            .Select(k => (int)(hasAlpha && k == samples - 1 ? ExtraSample.UNASSALPHA : ExtraSample.UNSPECIFIED)));
    }

    private void AddMap(TiffDirectory fields)
    {
        var place = _raster?.Place ?? MapPlace.None;
        fields.Doubles(TiffTags.PixelScale, place.PixelScale);
        fields.Doubles(TiffTags.TiePoints, place.TiePoints);
        fields.Doubles(TiffTags.Transformation, place.Transformation);
        fields.Shorts(TiffTags.Keys, place.Keys.Select(key => (int)key));
        fields.Doubles(TiffTags.KeyNumbers, place.KeyNumbers);
        fields.Text(TiffTags.KeyText, Encoding.Latin1.GetBytes(place.KeyText));
        fields.Doubles(TiffTags.Camera, place.Camera);
        fields.Text(TiffTags.NoData, Encoding.ASCII.GetBytes(_samples.NoData switch
        {
            null => "",
            double.NaN => "nan",
            double.PositiveInfinity => "inf",
            double.NegativeInfinity => "-inf",
            { } gap => gap.ToString(double.IsInteger(gap) && Math.Abs(gap) < 1e20 ? "F0" : "R", CultureInfo.InvariantCulture),
        }));

        bool hasUnits = _data.Annotations.Statistic is not Statistic.Flag;
        Band[] bands = [.. (_raster?.Bands ?? []).Select(band => _samples.Scaling is []
            ? band with { Scale = 1, Offset = 0, Unit = hasUnits ? band.Unit : "" }
            : band)];
        var series = _planes > 1 ? _data.Modes[0] : null;
        bands = series is null ? bands : [.. Enumerable.Range(0, _planes)
            .Select(k => bands.FirstOrDefault(new Band()) with { Name = series.Labels?[k] ?? "", Colour = "" })];
        fields.Text(TiffTags.Metadata, Encoding.UTF8.GetBytes(GdalMetadata.For(bands, series?.Name) ?? ""));
    }
}
