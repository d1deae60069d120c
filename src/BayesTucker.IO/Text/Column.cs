namespace BayesTucker.IO.Text;

/// <summary>What the first rows of a table show about one of its columns.</summary>
internal sealed class Column
{
    /// <summary>A logger has a few words for a gap, and readings take more values than that.</summary>
    private const int FewWords = 3;

    private readonly IReadOnlyList<Row> _rows;

    public Column(int position, string heading, IReadOnlyList<Row> rows)
    {
        (Position, Heading, _rows) = (position, heading, rows);
        Cells = [.. rows.Select(row => row[position]).Where(cell => !Numbers.IsGap(cell))];
        double[] numbers = Values = [.. Cells.Select(Numbers.Parse).OfType<double>()];
        int different = numbers.Distinct().Count();
        Levels = Cells.Distinct().Count();
        IsEmpty = rows.All(row => row[position].Length == 0);
        IsNumeric = 2 * numbers.Length >= Cells.Length;
        IsWhole = IsNumeric && Cells.All(cell => Numbers.Index(cell.TrimStart('-')) >= 0 || cell.All(char.IsAsciiDigit));
        HasReadings = IsNumeric || (different > FewWords && Levels - different <= FewWords);

        // A long axis such as a wavelength may not repeat within the sample, but it rises.
        bool isAxis = numbers.Length > 100 && numbers.Zip(numbers.Skip(1)).Count(pair => pair.First > pair.Second) < 2;
        IsMeasured = IsNumeric && !IsWhole && 2 * different > numbers.Length && !isAxis;
    }

    /// <summary>Its place among the file's columns, from 0.</summary>
    public int Position { get; }

    /// <summary>Its heading, which may be empty.</summary>
    public string Heading { get; }

    /// <summary>Its cells, without the gaps.</summary>
    public string[] Cells { get; }

    /// <summary>The numbers among them.</summary>
    public double[] Values { get; }

    /// <summary>How many different cells it has, besides gaps.</summary>
    public int Levels { get; }

    public bool IsEmpty { get; }

    /// <summary>Whether it is mostly numbers and gaps.</summary>
    public bool IsNumeric { get; }

    /// <summary>Whether it is numeric, or would be if a few words were known to stand for gaps.</summary>
    public bool HasReadings { get; }

    /// <summary>Whether its numbers are all whole.</summary>
    public bool IsWhole { get; }

    public bool Repeats => Levels < Cells.Length;

    /// <summary>Whether it looks like measurements: fractions that seldom repeat.</summary>
    public bool IsMeasured { get; }

    /// <summary>Whether at least half of the rows have something in it, as they do not in a column of remarks.</summary>
    public bool IsMostlyFilled => 2 * _rows.Count(row => row[Position].Length > 0) >= _rows.Count;

    public bool IsNamedValue => IsNumeric && Headings.IsValue(Heading);

    /// <summary>Whether it is whole numbers that mostly go up or down by one from row to row.</summary>
    public bool CountsRows => IsWhole && Values.Length > 2 && !Repeats
        && 2 * Values.Zip(Values.Skip(1)).Count(pair => Math.Abs(pair.Second - pair.First) == 1) >= Values.Length;

    /// <summary>The first rows' cells as labels.</summary>
    public LabelColumn Labels => field ??= LabelColumn.Of(_rows, Position);

    /// <summary>Some columns, for a message.</summary>
    public static string Describe(IReadOnlyCollection<Column> columns) =>
        string.Join(", ", columns.Take(Limits.Modes)) + (columns.Count > Limits.Modes ? " and more" : "");

    /// <summary>Its heading, or else its position as the options count it.</summary>
    public override string ToString() => Heading.Length > 0 ? Row.Quote(Heading) : $"column {Position}";
}
