namespace BayesTucker.IO.Text;

/// <summary>Tells a table's titles, heading and units from its first row of data.</summary>
internal sealed class TableHead
{
    /// <summary>Nine numbers are in order by chance once in 181,440 times.</summary>
    private const int LongRun = 8;

    private readonly Column[] _columns;

    /// <param name="written">The first rows of the file, without comments.</param>
    /// <param name="comments">The comments among them.</param>
    /// <param name="width">The number of cells in a row of data.</param>
    /// <param name="delimiter">The character between cells.</param>
    /// <param name="options">What the user said of the heading, the times and the words for a gap.</param>
    public TableHead(Row[] written, Row[] comments, int width, char delimiter, ReadOptions options)
    {
        HashSet<string> gaps = new(options.MissingWords ?? [], StringComparer.OrdinalIgnoreCase);
        var rows = Rows = gaps.Count == 0 ? written : Array.ConvertAll(
            written, row => row with { Cells = Array.ConvertAll(row.Cells, cell => gaps.Contains(cell) ? "NaN" : cell) });
        Row[] body = [.. rows.Where(row => row.Cells.Length == width && row.Cells.Any(Numbers.IsValue)).TakeLast(200)];
        _columns = [.. Enumerable.Range(0, width).Select(c => new Column(c, "", body[(body.Length / 2)..]))
            .Where(column => !column.IsEmpty)];
        if (body.Length == 0)
        {
            throw new TensorFormatException("The table has no rows of data: no row holds a number. " +
                (rows.LastOrDefault()?.Cells.LastOrDefault(Numbers.HasUnit) is { } reading
                    ? $"Cells such as {Row.Quote(reading)} have a unit. {Numbers.UnitAdvice}"
                    : $"Keep units out of the values, or pass over a long preamble with {OptionNames.Skip}."));
        }

        Row[] unmarked = [.. comments.Select(comment => Unmarked(comment, width))];
        Timed = TimedHead.Of(rows, _columns, width, options.TimeFormat);
        var (heading, first) =
            Timed?.Find(unmarked, options) ?? Find(Array.IndexOf(rows, body[0]), unmarked, width, options.Header);
        if (heading is null && Timed is not null && first > 0 && IsFull(rows[first - 1]) && IsMisfit(rows[first - 1], width))
        {
            first--;
        }

        if (heading is null && IsMisfit(rows[first], width))
        {
            heading = Mended(rows[first++], body, delimiter);
        }
        else if (heading is null && options.Header == true && IsReading(first))
        {
            Notes.Add($"Line {rows[first].Line} holds readings, so it was not taken for a heading.");
        }
        else if (heading is null && options.Header == true)
        {
            heading = rows[first++];
        }

        FirstRow = first < rows.Length ? first : throw new TensorFormatException("The table has a heading, but no rows of data.");
        if (heading is { } found)
        {
            int place = Array.FindIndex(rows, row => row == found);
            (Heading, HeadingLine) = (place < 0 ? found.Cells : written[place].Cells, found.Line);
            IsNumeric = !IsHeading(found) && found.Cells.Any(Numbers.IsNumber);
        }

        int[] skipped = [.. rows.Take(first).Select(row => row.Line).Where(line => line != HeadingLine)];
        Notes.AddRange(
            skipped is [] ? [] : [$"Left out titles or units above the data, on line {string.Join(", ", skipped.Take(20))}."]);
    }

    /// <summary>The first rows of the file, in which the user's words for a gap are spelt as any gap.</summary>
    public Row[] Rows { get; }

    public string[]? Heading { get; }

    public int? HeadingLine { get; }

    /// <summary>True if the heading is made of numbers.</summary>
    public bool IsNumeric { get; }

    /// <summary>The place of the first row of data among the rows.</summary>
    public int FirstRow { get; }

    /// <summary>Knows the rows of data by their times, if they have any.</summary>
    public TimedHead? Timed { get; }

    public List<string> Notes { get; } = [];

    /// <summary>
    /// A comment as the heading that it may be. A mark that is a cell of its own heads a column of row numbers.
    /// </summary>
    public static Row Unmarked(Row comment, int width) => comment with
    {
        Cells = comment[0].Length > 1 ? [comment[0][1..].Trim(), .. comment.Cells[1..]]
            : comment.Cells.Length > width ? comment.Cells[1..] : comment.Cells,
    };

    private static bool IsMisfit(Row row, int width) => row.Cells.Length != width && row.Cells.All(Numbers.IsText);

    private bool IsFull(Row row) => row.Filled > 1 && row.Filled >= _columns.Length - 1;

    /// <summary>The heading and the place of the first row of data, in a table without times.</summary>
    private (Row? Heading, int FirstRow) Find(int fallback, Row[] comments, int width, bool? hasHeading)
    {
        int data = Array.FindIndex(Rows, IsData) is >= 0 and int found ? found : fallback;
        int heading = Enumerable.Range(0, hasHeading == false ? 0 : Math.Min(data + 1, Limits.TitleRows))
            .Where(r => IsHeading(Rows[r])).OrderBy(r => Rows[r].Cells.Skip(width).Any(cell => cell.Length > 0))
            .FirstOrDefault(-1);
        bool isAxis = heading < 0 && hasHeading != false && IsAxis(data);
        int full = Array.FindIndex(Rows, 0, data + 1, row => row == Rows[data] || IsFull(row));
        if (heading < 0 && hasHeading == true && !isAxis && !NumericHeading.IsLikely(Rows[data..], _columns))
        {
            // The heading that the user means is a comment, or has too few cells, if words stand above what looks like data.
            Row[] above = [.. comments.Where(
                row => row.Line < Rows[data].Line && row.Cells.Length == width && row.Cells.All(Numbers.IsText))];
            if (above.Length > 0 || IsMisfit(Rows[full], width) || IsReading(data))
            {
                return (above is [.., var last] ? last : null, full);
            }
        }

        if (heading < 0 && !isAxis && hasHeading != true)
        {
            return (null, full);
        }

        bool isNumeric = heading < 0;
        heading = isNumeric ? data : heading;
        int first = heading + (heading + 2 < Rows.Length && IsUnits(Rows[heading + 1]) ? 2 : 1);
        while (isNumeric && first + 1 < Rows.Length && IsInstrumentNote(Rows[first]))
        {
            first++;
        }

        return (Rows[heading], first);
    }

