namespace BayesTucker.IO.Text;

/// <summary>What the first rows of a table show about one of its columns.</summary>
internal sealed class Column
{
    public Column(int position, string heading, IReadOnlyList<Row> rows)
    {
        (Position, Heading) = (position, heading);
        string[] cells = [.. rows.Select(row => row[position]).Where(cell => !Numbers.IsGap(cell))];
        double[] numbers = [.. cells.Select(Numbers.Parse).OfType<double>()];
        IsEmpty = rows.All(row => row[position].Length == 0);
        IsNumeric = 2 * numbers.Length >= cells.Length;
        IsWhole = IsNumeric && cells.All(cell => Numbers.Index(cell.TrimStart('-')) >= 0 || cell.All(char.IsAsciiDigit));
        Repeats = cells.Distinct().Count() < cells.Length;

        // A long axis such as a wavelength may not repeat within the sample, but it rises.
        bool isAxis = numbers.Length > 100 && numbers.Zip(numbers.Skip(1)).Count(pair => pair.First > pair.Second) < 2;
        IsMeasured = IsNumeric && !IsWhole && 2 * numbers.Distinct().Count() > numbers.Length && !isAxis;
    }

    /// <summary>Its place among the file's columns, from 0.</summary>
    public int Position { get; }

    /// <summary>Its heading, which may be empty.</summary>
    public string Heading { get; }

    public bool IsEmpty { get; }

    /// <summary>Whether it is mostly numbers and gaps.</summary>
    public bool IsNumeric { get; }

    /// <summary>Whether its numbers are all whole.</summary>
    public bool IsWhole { get; }

    public bool Repeats { get; }

    /// <summary>Whether it looks like measurements: fractions that seldom repeat.</summary>
    public bool IsMeasured { get; }

    public override string ToString() => Heading.Length > 0 ? Row.Quote(Heading) : $"column {Position + 1}";
}
