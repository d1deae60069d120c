namespace BayesTucker.IO.Text;

/// <summary>A row of a text file that is not blank.</summary>
/// <param name="Line">The line on which it ends, counted from 1.</param>
/// <param name="Cells">Its cells, unquoted and trimmed.</param>
/// <param name="IsMarked">True if it starts with an unquoted # or %, as a comment does, but also a label such as #1.</param>
internal sealed record Row(int Line, string[] Cells, bool IsMarked)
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
    /// <param name="text">The text.</param>
    /// <param name="delimiter">The character between cells.</param>
    /// <param name="isSample">
    /// True to let an open quotation mark pass, since the text is cut off or the delimiter is a guess.
    /// </param>
    public static IEnumerable<Row> Parse(TextReader text, char delimiter, bool isSample = false)
    {
        var (blocks, rows) = (new TextBlocks(text, delimiter), new RowReader(delimiter, isSample));
        for (char[] buffer = []; blocks.Next(ref buffer, rows);)
        {
            while (rows.Next())
            {
                yield return rows.ToRow();
            }
        }
    }

    /// <summary>A cell, cut to fit in a message.</summary>
    public static string Quote(string cell) =>
        $"\"{string.Concat(cell.Take(40).Select(c => char.IsControl(c) ? ' ' : c))}{(cell.Length > 40 ? "…" : "")}\"";

    public TensorFormatException Error(string problem) => new($"Line {Line}: {problem}");
}
