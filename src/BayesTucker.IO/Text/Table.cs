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

    private readonly int _width;
    private readonly string[]? _heading;
    private readonly TimedHead? _timed;
    private readonly bool _keepsNames;

    /// <summary>The rows above the data, which come again where files were joined.</summary>
    private readonly Row[] _head;

    public Table(TextSource text, string sample, ReadOptions options)
    {
        (Text, Delimiter) = (text, options.Delimiter ?? Delimiters.Find(sample));
        Row[] all = [.. Row.Parse(new StringReader(sample), Delimiter, isSample: true)];
        _width = Delimiters.Width(
            all.Where(row => !row.IsMarked).ToArray() is { Length: > 1 } plain ? plain : all.Where(row => !IsRemark(row)));
        if (_width < (options.Shape is null ? 2 : 1))
        {
            throw new TensorFormatException(
                $"No table of two or more columns was found. Name its {OptionNames.Delimiter}, pass over a preamble with " +
                $"{OptionNames.Skip}, close any open quotation mark, or fold a single column with {OptionNames.Shape}.");
        }

        Row[] rows = [.. all.Where(row => !IsComment(row))];
        var head = new TableHead(rows, [.. all.Where(IsComment)], _width, Delimiter, options);
        (_heading, _timed, _head, _keepsNames) = (head.Heading, head.Timed, rows[..head.FirstRow], options.RowLabels == true);
        (HeadingLine, FirstLine, HasNumericHeading) = (head.HeadingLine, rows[head.FirstRow].Line, head.IsNumeric);
        IsWhollySampled = TextSource.IsWhole(sample);
        Notes.AddRange(head.Notes);
        Sample = [.. head.Rows.Where((row, r) => r >= head.FirstRow && !IsHeading(rows[r]) && !IsTotal(row[0]) && !IsAside(row))
            .DefaultIfEmpty(head.Rows[head.FirstRow])];

        // A logger may end a row early if it has no event to record. Empty columns at the edges are only margins.
        int named = _timed is null ? 0 : Array.FindLastIndex(_heading ?? [], cell => cell.Length > 0) + 1;
        var columns = Enumerable.Range(0, Math.Max(_width, named))
            .Select(c => new Column(c, TableWriter.Unguard(_heading?.ElementAtOrDefault(c) ?? ""), Sample));
        Columns = [.. columns.SkipWhile(IsMargin).Reverse().SkipWhile(IsMargin).Reverse()];
        Values = new ValueReader(options, Delimiter, FirstLine + (_timed is null ? Limits.TitleRows : 0));
        if (Columns is [])
        {
            throw new TensorFormatException("The table has no rows of data.");
        }

        static bool IsMargin(Column column) => column.IsEmpty && column.Heading.Length == 0;
    }

    public TextSource Text { get; }

    public char Delimiter { get; }

    public int? HeadingLine { get; }

    /// <summary>The line of the first row of data.</summary>
    public int FirstLine { get; }

    /// <summary>The first rows of data.</summary>
    public Row[] Sample { get; }

    public Column[] Columns { get; }

    public bool HasHeading => _heading is not null;

    /// <summary>True if the heading is a matrix's axis, such as wavelengths.</summary>
    public bool HasNumericHeading { get; }

    /// <summary>True if the first row of data has a time, and so is surely no heading.</summary>
    public bool StartsWithTime => _timed?.HasTime(Sample[0]) == true;

    /// <summary>True if the file has no rows beyond the <see cref="Sample"/>.</summary>
    public bool IsWhollySampled { get; }

    public ValueReader Values { get; }

    /// <summary>What was assumed or left out.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Whether the usual row is long enough to have a cell in a column, or some row has a number there.</summary>
    public bool Reaches(Column column) => column.Position < _width || column.Values.Length > 0;

    /// <summary>Reads every row of data, each of which is checked to reach the last column that is needed.</summary>
    /// <param name="values">The positions of the values.</param>
    /// <param name="lastColumn">The position that every row must reach.</param>
    /// <param name="marksAreComments">True if no label can start with # or %.</param>
    /// <param name="start">Is called before each pass over the file, and gives the maker of its readers of keys.</param>
    public KeyedRows Read(int[] values, int lastColumn, bool marksAreComments, Func<Func<IKeyReader>> start)
    {
        ConcurrentBag<int> totals = [], asides = [];
        var rows = Scan(keepsTotals: false, legendFrom: 0);

        // A row called Total is a sum only if it is the last and the only one. A legend stands below all data, and apart from
        // it unless times show which rows are data.
        int last = rows.Lines.LastOrDefault(), end = _timed is null && asides.Contains(last + 1) ? int.MaxValue : last + 1;
        bool isSum = totals.ToArray() is [int line] && line > last;
        int[] legend = [.. asides.Where(aside => aside >= end).Order()];
        string[] notes =
        [
            .. isSum ? [$"Left out the totals on line {totals.Single()}."] : Array.Empty<string>(),
            .. legend.Take(1).Select(first => $"Left out what stands below the data, from line {first} on."),
        ];
        Notes.AddRange(notes.Except(Notes).ToArray());
        return (isSum || totals.IsEmpty) && legend.Length == asides.Count ? rows : Scan(keepsTotals: !isSum, legendFrom: end);

        KeyedRows Scan(bool keepsTotals, int legendFrom) =>
            new RowScan(row => IsData(row, keepsTotals, legendFrom), start(), values, Values).Read(Text, Delimiter);

        bool IsData(RowReader row, bool keepsTotals, int legendFrom)
        {
            if (row.IsMarked && row.Line > FirstLine)
            {
                RefuseOtherCommentHeading(row.ToRow());
            }

            if (row.Line < FirstLine || (row.IsMarked && (marksAreComments || IsComment(row.ToRow())))
                || (_heading is [var first, ..] && row[0].SequenceEqual(first)
                    && row[1].SequenceEqual(_heading.ElementAtOrDefault(1))
                    && IsHeading(row.ToRow())))
            {
                return false;
            }

            if (!keepsTotals && IsTotal(row[0]))
            {
                totals.Add(row.Line);
                return false;
            }

            bool isPlain = row.Count >= _width && (_timed is null
                || (row is { Filled: > 1, IsMarked: false } && row[_timed.Position] is [>= '0' and <= '9', _, _, _, ..]));
            bool hasWord = _timed is null && values is [int value, ..] && row[value] is [> '9', ..] && !Numbers.IsGap(row[value]);
            if ((!isPlain || hasWord) && row.ToRow() is var whole)
            {
                if (_timed is not null && (whole.IsMarked || RepeatsHead(whole)) && IsAside(whole))
                {
                    return false;
                }

                if (row.Line >= legendFrom && IsAside(whole))
                {
                    asides.Add(row.Line);
                    return false;
                }

                RefuseOtherHeading(whole, values);
            }

            Check(row, lastColumn);
            return true;
        }
    }

    /// <inheritdoc cref="TextSource.Label"/>
    public string Label(string cell) => Text.Label(cell);

    private static bool IsTotal(ReadOnlySpan<char> first) =>
        first.Length is > 2 and < 13 && TotalSpans.Contains(first.TrimEnd(':'));

    private static bool IsRemark(Row row) => row.IsMarked && (row[0].Length == 1 || char.IsWhiteSpace(row[0][1]));

    private bool IsComment(Row row) => row.IsMarked && (IsRemark(row) || row.Cells.Length != _width || 2 * row.Filled <= _width);

    /// <summary>Files that were joined repeat their heading.</summary>
    private bool IsHeading(Row row) => !HasNumericHeading && row.Cells.AsSpan().SequenceEqual(_heading);

    private bool RepeatsHead(Row row) => _head.Any(other => other.Cells.AsSpan().SequenceEqual(row.Cells));

    /// <summary>
    /// Whether a row may belong to a legend: it has no time where the others have one, or is short and all words.
    /// </summary>
    private bool IsAside(Row row) => _timed is not null && !_keepsNames
        ? _timed.IsAside(row) || (RepeatsHead(row) && !_timed.HasTime(row))
        : row.Cells.Length < _width && !row.Cells.Any(Numbers.IsValue);

    private static TensorFormatException OtherHeading(Row row, int line, string[] cells)
    {
        int c = row.Cells.Zip(cells).TakeWhile(pair => pair.First == pair.Second).Count();
        return row.Error(
            $"this is a second heading, and it differs from line {line}: column {c} has {Row.Quote(row[c])} in place of " +
            $"{Row.Quote(cells.ElementAtOrDefault(c) ?? "")}. The rows below it may hold other columns or units. Split the " +
            "file here, or give both parts the same columns and units.");
    }

    /// <summary>Refuses a row among the data that starts as a row above them does, or has most of its words.</summary>
    private void RefuseOtherHeading(Row row, int[] values)
    {
        if (_timed is null ? values.Any(c => Numbers.IsValue(row[c])) : _timed.HasTime(row))
        {
            return;
        }

        var like = _head.Where(other => !other.Cells.AsSpan().SequenceEqual(row.Cells)
            && (2 * Shared(other) > row.Filled || (Numbers.IsText(row[0]) && other[0] == row[0]))).MaxBy(Shared);
        if (like is not null && row.Filled > 1)
        {
            throw OtherHeading(row, like.Line, like.Cells);
        }

        int Shared(Row other) => row.Cells.Intersect(other.Cells).Count(Numbers.IsText);
    }

    /// <summary>The same where the heading is a comment, and so would be passed over.</summary>
    private void RefuseOtherCommentHeading(Row comment)
    {
        var row = comment[0] == _heading?[0] ? comment : TableHead.Unmarked(comment, _width);
        if (_heading is [[_, ..] first, ..] && row[0] == first && row.Cells.Length == _heading.Length && !IsHeading(row)
            && 2 * row.Cells.Intersect(_heading).Count() > _heading.Length)
        {
            throw OtherHeading(row, HeadingLine!.Value, _heading);
        }
    }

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
            var whole = row.ToRow();
            bool mayBeTitle = row.Line < FirstLine + Limits.TitleRows && (_timed is null || !HasHeading || _timed.IsAside(whole));
            throw row.Error($"the row has {row.Count} cells where the others have {width}. " +
                (spills ? "Quote any cell that holds the delimiter."
                    : !whole.Cells.Any(cell => cell is [>= '0' and <= '9' or '-', ..])
                        ? "It is cut short, or is a remark that should start with #."
                    : Delimiter == Row.Blanks
                        ? "It is cut short, or has an empty cell, whose place blanks cannot show. Write NA in each empty cell."
                    : "It is cut short. Remove it if the file was cut off, or else add a delimiter for each empty cell.") +
                (mayBeTitle ? $" If the table starts further down, give {OptionNames.Skip}." : ""));
        }
    }
}
