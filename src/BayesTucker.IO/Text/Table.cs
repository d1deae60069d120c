using System.Collections.Concurrent;

namespace BayesTucker.IO.Text;

/// <summary>
/// The table in a text file: its delimiter, heading and columns, and its rows without the titles and totals around them.
/// </summary>
internal sealed class Table
{
    private static readonly HashSet<string> Totals =
        new(["total", "totals", "grand total", "sum"], StringComparer.OrdinalIgnoreCase);

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> TotalSpans =
        Totals.GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly char _delimiter;
    private readonly int _width, _firstLine;
    private readonly string[]? _heading;

    public Table(TextSource text, string sample, ReadOptions options)
    {
        (Text, _delimiter) = (text, options.Delimiter ?? Delimiters.Find(sample));
        Row[] all = [.. Row.Parse(new StringReader(sample), _delimiter, isSample: true)];
        _width = Delimiters.Width(
            all.Where(row => !row.IsMarked).ToArray() is { Length: > 1 } plain ? plain : all.Where(row => !IsRemark(row)));
        Row[] rows = [.. all.Where(row => !IsComment(row))];
        if (_width < (options.Shape is null ? 2 : 1))
        {
            throw new TensorFormatException(
                $"No table of two or more columns was found. Name its {OptionNames.Delimiter}, close any open quotation mark, " +
                $"or fold a single column with {OptionNames.Shape}.");
        }

        var head = new TableHead(rows, _width, mayOmitCorner: _delimiter is Row.Blanks or '\t', options.Header);
        (_heading, _firstLine, HasNumericHeading) = (head.Heading, rows[head.FirstRow].Line, head.IsNumeric);
        Notes.AddRange(head.Notes);
        Sample =
            [.. rows.Skip(head.FirstRow).Where(row => !IsHeading(row) && !IsTotal(row[0])).DefaultIfEmpty(rows[head.FirstRow])];

        // Empty columns between others may be a matrix's missing values, but those at the edges are only margins.
        var columns = Enumerable.Range(0, _width)
            .Select(c => new Column(c, TableWriter.Unguard(_heading?.ElementAtOrDefault(c) ?? ""), Sample));
        Columns = [.. columns.SkipWhile(IsMargin).Reverse().SkipWhile(IsMargin).Reverse()];
        Values = new ValueReader(options.DecimalMark, _delimiter);

        static bool IsMargin(Column column) => column.IsEmpty && column.Heading.Length == 0;
    }

    public TextSource Text { get; }

    /// <summary>The first rows of data.</summary>
    public Row[] Sample { get; }

    public Column[] Columns { get; }

    public bool HasHeading => _heading is not null;

    /// <summary>True if the heading is a matrix's axis, such as wavelengths.</summary>
    public bool HasNumericHeading { get; }

    public ValueReader Values { get; }

    /// <summary>What was assumed or left out.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Reads every row of data, each of which is checked to reach the last column that is needed.</summary>
    /// <param name="values">The positions of the values.</param>
    /// <param name="lastColumn">The position that every row must reach.</param>
    /// <param name="marksAreComments">True if no label can start with # or %.</param>
    /// <param name="start">Is called before each pass over the file, and gives the maker of its readers of keys.</param>
    public KeyedRows Read(int[] values, int lastColumn, bool marksAreComments, Func<Func<IKeyReader>> start)
    {
        ConcurrentBag<int> totals = [];
        var rows = Scan(keepsTotals: false);

        // A row called Total is a sum only if it is the last and the only one.
        if (totals.ToArray() is [int line] && !(rows.Lines is [.., int last] && last > line))
        {
            Notes.Add($"Left out the totals on line {line}.");
            return rows;
        }

        return totals.IsEmpty ? rows : Scan(keepsTotals: true);

        KeyedRows Scan(bool keepsTotals) => new RowScan(IsData(keepsTotals), start(), values, Values).Read(Text, _delimiter);

        Predicate<RowReader> IsData(bool keepsTotals) => row =>
        {
            if (row.Line < _firstLine || (row.IsMarked && (marksAreComments || IsComment(row.ToRow())))
                || (_heading is [var first, ..] && row[0].SequenceEqual(first) && IsHeading(row.ToRow())))
            {
                return false;
            }

            if (!keepsTotals && IsTotal(row[0]))
            {
                totals.Add(row.Line);
                return false;
            }

            Check(row, lastColumn);
            return true;
        };
    }

    /// <inheritdoc cref="TextSource.Label"/>
    public string Label(string cell) => Text.Label(cell);

    private static bool IsTotal(ReadOnlySpan<char> first) =>
        first.Length is > 2 and < 13 && TotalSpans.Contains(first.TrimEnd(':'));

    private static bool IsRemark(Row row) => row.IsMarked && (row[0].Length == 1 || char.IsWhiteSpace(row[0][1]));

    private bool IsComment(Row row) => row.IsMarked && (IsRemark(row) || row.Cells.Length != _width || 2 * row.Filled <= _width);

    /// <summary>Files that were joined repeat their heading.</summary>
    private bool IsHeading(Row row) => !HasNumericHeading && row.Cells.AsSpan().SequenceEqual(_heading);

    private void Check(RowReader row, int lastColumn)
    {
        int width = Columns[^1].Position + 1;
        bool spills = false;
        for (int c = Columns[0].Position > 0 ? 0 : width; c < row.Count; c++)
        {
            spills |= (c < Columns[0].Position || c >= width) && row[c].Length > 0;
        }

        if (row.Count <= lastColumn || spills)
        {
            throw row.Error($"the row has {row.Count} cells where the others have {width}. " +
                (spills ? "Quote any cell that holds the delimiter."
                    : "It is cut short, or is a remark that should start with #."));
        }
    }
}
