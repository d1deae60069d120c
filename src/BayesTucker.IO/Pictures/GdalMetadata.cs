using System.Globalization;
using System.Net;
using System.Security;
using System.Xml;
using System.Xml.Linq;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>What GDAL says of a map's bands: in two fields of a page, and in an .aux.xml file that overrides them.</summary>
internal sealed class GdalMetadata
{
    /// <summary>Our own item, for a map whose bands were a tensor's first mode. It holds that mode's name.</summary>
    private const string FirstModeItem = "BAYESTUCKER_FIRST_MODE";

    /// <param name="page">The page.</param>
    /// <param name="first">The first page of its stack, which speaks for the pages that say nothing.</param>
    /// <param name="sidecar">The root of the .aux.xml file.</param>
    public GdalMetadata(TiffPage page, TiffPage first, XElement? sidecar)
    {
        string Text(BitMiracle.LibTiff.Classic.TiffTag tag) => HeaderText.Decode((page.Has(tag) ? page : first).Bytes(tag));
        Bands = [.. Enumerable.Repeat(new Band(), page.Channels)];
        NoData = [.. Enumerable.Repeat(Gap(Text(TiffTags.NoData).Split('\0')[0]), page.Channels)];
        foreach (var item in Parse(Text(TiffTags.Metadata))?.Elements("Item") ?? [])
        {
            // GDAL escapes each value once more than XML needs.
            string value = WebUtility.HtmlDecode(TextOf(item));
            if (item.Attribute("role") is { } role)
            {
                Set(Index(item, "sample", 0), role.Value, value);
            }
            else if (item.Attribute("sample") is null)
            {
                Set(item.Attribute("name")?.Value, value);
            }
        }

        foreach (var item in sidecar?.Elements("Metadata").Elements("MDI") ?? [])
        {
            Set(item.Attribute("key")?.Value, TextOf(item));
        }

        foreach (var item in sidecar?.Elements("PAMRasterBand").Elements() ?? [])
        {
            Set(Index(item.Parent!, "band", 1), item.Name.LocalName, TextOf(item));
        }
    }

    public Band[] Bands { get; }

    /// <summary>Each band's stored number for a gap.</summary>
    public double?[] NoData { get; }

    /// <summary>One stored number for each band, which together stand for a gap in all of them.</summary>
    public double[]? NoDataColour { get; private set; }

    /// <summary>The name of the mode that the bands were written from, if it is to come first again.</summary>
    public string? FirstMode { get; private set; }

    public List<string> Notes { get; } = [];

    /// <summary>The text of GDAL's field for some bands, or null if there is nothing to say.</summary>
    public static string? For(Band[] bands, string? firstMode)
    {
        static string Escaped(string text) =>
            SecurityElement.Escape(SecurityElement.Escape(string.Concat(text.Where(letter => !char.IsControl(letter)))));
        List<string> items = firstMode is null ? [] : [$"""<Item name="{FirstModeItem}">{Escaped(firstMode)}</Item>"""];
        foreach (var (k, band) in bands.Index())
        {
            string Scaling(double number) => band.IsScaled ? number.ToString(CultureInfo.InvariantCulture) : "";
            (string Role, string Value)[] facts =
            [
                ("description", band.Name), ("unittype", band.Unit), ("colorinterp", band.Colour),
                ("scale", Scaling(band.Scale)), ("offset", Scaling(band.Offset)),
            ];
            items.AddRange(facts.Where(fact => fact.Value.Length > 0).Select(fact =>
                $"""<Item name="{fact.Role.ToUpperInvariant()}" sample="{k}" role="{fact.Role}">{Escaped(fact.Value)}</Item>"""));
        }

        return items.Count > 0 ? $"<GDALMetadata>\n  {string.Join("\n  ", items)}\n</GDALMetadata>" : null;
    }

    /// <summary>The root of some XML. Text that is no XML is passed over, unless a value may depend on it.</summary>
    public static XElement? Parse(string text)
    {
        try
        {
            var settings = new XmlReaderSettings { CheckCharacters = false };
            return text.Length == 0
                ? null
                : XElement.Load(XmlReader.Create(new StringReader(text.TrimStart('\uFEFF')), settings));
        }
        catch (XmlException error)
        {
            string[] weighty = ["scale", "offset", "nodata"];
            return Array.Exists(weighty, word => text.Contains(word, StringComparison.OrdinalIgnoreCase))
                ? throw Picture.Damaged("GDAL's note of its scale or its no-data value is not XML", error)
                : null;
        }
    }

    public static string TextOf(XElement element) => string.Concat(element.Nodes().OfType<XText>().Select(text => text.Value));

    private static int Index(XElement item, string attribute, int first) =>
        int.TryParse(item.Attribute(attribute)?.Value, CultureInfo.InvariantCulture, out int number) ? number - first : -1;

    private static double Finite(string text, string role, int band) =>
        Arrays.NoData.Parse(text) is { } number && double.IsFinite(number) ? number : throw new TensorFormatException(
            $"The {role} of band {band + 1} is not a number. Set it again with gdal_edit.py -{role}.");

    private double? Gap(string text)
    {
        double? gap = Arrays.NoData.Parse(text);
        Notes.AddRange(gap is null && !string.IsNullOrWhiteSpace(text)
            ? [$"The file's no-data value is not a number, so it marks no gaps. Name the value with {OptionNames.Missing}."]
            : []);
        return gap;
    }

    private void Set(string? name, string value)
    {
        if (name == FirstModeItem && value.Length > 0)
        {
            FirstMode = value;
        }
        else if (name == "NODATA_VALUES")
        {
            double[] colour = [.. value.Split(' ').Select(Arrays.NoData.Parse).OfType<double>()];
            NoDataColour = colour.Length == Bands.Length ? colour : null;
        }
    }

    private void Set(int k, string role, string value)
    {
        if (k < 0 || k >= Bands.Length)
        {
            return;
        }

        NoData[k] = role == "NoDataValue" ? Gap(value) : NoData[k];
        Bands[k] = role.ToUpperInvariant() switch
        {
            "SCALE" => Bands[k] with { Scale = Finite(value, "scale", k) },
            "OFFSET" => Bands[k] with { Offset = Finite(value, "offset", k) },
            "DESCRIPTION" => Bands[k] with { Name = value },
            "UNITTYPE" => Bands[k] with { Unit = value },
            "COLORINTERP" when !value.Equals("alpha", StringComparison.OrdinalIgnoreCase) => Bands[k] with { Colour = value },
            _ => Bands[k],
        };
    }
}
