using System.Collections.Concurrent;

namespace BayesTucker.IO.Text;

/// <summary>Reads a table's values with its decimal mark: the user's, or else the first that a value proves.</summary>
/// <param name="options">The user's mark and words for a gap.</param>
/// <param name="delimiter">The character between cells.</param>
/// <param name="lastTitleLine">The last line that may belong to a preamble which was taken for data.</param>
internal sealed class ValueReader(ReadOptions options, char delimiter, int lastTitleLine = 0)
{
    private readonly HashSet<string> _gaps = new(options.MissingWords ?? [], StringComparer.OrdinalIgnoreCase);

    /// <summary>The first text in each column that may hold remarks.</summary>
    private readonly ConcurrentDictionary<int, Spelling> _remarks = [];

    private Dictionary<int, Column> _columns = [];
    private bool _mayHoldRemarks;

    // Points between thousands go with semicolons between cells, or with tabs if smaller numbers have no point.
    private bool _pointMayGroup = delimiter == ';';

    /// <summary>The decimal mark, once it is known.</summary>
    public char? Mark { get; private set; } = options.DecimalMark;

    public DecimalMarks Marks { get; } = new(options.DecimalMark);

    /// <summary>Takes the columns of values, for messages.</summary>
    /// <param name="columns">The columns.</param>
    /// <param name="mayHoldRemarks">Whether one that is empty in the first rows may turn out to hold text instead.</param>
    public void Expect(Column[] columns, bool mayHoldRemarks) =>
        (_columns, _mayHoldRemarks) = (columns.ToDictionary(column => column.Position), mayHoldRemarks);

    /// <summary>Whether a column turned out to hold text. It is refused if it holds numbers too.</summary>
    public bool HeldRemarks(Column column, bool heldNumbers) => _remarks.TryGetValue(column.Position, out var first)
        && (heldNumbers ? throw NoNumber(first.Text, first.Line, column.Position) : true);

    /// <summary>Looks ahead for proof of the mark, so that a value such as 1,234 can be read before it comes.</summary>
    public void Preview(IEnumerable<string> cells)
    {
        foreach (string cell in cells.TakeWhile(_ => Mark is null))
        {
            Mark = Numbers.MarkShownBy(cell);
            _pointMayGroup |= delimiter == '\t' && cell.Length > 0 && cell.All(char.IsAsciiDigit);
        }
    }

    /// <summary>A cell's number, or NaN for a gap.</summary>
    /// <remarks>Several threads may call it once the mark is known.</remarks>
    public double Read(RowReader row, int column)
    {
        var cell = row[column];
        char? mark = Marks.Of(column) ?? Mark;
        return (mark is not null || !cell.ContainsAny('.', ',')) && Numbers.TryPlain(cell, mark ?? '.', out double value) ? value
            : Numbers.IsGap(cell) ? double.NaN
            : Read(cell.ToString(), row.Line, column);
    }

    /// <summary>A cell's number, or NaN for a gap.</summary>
    public double Read(Row row, int column) => Read(row[column], row.Line, column);

    private double Read(string cell, int line, int column)
    {
        if (_gaps.Contains(cell))
        {
            return double.NaN;
        }

        if (Mark is null && cell.AsSpan().ContainsAny('.', ',') && Numbers.IsNumber(cell))
        {
            Mark = Numbers.MarkShownBy(cell) ?? (cell.Contains('.') && !_pointMayGroup ? '.' : throw Error(
                $"may have a decimal mark or a thousands separator. Name the decimal mark with {OptionNames.DecimalMark}."));
        }

        char mark = Marks.Of(column) ?? Mark ?? '.';
        if (Numbers.Parse(cell, mark) is { } value)
        {
            Marks.See(cell, value, mark, line, column);
            return value;
        }

        return Numbers.IsGap(cell) ? double.NaN
            : Numbers.IsNumber(cell) ? throw Error(
                $"does not have the decimal {DecimalMarks.Name(mark)} of the other values. Use one mark throughout.")
            : Remark(new Spelling(cell, line), column);

        TensorFormatException Error(string problem) => new Spelling(cell, line).Error(problem);
    }

    private double Remark(Spelling cell, int column)
    {
        if (!_mayHoldRemarks || _columns[column].HasCells)
        {
            throw NoNumber(cell.Text, cell.Line, column);
        }

        _remarks.AddOrUpdate(column, cell, (_, known) => known.Line < cell.Line ? known : cell);
        return double.NaN;
    }

    private TensorFormatException NoNumber(string cell, int line, int position) => new Spelling(cell, line).Error(
        $"in {(_columns.GetValueOrDefault(position) is { Heading: [_, ..] } column ? column : $"column {position} (from 0)")} " +
        "is not a number. " +
        (Numbers.HasUnit(cell) ? Numbers.UnitAdvice + " " : "") +
        $"If it stands for a gap, give it to {OptionNames.MissingWords}. " +
        (line <= lastTitleLine ? $"If the table starts below this line, give {OptionNames.Skip}. " : "") +
        $"Otherwise correct it, or name other columns with {OptionNames.ValueColumn}.");
}