    /// <summary>
    /// A heading that is one cell short lacks that above the row names, as R writes it, or has one name for a date and the clock
    /// that a blank parts from it.
    /// </summary>
    private Row Mended(Row heading, Row[] body, char delimiter)
    {
        int width = body[0].Cells.Length, clock = Timed?.Position + 1 ?? width;
        int? absent = heading.Cells.Length != width - 1 ? null
            : delimiter == Row.Blanks && Clocks.IsClock(body[0][clock]) ? clock
            : delimiter is Row.Blanks or '\t' && body.DistinctBy(row => row[0]).Count() == body.Length ? 0
            : null;
        return absent is { } place
            ? heading with { Cells = [.. heading.Cells[..place], "", .. heading.Cells[place..]] }
            : throw heading.Error(
                $"the heading has {heading.Cells.Length} cells where the rows have {width}. Quote any cell that holds the " +
                $"delimiter, or pass over the line with {OptionNames.Skip} if it is a title.");
    }

    /// <summary>Whether a row is surely data: it has a time, or labels that recur.</summary>
    private bool IsReading(int r) => Timed?.HasTime(Rows[r]) ?? HasKnownLabels(Rows[r]);

    /// <summary>Mostly numbers, or a full row that has one: more than a line such as "Year,2024" has.</summary>
    private bool IsData(Row row) =>
        row.Cells.Count(Numbers.IsNumber) is var numbers
            && ((numbers > 1 && 2 * numbers > row.Filled) || (numbers > 0 && row.Filled >= _columns.Length));

    private bool IsHeading(Row row)
    {
        Column[] numeric = [.. _columns.Where(column => column.IsNumeric && row[column.Position].Length > 0)];
        return _columns.Skip(1).All(column => row[column.Position].Length > 0) && (row.Filled > 1 || _columns.Length < 3)
            && 2 * numeric.Count(column => Numbers.IsText(row[column.Position])) > numeric.Length && !HasKnownLabels(row);
    }

    private bool IsUnits(Row row) =>
        !row.Cells.Any(Numbers.IsNumber) && !HasKnownLabels(row)
        && _columns.Any(column => column.IsNumeric ? Numbers.IsText(row[column.Position]) : row[column.Position].Length == 0)
        && _columns.All(column => column.IsNumeric || !row[column.Position].Any(char.IsAsciiDigit));

    /// <summary>Words and no number, above a column of wavelengths, as an Aqualog writes below its heading.</summary>
    private bool IsInstrumentNote(Row row) =>
        _columns[0].IsNumeric && Numbers.IsText(row[_columns[0].Position]) && !row.Cells.Any(Numbers.IsNumber);

    /// <summary>Whether a row's labels recur beside numbers, which shows that it is data with a bad value.</summary>
    private bool HasKnownLabels(Row row)
    {
        int[] labels = [.. _columns.Where(column => !column.IsNumeric).Take(Limits.Modes).Select(column => column.Position)];
        int known = labels.Count(
            c => Numbers.IsText(row[c]) && Rows.Any(other => other.Line != row.Line && other[c] == row[c] && IsData(other)));
        return known > 0 && 2 * known >= labels.Length;
    }

    /// <summary>
    /// Whether a row is a matrix's axis: a corner that is no value, and then numbers too orderly to be measurements.
    /// </summary>
    private bool IsAxis(int r)
    {
        var (row, first) = (Rows[r], _columns[0]);
        string corner = row[first.Position];
        if (r + 1 == Rows.Length || Numbers.IsNumber(corner) || HasKnownLabels(row))
        {
            return false;
        }

        Row[] body = [.. Rows.Skip(r + 1).SkipWhile(other => first.IsNumeric && !other.Cells.Any(Numbers.IsNumber))];
        double[] across = Across(row), below = body is [] ? [] : Across(body[0]);
        double[] down = Steps(body.Select(other => other[first.Position]));

        // R writes NA in the corner, but a matrix may also just start with a gap.
        return IsOrdered(across) && (!Numbers.IsValue(corner) || IsOrdered(down)) && (
            (IsEven(across) && !IsEven(below))
            || (across.Length >= LongRun && !IsOrdered(below))
            || (first.IsNumeric ? IsOrdered(down) && (IsEven(down) || down.Length >= LongRun) : corner.Length == 0));

        double[] Across(Row cells) => Steps(_columns.Skip(1).Select(column => cells[column.Position]));
    }

    public static bool IsOrdered(double[] steps) =>
        steps.Length > 0 && (steps.All(step => step > 0) || steps.All(step => step < 0));

    public static bool IsEven(double[] steps) =>
        steps.Length > 1 && steps.All(step => Math.Abs(step - steps[0]) <= 0.01 * Math.Abs(steps[0]));

    public static double[] Steps(IEnumerable<string> cells)
    {
        double[] numbers = [.. cells.Select(cell => Numbers.Parse(cell) ?? double.NaN)];
        return [.. numbers.Zip(numbers.Skip(1), (before, after) => after - before)];
    }
}
