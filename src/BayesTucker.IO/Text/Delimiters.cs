namespace BayesTucker.IO.Text;

/// <summary>Finds the character between a table's cells.</summary>
internal static class Delimiters
{
    /// <summary>A setting has one number, and a row of even a small landscape has more than this many.</summary>
    private const int FarMore = 4;

    /// <summary>In order of preference, since commas and blanks also occur within cells.</summary>
    private static readonly char[] Candidates = ['\t', ';', '|', ',', Row.Blanks];

    /// <summary>
    /// The delimiter that Excel's first line names, or else the one that yields the most numbers in rows of one width.
    /// </summary>
    public static char Find(string sample) =>
        sample.AsSpan().TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var named and not ('"' or '\r' or '\n'), ..]
        ? named
        : Candidates.Where(sample.Contains).DefaultIfEmpty(',').MaxBy(delimiter => Score(sample, delimiter));

    /// <summary>
    /// The commonest number of cells in a row, and of two equally common the later, since titles come first. An instrument may
    /// list more settings than it has rows of data, so a width that holds far more of the numbers wins over that.
    /// </summary>
    public static int Width(IEnumerable<Row> rows)
    {
        IGrouping<int, Row>[] widths = [.. rows.Reverse().GroupBy(row => row.Cells.Length)];
        if (widths.MaxBy(width => width.Count()) is not { } usual)
        {
            return 0;
        }

        var fullest = widths.Length == 1 ? usual : widths.Where(width => width.Count() > 2).MaxBy(NumbersIn) ?? usual;
        return fullest != usual && NumbersIn(fullest) > FarMore * NumbersIn(usual) ? fullest.Key : usual.Key;

        static int NumbersIn(IEnumerable<Row> rows) => rows.Sum(row => row.Cells.Count(Numbers.IsNumber));
    }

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
