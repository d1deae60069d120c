namespace BayesTucker.IO.Text;

/// <summary>
/// The table in a text file: its delimiter, heading and columns, and its rows without the titles and totals around them.
/// </summary>
internal sealed class Table
{
    private static readonly HashSet<string> Totals =
        new(["total", "totals", "grand total", "sum"], StringComparer.OrdinalIgnoreCase);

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

        var head = new TableHead(rows, _width, mayOmitCorner: _delimiter is Row.Blanks or '\t');
        (_heading, _firstLine, HasNumericHeading) = (head.Heading, rows[head.FirstRow].Line, head.IsNumeric);
        Notes.AddRange(head.Notes);
        Sample = [.. rows.Skip(head.FirstRow).Where(row => !IsHeading(row) && !IsTotal(row)).DefaultIfEmpty(rows[head.FirstRow])];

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

    /// <summary>Every row of data, each of which is checked to reach the last column that is needed.</summary>
    public IEnumerable<Row> Rows(int lastColumn, bool marksAreComments = false)
    {
        using var reader = Text.Open();
        Row? total = null;
        int totals = 0;
        foreach (var row in Row.Parse(reader, _delimiter))
        {
            if (row.Line < _firstLine || (marksAreComments ? row.IsMarked : IsComment(row)) || IsHeading(row))
            {
                continue;
            }

            // A row called Total is a sum only if it is the last and the only one.
            if (total is { } held)
            {
                yield return Checked(held, lastColumn);
            }

            total = IsTotal(row) && totals++ == 0 ? row : null;
            if (total is null)
            {
                yield return Checked(row, lastColumn);
            }
        }

        if (total is { } last)
        {
            Notes.Add($"Left out the totals on line {last.Line}.");
        }
    }

    /// <inheritdoc cref="TextSource.Label"/>
    public string Label(string cell) => Text.Label(cell);

    private static bool IsTotal(Row row) => row[0].Length is > 2 and < 13 && Totals.Contains(row[0].TrimEnd(':'));

    private static bool IsRemark(Row row) => row.IsMarked && (row[0].Length == 1 || char.IsWhiteSpace(row[0][1]));

    private bool IsComment(Row row) => row.IsMarked && (IsRemark(row) || row.Cells.Length != _width || 2 * row.Filled <= _width);

    /// <summary>Files that were joined repeat their heading.</summary>
    private bool IsHeading(Row row) => !HasNumericHeading && row.Cells.AsSpan().SequenceEqual(_heading);

    private Row Checked(Row row, int lastColumn)
    {
        int width = Columns[^1].Position + 1;
        bool spills = false;
        for (int c = 0; c < row.Cells.Length; c++)
        {
            spills |= (c < Columns[0].Position || c >= width) && row.Cells[c].Length > 0;
        }

        return row.Cells.Length > lastColumn && !spills ? row : throw row.Error(
            $"the row has {row.Cells.Length} cells where the others have {width}. " +
            (spills ? "Quote any cell that holds the delimiter." : "It is cut short, or is a remark that should start with #."));
    }
}
