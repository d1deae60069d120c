namespace BayesTucker.IO.Text;

/// <summary>Tells a table's titles, heading and units from its first row of data.</summary>
internal sealed class TableHead
{
    /// <summary>Nine numbers are in order by chance once in 181,440 times.</summary>
    private const int LongRun = 8;

    private readonly Row[] _rows;
    private readonly Column[] _columns;

    /// <param name="rows">The first rows of the file, without comments.</param>
    /// <param name="width">The number of cells in a row of data.</param>
    /// <param name="mayOmitCorner">Whether the heading may lack a cell above the row names, as R writes it.</param>
    /// <param name="hasHeading">What the user said of the first row, if anything.</param>
    public TableHead(Row[] rows, int width, bool mayOmitCorner, bool? hasHeading)
    {
        _rows = rows;
        Row[] body = [.. rows.Where(row => row.Cells.Length == width && row.Cells.Any(Numbers.IsValue)).TakeLast(200)];
        _columns = [.. Enumerable.Range(0, width).Select(c => new Column(c, "", body[(body.Length / 2)..]))
            .Where(column => !column.IsEmpty)];
        if (body.Length == 0)
        {
            throw new TensorFormatException(
                "The table has no rows of data: no row holds a number. Keep units out of the values.");
        }

        int data = Array.FindIndex(rows, IsData) is >= 0 and int found ? found : Array.IndexOf(rows, body[0]);
        int heading = hasHeading == false ? -1 : Array.FindIndex(rows, 0, Math.Min(data + 1, Limits.TitleRows), IsHeading);
        IsNumeric = heading < 0 && (hasHeading ?? IsAxis(data));
        if (heading >= 0 || IsNumeric)
        {
            heading = IsNumeric ? data : heading;
            Heading = rows[heading].Cells;
            FirstRow = heading + (heading + 2 < rows.Length && IsUnits(rows[heading + 1]) ? 2 : 1);
            while (FirstRow + 1 < rows.Length && IsInstrumentNote(rows[FirstRow]))
            {
                FirstRow++;
            }
        }
        else
        {
            FirstRow = Array.FindIndex(
                rows, 0, data + 1, row => row == rows[data] || (row.Filled > 1 && row.Filled >= _columns.Length - 1));
            if (rows[FirstRow] is var first && FirstRow < data && first.Cells.Length != width && first.Cells.All(Numbers.IsText))
            {
                Heading = mayOmitCorner && first.Cells.Length == width - 1
                    && body.DistinctBy(row => row[0]).Count() == body.Length
                    ? ["", .. first.Cells]
                    : throw first.Error(
                        $"the heading has {first.Cells.Length} cells where the rows have {width}. " +
                        "Quote any cell that holds the delimiter, or start the line with # if it is a title.");
                heading = FirstRow++;
            }
        }

        if (FirstRow == rows.Length)
        {
            throw new TensorFormatException("The table has a heading, but no rows of data.");
        }

        int[] skipped = [.. Enumerable.Range(0, FirstRow).Where(r => r != heading).Select(r => rows[r].Line)];
        Notes = skipped.Length == 0
            ? []
            : [$"Left out titles or units above the data, on line {string.Join(", ", skipped.Take(20))}."];
    }

    public string[]? Heading { get; }

    /// <summary>True if the heading is made of numbers.</summary>
    public bool IsNumeric { get; }

    /// <summary>The place of the first row of data among the rows.</summary>
    public int FirstRow { get; }

    public string[] Notes { get; }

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
        IsNumeric && _columns[0].IsNumeric && Numbers.IsText(row[_columns[0].Position]) && !row.Cells.Any(Numbers.IsNumber);

    /// <summary>Whether a row's labels recur beside numbers, which shows that it is data with a bad value.</summary>
    private bool HasKnownLabels(Row row)
    {
        int[] labels = [.. _columns.Where(column => !column.IsNumeric).Take(Limits.Modes).Select(column => column.Position)];
        int known = labels.Count(
            c => Numbers.IsText(row[c]) && _rows.Any(other => other.Line != row.Line && other[c] == row[c] && IsData(other)));
        return known > 0 && 2 * known >= labels.Length;
    }

    /// <summary>
    /// Whether a row is a matrix's axis: a corner that is no value, and then numbers too orderly to be measurements.
    /// </summary>
    private bool IsAxis(int r)
    {
        var (row, first) = (_rows[r], _columns[0]);
        string corner = row[first.Position];
        if (r + 1 == _rows.Length || Numbers.IsValue(corner) || HasKnownLabels(row))
        {
            return false;
        }

        Row[] body = [.. _rows.Skip(r + 1).SkipWhile(other => first.IsNumeric && !other.Cells.Any(Numbers.IsNumber))];
        double[] across = Across(row), below = body is [] ? [] : Across(body[0]);
        double[] down = Steps(body.Select(other => other[first.Position]));
        return IsOrdered(across) && (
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
