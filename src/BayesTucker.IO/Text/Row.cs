using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace BayesTucker.IO.Text;

/// <summary>A row of a text file that is not blank.</summary>
/// <param name="Line">The line on which it ends, counted from 1.</param>
/// <param name="Cells">Its cells, unquoted and trimmed.</param>
/// <param name="IsMarked">True if it starts with an unquoted # or %, as a comment does, but also a label such as #1.</param>
internal readonly record struct Row(int Line, string[] Cells, bool IsMarked)
{
    /// <summary>The delimiter that stands for any run of spaces and tabs.</summary>
    public const char Blanks = ' ';

    /// <summary>A delimiter that no text holds, so that each line is one cell.</summary>
    public const char WholeLine = '\x01';

    /// <summary>How many cells are not empty.</summary>
    public int Filled => Cells.Count(cell => cell.Length > 0);

    /// <summary>A cell, or an empty one past the row's end.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>Splits text into rows, by the rules of RFC 4180.</summary>
    /// <param name="text">The text, which is disposed of at the end.</param>
    /// <param name="delimiter">The character between cells.</param>
    /// <param name="isSample">
    /// True to let an open quotation mark pass, since the text is cut off or the delimiter is a guess.
    /// </param>
    public static IEnumerable<Row> Parse(TextReader text, char delimiter, bool isSample = false)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter.ToString(),
            BadDataFound = null,
            MaxFieldSize = Limits.LineLength,
            BufferSize = 1 << 16,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = delimiter == Blanks ? [] : [' '],
        };
        using var parser = new CsvParser(text, configuration);
        for (int before = 0; Advance(parser); before = parser.RawRow)
        {
            if (!isSample && parser.RawRow > before + 1 && HasSwallowedLines(parser.RawRecord))
            {
                throw new TensorFormatException($"Line {before + 1}: a quotation mark is not closed. Close or remove it.");
            }

            string[] cells = parser.Record!;
            for (int i = 0; i < cells.Length; i++)
            {
                cells[i] = cells[i].Trim();
            }

            if (delimiter == Blanks && Array.Exists(cells, cell => cell.Length == 0 || cell.Contains('\t')))
            {
                cells = [.. cells.SelectMany(cell => cell.Split('\t', StringSplitOptions.RemoveEmptyEntries))];
            }

            if (Array.Exists(cells, cell => cell.Length > 0))
            {
                yield return new Row(parser.RawRow, cells, cells[0] is ['#' or '%', ..] && parser.RawRecord is not ['"', ..]);
            }
        }
    }

    /// <summary>A cell, cut to fit in a message.</summary>
    public static string Quote(string cell) =>
        $"\"{string.Concat(cell.Take(40).Select(c => char.IsControl(c) ? ' ' : c))}{(cell.Length > 40 ? "…" : "")}\"";

    public TensorFormatException Error(string problem) => new($"Line {Line}: {problem}");

    private static bool HasSwallowedLines(ReadOnlySpan<char> record) =>
        record.Trim().ContainsAny('\r', '\n') && (record.Count('"') % 2 == 1 || record.TrimStart().StartsWith("# "));

    private static bool Advance(CsvParser parser)
    {
        try
        {
            return parser.Read();
        }
        catch (CsvHelperException error)
        {
            throw new TensorFormatException(
                $"Line {parser.RawRow}: a quotation mark on or before this line is never closed.", error);
        }
    }
}
