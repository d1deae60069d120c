namespace BayesTucker.IO.Text;

/// <summary>Finds the character between a table's cells.</summary>
internal static class Delimiters
{
    /// <summary>In order of preference, since commas and blanks also occur within cells.</summary>
    private static readonly char[] Candidates = ['\t', ';', '|', ',', Row.Blanks];

    /// <summary>
    /// The delimiter that Excel's first line names, or else the one that yields the most numbers in rows of one width.
    /// </summary>
    public static char Find(string sample) =>
        sample.AsSpan().TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var named and not ('"' or '\r' or '\n'), ..]
        ? named
        : Candidates.Where(sample.Contains).DefaultIfEmpty(',').MaxBy(delimiter => Score(sample, delimiter));

    /// <summary>The commonest number of cells in a row, and of two equally common the later, since titles come first.</summary>
    public static int Width(IEnumerable<Row> rows) =>
        rows.Reverse().CountBy(row => row.Cells.Length).DefaultIfEmpty().MaxBy(width => width.Value).Key;

    private static int Score(string sample, char delimiter)
    {
        Row[] rows = [.. Row.Parse(new StringReader(sample), delimiter, isSample: true)
            .Where(row => !row.IsMarked || Numbers.IsValue(row.Cells[^1])).Take(300)];
        int width = Width(rows);
        bool hasTabs = sample.Contains('\t');
        return width < 2 ? -1 : rows.Where(row => row.Cells.Length == width && (delimiter != Row.Blanks || SplitsCleanly(row)))
            .Sum(row => row.Cells.Take(100).Count(Numbers.IsValue));

        // The blanks in a label such as "site 1" are no delimiters where the file has others.
        bool SplitsCleanly(Row row) =>
            !row.Cells.Any(cell => (hasTabs || cell.AsSpan().ContainsAny(",;|")) && Numbers.IsText(cell));
    }
}
