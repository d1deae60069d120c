using System.Text;
using System.Xml.Linq;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>The small files beside a map, in which geographic programs keep what they could not put inside it.</summary>
internal sealed class MapSidecars(string path, CancellationToken cancellation)
{
    private const string Auxiliary = ".aux.xml", Mask = ".msk";

    /// <summary>What a sidecar adds to its map's whole name: also overviews, statistics and ArcGIS's tables.</summary>
    private static readonly string[] Suffixes = [Auxiliary, Mask, ".ovr", ".msk.ovr", ".xml", ".enp", ".vat.dbf", ".vat.cpg"];

    private static readonly string[] WorldFiles = [".tfw", ".tifw", ".tiffw", ".wld"];

    private static readonly string[] Maps = [".tif", ".tiff", ".png", ".bmp", ".hdr"];

    /// <summary>The root of the .aux.xml file, if there is one.</summary>
    public XElement? Metadata { get; } = GdalMetadata.Parse(Text(Find(path, Auxiliary), cancellation));

    /// <summary>A TIFF file that is zero where the map has no data, if there is one.</summary>
    public string? MaskFile => Find(path, Mask);

    /// <summary>Whether a file only goes with a map that lies beside it.</summary>
    public static bool IsSidecar(string file)
    {
        bool EndsIn(string suffix) => file.EndsWith(suffix, StringComparison.OrdinalIgnoreCase);
        return Array.Exists(Suffixes, suffix => EndsIn(suffix) && File.Exists(file[..^suffix.Length]))
            || (WorldFiles.Concat([".pgw", ".bpw", ".prj", ".sta", ".aux", ".rrd"]).Any(EndsIn)
                && Array.Exists(Maps, map => Find(Path.ChangeExtension(file, null), map) is not null));
    }

    /// <summary>A page's place. As in GDAL, the .aux.xml file comes first, then its own fields, then a world file.</summary>
    public MapPlace? PlaceOf(TiffPage page, List<string> notes)
    {
        var own = new MapPlace(
            page.Reals(TiffTags.PixelScale), page.Reals(TiffTags.TiePoints), page.Reals(TiffTags.Transformation),
            Array.ConvertAll(page.Numbers(TiffTags.Keys, ushort.MaxValue), key => (ushort)key), page.Reals(TiffTags.KeyNumbers),
            Encoding.Latin1.GetString(page.Bytes(TiffTags.KeyText)).TrimEnd('\0'), page.Reals(TiffTags.Camera));
        if (Metadata?.Element("SRS") is not null && own.Keys is [])
        {
            notes.Add($"The coordinate system is only in {Path.GetFileName(path)}{Auxiliary}, and a result will not name it.");
        }

        if (Metadata?.Element("GeoTransform") is { } transform
            && Numbers(GdalMetadata.TextOf(transform), ',') is [var x, var xColumn, var xRow, var y, var yColumn, var yRow])
        {
            return own.At((x, xColumn, xRow), (y, yColumn, yRow));
        }

        // A world file gives the steps, and then the centre of the first pixel.
        string? world = own.HasCoordinates
            ? null
            : WorldFiles.Select(extension => Find(Path.ChangeExtension(path, null), extension)).FirstOrDefault(File.Exists);
        return Numbers(Text(world, cancellation), '\n') is [var a, var d, var b, var e, var c, var f]
            ? own.At((c - ((a + b) / 2), a, b), (f - ((d + e) / 2), d, e))
            : own.HasCoordinates || own.Keys.Length > 0 ? own : null;
    }

    private static double[] Numbers(string text, char separator) =>
        [.. text.Split(separator).Select(NoData.Parse).OfType<double>().Where(double.IsFinite)];

    private static string? Find(string stem, string suffix) =>
        Array.Find([stem + suffix, stem + suffix.ToUpperInvariant()], File.Exists);

    private static string Text(string? file, CancellationToken cancellation) => file is null ? "" : InputStream.Use(
        file, stream => HeaderText.Decode(Elements.ReadBytes(stream, (int)Math.Min(stream.Length, Limits.HeaderBytes))),
        cancellation);
}
