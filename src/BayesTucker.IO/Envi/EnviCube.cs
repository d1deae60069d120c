using System.Globalization;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using static System.FormattableString;

namespace BayesTucker.IO.Envi;

/// <summary>
/// An ENVI cube: a header, and a file of bare numbers beside it. It is read as band × line × sample, however it is stored.
/// </summary>
internal static class EnviCube
{
    private const string HeaderExtension = ".hdr";

    /// <summary>What the file of numbers may add to the header's name without its extension.</summary>
    private static readonly string[] Extensions = ["", ".img", ".dat", ".raw", ".bsq", ".bil", ".bip", ".bin", ".cube", ".envi"];

    /// <summary>The same for the files in other formats, beside which ENVI also keeps a header.</summary>
    private static readonly string[] OwnFormats = [".tif", ".tiff", ".png", ".bmp", ".nc", ".h5"];

    /// <summary>
    /// The file to open for a path: the header of bare numbers, the file that a header says is in a format of its own, or else
    /// the path itself.
    /// </summary>
    public static string FileToRead(string path)
    {
        if (Path.GetExtension(path).Equals(HeaderExtension, StringComparison.OrdinalIgnoreCase))
        {
            return NumbersBeside(path, [.. OwnFormats, .. Extensions]) is { } file && IsBare(path, file) == false ? file : path;
        }

        return Cased(path + HeaderExtension).Concat(Cased(Path.ChangeExtension(path, HeaderExtension)))
            .FirstOrDefault(
                header => File.Exists(header) && NumbersBeside(header, Extensions) == path && IsBare(header, path) == true)
            ?? path;
    }

    /// <summary>Describes the cube whose header is the stream.</summary>
    public static StoredArray Find(Stream stream, string path, CancellationToken cancellation)
    {
        var header = new EnviHeader(stream);
        long[] shape = [header.Integer("bands"), header.Integer("lines"), header.Integer("samples")];
        return header.Type is not { } type ? new("", shape, StoredArray.Complex) : new("", shape, type.ToString(), () =>
        {
            string numbers = NumbersBeside(path, Extensions) ?? throw new TensorFormatException(
                $"It is only an ENVI header. Put the cube beside it, as {Path.GetFileNameWithoutExtension(path)}.img.");
            if (!header.DescribesBareNumbers(new FileInfo(numbers).Length))
            {
                throw new TensorFormatException(
                    $"Its file type is {header.Text("file type")}, so {Path.GetFileName(numbers)} is not a plain cube. Save it " +
                    "as ENVI Standard, or convert it with gdal_translate -of ENVI OLD NEW.img.");
            }

            int[] sizes = Limits.Sizes(shape);
            double[] values = InputStream.Use(numbers, file => Read(file, header, type, sizes), cancellation);
            var annotations =
                new Annotations { Modes = Modes(header, sizes[0]), Notes = Calibrate(values, header, type, sizes[0]) };
            return new Contents(values, sizes, ElementOrder.RowMajor) { Annotations = annotations };
        });
    }

    /// <summary>Whether a header describes a file as bare numbers; null if it is not ENVI's header.</summary>
    private static bool? IsBare(string header, string file) => !File.Exists(header) ? null : InputStream.Use(
        header,
        stream =>
        {
            bool isEnvi = EnviHeader.Matches(new Source(stream).Start(1 << 8));
            stream.Position = 0;
            return isEnvi ? !new EnviHeader(stream).NamesAnotherFormat(new FileInfo(file).Length) : (bool?)null;
        },
        CancellationToken.None);

    private static string? NumbersBeside(string header, string[] extensions) => extensions
        .SelectMany(extension => Cased(Path.ChangeExtension(header, null) + extension))
        .FirstOrDefault(path => path != header && File.Exists(path));

    private static string[] Cased(string path) => [path, Path.ChangeExtension(path, Path.GetExtension(path).ToUpperInvariant())];

    private static double[] Read(Stream file, EnviHeader header, ElementType type, int[] shape)
    {
        var (bands, lines, samples) = (shape[0], shape[1], shape[2]);
        long offset = header.Integer("header offset", 0);
        bool isCompressed = header.Integer("file compression", 0) != 0;
        using var stream = isCompressed ? new Source(file).Open() : file;
        string? interleave = header.Text("interleave")?.ToLowerInvariant();
        long[] order = interleave switch
        {
            "bil" => [lines, bands, samples],
            "bip" => [lines, samples, bands],
            _ => [bands, lines, samples],
        };
        Elements.Skip(stream, offset);
        double capacity = (double)file.Length * (isCompressed ? Limits.DeflateRatio : 1);
        double[] stored = EnviFrames.Read(stream, capacity, header, type, order);

        // How far a band, a line and a sample move in the file.
        var (band, line, sample) = interleave switch
        {
            "bsq" => (lines * samples, samples, 1),
            "bil" => (samples, bands * samples, 1),
            "bip" => (1, samples * bands, bands),
            null when bands == 1 => (lines * samples, samples, 1),
            _ => throw EnviHeader.Damaged("its interleave is not bsq, bil or bip"),
        };
        if (band == lines * samples && sample == 1)
        {
            return stored;
        }

        Limits.CheckMemory(2.0 * stored.Length);
        double[] values = new double[stored.Length];
        for (int y = 0; y < lines; y++)
        {
            for (int b = 0; b < bands; b++)
            {
                for (int x = 0, to = ((b * lines) + y) * samples; x < samples; x++)
                {
                    values[to + x] = stored[(b * band) + (y * line) + (x * sample)];
                }
            }
        }

        return values;
    }

    private static ModeInfo[] Modes(EnviHeader header, int bands) =>
    [
        header.Numbers("wavelength", bands) is { } wavelengths
            ? new("wavelength", wavelengths.Select(wavelength => wavelength.ToString(CultureInfo.InvariantCulture)))
            : new("band", header.Items("band names", bands)),
        new("line"),
        new("sample"),
    ];

    /// <summary>Marks the gaps, applies each band's gain and offset, and says what it did.</summary>
    private static List<string> Calibrate(double[] values, EnviHeader header, ElementType type, int bands)
    {
        List<string> notes = [];
        if (NoData.Parse(header.Text("data ignore value")) is { } ignored && !double.IsNaN(ignored))
        {
            new NoData(ignored, type).Hide(values);
            notes.Add(Invariant($"Entries equal to the data ignore value, {ignored}, are missing."));
        }

        double[]? gains = header.Numbers("data gain values", bands), offsets = header.Numbers("data offset values", bands);
        if ((gains ?? offsets) is not null)
        {
            for (int b = 0, length = values.Length / bands; b < bands; b++)
            {
                new RawLayout(0, type, [length], ElementOrder.RowMajor, gains?[b] ?? 1, offsets?[b] ?? 0)
                    .Scale(values.AsSpan(b * length, length));
            }

            notes.Add("Applied each band's gain and offset.");
        }

        if (header.Numbers("bbl", bands)?.AsSpan().Count(0) is > 0 and int bad)
        {
            notes.Add(
                $"The header marks {bad} of {bands} bands as bad, but all were read. A mask over the bands would hide them.");
        }

        return notes;
    }
}
