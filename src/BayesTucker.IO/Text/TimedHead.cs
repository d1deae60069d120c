namespace BayesTucker.IO.Text;

/// <summary>
/// Finds the heading and the first row of data in a table that has a column of times. A row with a time is a reading, and one
/// without is not, so any number of titles, settings, units and types can be told from the data.
/// </summary>
internal sealed class TimedHead
{
    private readonly Row[] _rows;
    private readonly Column[] _columns;
    private readonly int _width;
    private readonly Predicate<string> _isTime;

    private TimedHead(Row[] rows, Column[] columns, int width, int position, Predicate<string> isTime) =>
        (_rows, _columns, _width, Position, _isTime) = (rows, columns, width, position, isTime);

    /// <summary>The position of the first column of times.</summary>
    public int Position { get; }

    /// <summary>Null if no column holds times.</summary>
    /// <param name="rows">The first rows of the file, without comments.</param>
    /// <param name="columns">The columns that are not empty, as the last of those rows show them.</param>
    /// <param name="width">The number of cells in a row of data.</param>
    /// <param name="format">The spelling of times that the user gave.</param>
    public static TimedHead? Of(Row[] rows, Column[] columns, int width, string? format)
    {
        var given = format is null ? null : StampStyle.Named(format);
        foreach (var (c, column) in columns.Take(Limits.Modes).Index())
        {
            // Numbers such as years and serial dates may be times only by a word that stands somewhere above them.
            string? word = column.IsNumeric ? rows.Take(Limits.TitleRows).Select(row => row[column.Position])
                .FirstOrDefault(cell => Numbers.IsText(cell) && Headings.TimeRank(cell) == 2) : null;
            bool areYears = (c + 1 < columns.Length && TimeColumns.AreYears(column, columns[c + 1]))
                || (Headings.Names(word ?? "", TimePart.Year) && column.Repeats && column.Cells.All(TimeColumns.IsYear));
            Predicate<string>? isTime = given?.Pattern is not null && given.Suits(column) ? given.Matches
                : StampStyle.Of(word is null ? column : column.Called(word)) is { } style ? style.IsLikely
                : areYears ? TimeColumns.IsYear
                : null;
            if (isTime is not null && rows.Any(row => isTime(row[column.Position])))
            {
                return new(rows, columns, width, column.Position, isTime);
            }
        }

        return null;
    }

    public bool HasTime(Row row) => _isTime(row[Position]);

    /// <summary>Whether a row among the data has something in place of its time that is not even a mistyped one.</summary>
    public bool IsAside(Row row)
    {
        string cell = row[Position];
        if (!cell.Any(char.IsAsciiDigit))
        {
            return cell.Length > 0 || !row.Cells.Any(Numbers.IsNumber);
        }

        // A time that was cut short has at most the letters T and Z.
        bool isProse = cell.Count(char.IsLetter) > (char.IsAsciiDigit(cell[0]) ? 2 : 0);
        return isProse && (row.IsMarked || row.Filled == 1 || !Fits(row)) && !HasTime(row);
    }

    /// <summary>The heading, which may be one of the comments, and the place of the first row of data.</summary>
    /// <param name="comments">The comments, without their marks.</param>
    /// <param name="options">What the user said of the heading and of the first column.</param>
    public (Row? Heading, int FirstRow) Find(IEnumerable<Row> comments, ReadOptions options)
    {
        int data = Array.FindIndex(_rows, IsReading) is >= 0 and int sure ? sure : Array.FindIndex(_rows, HasTime);
        Row[] choices =
        [
            .. _rows.Take(Math.Min(data, Limits.TitleRows)).Where((row, r) => MayHead(row, isLast: r == data - 1)),
            .. comments.Where(row => row.Line < _rows[data].Line && Headings.TimeRank(row[Position]) > 0 && Covers(row)
                && !Spills(row) && !row.Cells.Any(Numbers.IsNumber)),
        ];
        if (options.Header != false && choices.Length > 0)
        {
            // Of equals the first is taken, since units and types follow the names, unless blank lines set it apart.
            var heading = choices is [var only] ? only : choices.MaxBy(row => (
                Covers(row), Headings.TimeRank(row[Position]), !Spills(row), !row.IsMarked, !row.Cells.Any(Numbers.IsNumber),
                row.Line - _rows.TakeWhile(other => other.Line < row.Line).Count()))!;
            return (heading, Array.FindIndex(_rows, row => row.Line > heading.Line && !IsAboveData(row, options)));
        }

        while (data > 0 && _rows[data - 1] is var above && Fits(above) && !Spills(above)
            && (above[Position] is [] or [>= '0' and <= '9', ..] || HasTime(above)
                || (options.Header == false && IsMostlyNumbers(above))))
        {
            data--;
        }

        return (null, data);
    }

    private IEnumerable<string> NumericCells(Row row) =>
        _columns.Where(column => column.IsNumeric && column.Position != Position).Select(column => row[column.Position]);

    private bool Fits(Row row) => row.Cells.Length > _columns[^1].Position;

    private bool Covers(Row row) => _columns.Skip(1).All(column => row[column.Position].Length > 0) && Fits(row);

    private bool Spills(Row row) => row.Cells.Skip(_width).Any(cell => cell.Length > 0);

    private bool IsMostlyNumbers(Row row) =>
        NumericCells(row).Count(Numbers.IsNumber) >= Math.Max(1, NumericCells(row).Count(Numbers.IsText));

    /// <summary>A setting such as "Start,2024-01-31" has a time too, but no numbers where the readings have them.</summary>
    private bool IsReading(Row row) => HasTime(row) && Fits(row) && IsMostlyNumbers(row);

    /// <summary>Words above the columns, or numbers such as those of sensors if they stand right above the data.</summary>
    private bool MayHead(Row row, bool isLast)
    {
        string corner = row[Position];
        if (corner is [>= '0' and <= '9', ..] || HasTime(row) || row.Filled < Math.Min(2, _columns.Length - 1))
        {
            return false;
        }

        return Headings.TimeRank(corner) > 0 && Fits(row) ? 2 * row.Filled > _columns.Length
            : Covers(row) && (IsMostlyNumbers(row)
                ? isLast && !Spills(row) && (corner.Length > 0 || AreCodes(row))
                : !Spills(row) || !row.Cells.Any(Numbers.IsNumber));
    }

    private bool AreCodes(Row row) => NumericCells(row).ToArray() is var cells && cells.Distinct().Count() == cells.Length
        && (cells.All(cell => cell.All(char.IsAsciiDigit)) || TableHead.IsOrdered(TableHead.Steps(cells)));

    /// <summary>
    /// Units and types hold no number. A row that has some, such as heights, is known by the word in its corner.
    /// </summary>
    private bool IsAboveData(Row row, ReadOptions options) => !HasTime(row)
        && (!NumericCells(row).Any(Numbers.IsNumber) ? !Numbers.IsNumber(row[Position])
            : options.RowLabels != true && IsAside(row));
}
