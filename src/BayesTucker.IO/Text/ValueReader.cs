namespace BayesTucker.IO.Text;

/// <summary>Reads a table's values, all with one decimal mark: the user's, or else the first that a value proves.</summary>
internal sealed class ValueReader(char? mark, char delimiter)
{
    // Points between thousands go with semicolons between cells, or with tabs if smaller numbers have no point.
    private bool _pointMayGroup = delimiter == ';';

    /// <summary>The decimal mark, once it is known.</summary>
    public char? Mark { get; private set; } = mark;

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
        return (Mark is not null || !cell.ContainsAny('.', ',')) && Numbers.TryPlain(cell, Mark ?? '.', out double value) ? value
            : Numbers.IsGap(cell) ? double.NaN
            : Read(cell.ToString(), row.Line, column);
    }

    /// <summary>A cell's number, or NaN for a gap.</summary>
    public double Read(Row row, int column) => Read(row[column], row.Line, column);

    private double Read(string cell, int line, int column)
    {
        if (Mark is null && cell.AsSpan().ContainsAny('.', ',') && Numbers.IsNumber(cell))
        {
            Mark = Numbers.MarkShownBy(cell) ?? (cell.Contains('.') && !_pointMayGroup ? '.' : throw Error(
                $"{Row.Quote(cell)} may have a decimal mark or a thousands separator. " +
                $"Name the decimal mark with {OptionNames.DecimalMark}."));
        }

        return Numbers.Parse(cell, Mark ?? '.') ?? (Numbers.IsGap(cell) ? double.NaN : throw Error(Numbers.IsNumber(cell)
            ? $"{Row.Quote(cell)} does not have the decimal {(Mark == ',' ? "comma" : "point")} of the other values. " +
                "Use one mark throughout."
            : $"{Row.Quote(cell)} in column {column + 1} is not a number. Correct it, " +
                "or leave the cell empty if the value is missing."));

        TensorFormatException Error(string problem) => new($"Line {line}: {problem}");
    }
}
