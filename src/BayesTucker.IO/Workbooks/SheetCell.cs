using System.Globalization;
using System.Xml;

namespace BayesTucker.IO.Workbooks;

/// <summary>A cell that holds a value or a formula.</summary>
/// <param name="Row">Its row, from 0.</param>
/// <param name="Column">Its column, from 0.</param>
/// <param name="Type">The code of its value's type; null for a number.</param>
/// <param name="Style">The number of its style.</param>
/// <param name="Value">Its value as it is stored; null if none is.</param>
/// <param name="HasFormula">Whether a formula gives the value.</param>
internal readonly record struct SheetCell(int Row, int Column, string? Type, int Style, string? Value, bool HasFormula)
{
    private const int Letters = 26, MostColumns = 1 << 14;

    /// <summary>What a spreadsheet calls it, such as B2.</summary>
    public string Name => ColumnName(Column) + (Row + 1L).ToString(CultureInfo.InvariantCulture);

    /// <summary>Whether it has a formula and no result. Only a formula that gives text may have an empty one.</summary>
    public bool IsUncalculated => HasFormula && (Value is null || (Value.Length == 0 && Type is not ("str" or "inlineStr")));

    /// <summary>The cells of a sheet, row by row. A row or a cell that does not give its place follows the one before.</summary>
    public static IEnumerable<SheetCell> All(WorkbookParts book, string part)
    {
        int row = -1, column = -1;
        string section = "";
        foreach (var xml in book.Elements(part))
        {
            section = xml.Depth == 1 ? xml.LocalName : section;
            if ((section, xml.LocalName) is ("sheetData", "row"))
            {
                int next = (WorkbookParts.Integer(xml.GetAttribute("r")) - 1) ?? (row + 1);
                (row, column) = next >= Math.Max(0, row) && next < int.MaxValue - 1
                    ? (next, -1)
                    : throw new InvalidDataException("The rows are out of order.");
            }
            else if ((section, xml.LocalName) is ("sheetData", "c") && row >= 0)
            {
                column = ColumnOf(xml.GetAttribute("r")) ?? (column + 1);
                var cell = column < MostColumns ? Read(xml, row, column) : throw new InvalidDataException("A column is too far.");
                if (cell.HasFormula || cell.Value is { Length: > 0 })
                {
                    yield return cell;
                }
            }
        }
    }

    /// <summary>The cell as the text of a table. An error, such as #N/A, has no value, and so is a gap.</summary>
    public string Spell(WorkbookParts book)
    {
        var format = (uint)Style < book.Formats.Length ? book.Formats[Style] : CellFormat.Number;
        return (Type, Value) switch
        {
            ("e", _) or (_, null or "") => "",
            ("s", _) => WorkbookParts.Integer(Value) is >= 0 and int index && index < book.Strings.Length
                ? book.Strings[index]
                : throw new InvalidDataException("A cell's text is absent."),
            ("b", _) => Value.Trim() is "1" or "true" ? "1" : "0",
            ("d", _) => format.Spell(Value),
            (null or "n", _) when double.TryParse(Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) =>
                format.Spell(number, book.CountsFrom1904),
            _ => Value,
        };
    }

    private static SheetCell Read(XmlReader xml, int row, int column)
    {
        var cell = new SheetCell(
            row, column, xml.GetAttribute("t"), WorkbookParts.Integer(xml.GetAttribute("s")) ?? 0, null, false);
        int depth = xml.Depth;
        for (bool hasContent = !xml.IsEmptyElement; hasContent && xml.Read() && xml.Depth > depth;)
        {
            cell = (xml.NodeType, xml.LocalName) switch
            {
                _ when xml.Depth > depth + 1 => cell,
                (XmlNodeType.Element, "f") => cell with { HasFormula = true },
                (XmlNodeType.Element, "v" or "is") => cell with { Value = WorkbookParts.RichText(xml) },
                _ => cell,
            };
        }

        return cell;
    }

    private static int? ColumnOf(string? name)
    {
        int number = 0;
        for (int i = 0; i < name?.Length && char.IsAsciiLetter(name[i]) && number <= MostColumns; i++)
        {
            number = (number * Letters) + (char.ToUpperInvariant(name[i]) - 'A') + 1;
        }

        return number > 0 ? number - 1 : null;
    }

    private static string ColumnName(int column) =>
        (column >= Letters ? ColumnName((column / Letters) - 1) : "") + (char)('A' + (column % Letters));
}
