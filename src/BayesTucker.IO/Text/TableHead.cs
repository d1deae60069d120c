namespace BayesTucker.IO.Text;

/// <summary>Tells a table's titles, heading and units from its first row of data.</summary>
internal sealed class TableHead
{
    private readonly Row[] _rows;
    private readonly Column[] _columns;

    /// <param name="rows">The first rows of the file, without comments.</param>
    /// <param name="width">The number of cells in a row of data.</param>
    /// <param name="mayOmitCorner">Whether the heading may lack a cell above the row names, as R writes it.</param>
    public TableHead(Row[] rows, int width, bool mayOmitCorner)
    {
        _rows = rows;
        Row[] body = [.. rows.Where(row => row.Cells.Length == width && row.Cells.Any(Numbers.IsValue)).TakeLast(200)];
        _columns = [.. Enumerable.Range(0, width).Select(c => new Column(c, "", body[(body.Length / 2)..])).Where(column => !column.IsEmpty)];
        if (body.Length == 0 || width < 2)
        {
            throw new TensorFormatException(
                $"No table with numbers and two or more columns was found. If there is one, name its {OptionNames.Delimiter}.");
        }

        int data = Array.FindIndex(rows, IsData) is >= 0 and int found ? found : Array.IndexOf(rows, body[0]);
        int heading = Array.FindIndex(rows, 0, data + 1, IsHeading);
        IsNumeric = heading < 0 && IsAxis(data);
        if (heading >= 0 || IsNumeric)
        {
            heading = IsNumeric ? data : heading;
            Heading = rows[heading].Cells;
            FirstRow = heading + (heading + 2 < rows.Length && IsUnits(rows[heading + 1]) ? 2 : 1);
        }
        else
        {
            FirstRow = Array.FindIndex(rows, 0, data + 1, row => row.Line == rows[data].Line || (row.Filled > 1 && row.Filled >= _columns.Length - 1));
            if (mayOmitCorner && FirstRow < data && rows[FirstRow].Cells.Length == width - 1 && rows[FirstRow].Cells.All(Numbers.IsText))
            {
                (Heading, heading) = (["", .. rows[FirstRow].Cells], FirstRow++);
            }
        }

        if (FirstRow == rows.Length)
        {
            throw new TensorFormatException("The table has a heading, but no rows of data.");
        }

        int[] skipped = [.. Enumerable.Range(0, FirstRow).Where(r => r != heading).Select(r => rows[r].Line)];
        Notes = skipped.Length == 0 ? [] : [$"Left out titles or units above the data, on line {string.Join(", ", skipped.Take(20))}."];
    }

    public string[]? Heading { get; }

    /// <summary>True if the heading is made of numbers.</summary>
    public bool IsNumeric { get; }

    /// <summary>The place of the first row of data among the rows.</summary>
    public int FirstRow { get; }

    public string[] Notes { get; }

    /// <summary>Mostly numbers, or a full row that has one: more than a line such as "Year,2024" has.</summary>
    private bool IsData(Row row) =>
        row.Cells.Count(Numbers.IsNumber) is var numbers && ((numbers > 1 && 2 * numbers > row.Filled) || (numbers > 0 && row.Filled >= _columns.Length));

    private bool IsHeading(Row row)
    {
        Column[] numeric = [.. _columns.Where(column => column.IsNumeric)];
        return _columns.Skip(1).All(column => row[column.Position].Length > 0) && (row.Filled > 1 || _columns.Length < 3)
            && 2 * numeric.Count(column => Numbers.IsText(row[column.Position])) > numeric.Length && !HasKnownLabels(row);
    }

    private bool IsUnits(Row row) =>
        !row.Cells.Any(Numbers.IsNumber) && !HasKnownLabels(row)
        && _columns.Any(column => column.IsNumeric ? Numbers.IsText(row[column.Position]) : row[column.Position].Length == 0)
        && _columns.All(column => column.IsNumeric || !row[column.Position].Any(char.IsAsciiDigit));

    /// <summary>Whether a row's labels recur beside numbers, which shows that it is data with a bad value.</summary>
    private bool HasKnownLabels(Row row) => _columns.Where(column => !column.IsNumeric).Take(Limits.Modes).Any(column =>
        Numbers.IsText(row[column.Position])
        && _rows.Any(other => other.Line != row.Line && other[column.Position] == row[column.Position] && IsData(other)));

    /// <summary>Whether a row is a matrix's axis: ordered numbers after a corner that is empty or unlike the cells below it.</summary>
    private bool IsAxis(int r)
    {
        var (row, first) = (_rows[r], _columns[0]);
        string corner = row[first.Position];
        double[] steps = Steps(row);
        bool isOrdered = steps.Length > 0 && (steps.All(step => step > 0) || steps.All(step => step < 0));
        return isOrdered && r + 1 < _rows.Length && (corner.Length == 0 || (Numbers.IsText(corner) && !HasKnownLabels(row)
            && (first.IsNumeric || (IsEven(steps) && !IsEven(Steps(_rows[r + 1]))))));

        static bool IsEven(double[] steps) => steps.Length > 1 && steps.All(step => Math.Abs(step - steps[0]) <= 0.01 * Math.Abs(steps[0]));
    }

    private double[] Steps(Row row)
    {
        double[] axis = [.. _columns.Skip(1).Select(c => Numbers.Parse(row[c.Position], '.') ?? Numbers.Parse(row[c.Position], ',') ?? double.NaN)];
        return [.. axis.Zip(axis.Skip(1), (before, after) => after - before)];
    }
}
