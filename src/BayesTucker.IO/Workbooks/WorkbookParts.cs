using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;

namespace BayesTucker.IO.Workbooks;

/// <summary>
/// The parts of a workbook's archive that its sheets share. Strict and Transitional Open XML differ here only in their
/// namespaces, so every element is known by its local name.
/// </summary>
internal sealed class WorkbookParts : IDisposable
{
    private const string UsualName = "xl/workbook.xml";

    private readonly ZipArchive _archive;
    private readonly Dictionary<string, ZipArchiveEntry> _entries = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<(string Id, string Type, string Part)> _links = [];

    public WorkbookParts(Stream stream)
    {
        _archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        foreach (var entry in _archive.Entries)
        {
            _entries.TryAdd(entry.FullName.Replace('\\', '/').TrimStart('/'), entry);
        }
    }

    /// <summary>The bytes that the archive unpacks to.</summary>
    public double Length => _archive.Entries.Sum(entry => (double)entry.Length);

    /// <summary>Whether day 0 is the first of 1904, as on early Macs.</summary>
    public bool CountsFrom1904 { get; private set; }

    /// <summary>Whether the program that wrote the workbook left its formulas for a spreadsheet to work out.</summary>
    public bool AwaitsCalculation { get; private set; }

    public List<(string Name, string Part, bool IsHidden)> Sheets { get; } = [];

    /// <summary>The texts that cells point to.</summary>
    public string[] Strings => field ??= [.. Elements(Linked("sharedStrings", "xl/sharedStrings.xml"))
        .Where(xml => xml.LocalName == "si").Select(RichText)];

    /// <summary>What a number stands for in each of the styles that cells point to.</summary>
    public CellFormat[] Formats => field ??= ReadFormats();

    /// <summary>The text of an element that may be in several runs, without its phonetic hints.</summary>
    public static string RichText(XmlReader xml)
    {
        var (text, depth, isWanted, isHint) = (new StringBuilder(), xml.Depth, xml.LocalName == "v", false);
        for (bool hasContent = !xml.IsEmptyElement; hasContent && xml.Read() && xml.Depth > depth;)
        {
            if (xml.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
            {
                bool opens = xml is { NodeType: XmlNodeType.Element, IsEmptyElement: false };
                (isHint, isWanted) = (xml.LocalName == "rPh" ? opens : isHint, opens && xml.LocalName == "t");
            }
            else if (isWanted && !isHint)
            {
                text.Append(xml.Value);
            }
        }

        // A character that XML cannot hold is written as _x000D_, as in an XML name.
        return XmlConvert.DecodeName(text.ToString());
    }

    public static int? Integer(string? text) => int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : null;

    public bool Has(string part) => _entries.ContainsKey(part);

    /// <summary>Reads the list of sheets and the workbook's settings.</summary>
    public WorkbookParts Listed()
    {
        string name = Links("").Find(link => link.Type == "officeDocument" && Has(link.Part)).Part ?? UsualName;
        _links.AddRange(Links(name));
        var parts = _links.DistinctBy(link => link.Id).ToDictionary(link => link.Id, link => link.Part);
        foreach (var xml in Elements(name))
        {
            CountsFrom1904 |= xml.LocalName == "workbookPr" && IsTrue(xml.GetAttribute("date1904"));
            AwaitsCalculation |= xml.LocalName == "calcPr" && IsTrue(xml.GetAttribute("fullCalcOnLoad"));
            if (xml.LocalName == "sheet")
            {
                var (title, state) = (XmlConvert.DecodeName(xml.GetAttribute("name") ?? ""), xml.GetAttribute("state"));
                while (xml.MoveToNextAttribute() && xml.LocalName != "id")
                {
                    // The attribute's namespace is not the same in all workbooks.
                }

                Limits.CheckArrays(Sheets.Count + 1);
                Sheets.Add(parts.TryGetValue(xml.Value, out string? part) && Has(part)
                    ? (title, part, state is not (null or "visible"))
                    : throw new InvalidDataException("A sheet is absent."));
            }
        }

        return this;
    }

    /// <summary>A reader that stands at each element of a part in turn. A part that is absent has none.</summary>
    public IEnumerable<XmlReader> Elements(string part)
    {
        if (!_entries.TryGetValue(part, out var entry))
        {
            yield break;
        }

        var settings = new XmlReaderSettings { CloseInput = true, CheckCharacters = false, IgnoreComments = true };
        using var xml = XmlReader.Create(entry.Open(), settings);
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                yield return xml;
            }
        }
    }

    public void Dispose() => _archive.Dispose();

    private static bool IsTrue(string? text) => text?.Trim().ToUpperInvariant() is "1" or "TRUE" or "ON";

    private string Linked(string type, string usual) => _links.Find(link => link.Type == type).Part ?? usual;

    /// <summary>The parts that one points to, each with the last word of its type.</summary>
    private List<(string Id, string Type, string Part)> Links(string part)
    {
        int cut = part.LastIndexOf('/') + 1;
        return [.. Elements($"{part[..cut]}_rels/{part[cut..]}.rels").Where(xml => xml.LocalName == "Relationship").Select(xml =>
            (xml.GetAttribute("Id") ?? "", (xml.GetAttribute("Type") ?? "").Split('/')[^1],
                Resolved(xml.GetAttribute("Target"))))];

        string Resolved(string? target)
        {
            List<string> path = [];
            target = target?.Replace('\\', '/') ?? "";
            foreach (string step in (target.StartsWith('/') ? target : part[..cut] + target).Split('/'))
            {
                path.RemoveRange(Math.Max(0, path.Count - 1), step == ".." ? Math.Min(1, path.Count) : 0);
                path.AddRange(step is "" or "." or ".." ? [] : [step]);
            }

            return string.Join('/', path) is var name && Has(name) ? name : Uri.UnescapeDataString(name);
        }
    }

    private CellFormat[] ReadFormats()
    {
        Dictionary<int, CellFormat> own = [];
        List<int> styles = [];
        string list = "";
        foreach (var xml in Elements(Linked("styles", "xl/styles.xml")))
        {
            list = xml.Depth == 1 ? xml.LocalName : list;
            if ((list, xml.LocalName) is ("numFmts", "numFmt") && Integer(xml.GetAttribute("numFmtId")) is { } number)
            {
                own[number] = CellFormats.Of(xml.GetAttribute("formatCode") ?? "");
            }
            else if ((list, xml.LocalName) is ("cellXfs", "xf"))
            {
                styles.Add(Integer(xml.GetAttribute("numFmtId")) ?? 0);
            }
        }

        return [.. styles.Select(number => own.GetValueOrDefault(number, CellFormats.BuiltIn(number)))];
    }
}
