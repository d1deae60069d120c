namespace BayesTucker.IO.Text;

/// <summary>What the first rows of a table show about one of its columns.</summary>
internal sealed class Column
{
    /// <summary>A logger has a few words for a gap, and readings take more values than that.</summary>
    private const int FewWords = 3;

    /// <summary>A flag takes no more values than this.</summary>
    private const int FlagLevels = 10;

    private readonly IReadOnlyList<Row> _rows;
    private int? _levels;

    public Column(int position, string heading, IReadOnlyList<Row> rows)
    {
        (Position, Heading, _rows) = (position, heading, rows);
        Cells = [.. rows.Select(row => row[position]).Where(cell => !Numbers.IsGap(cell))];
        double[] numbers = Values = [.. Cells.Select(Numbers.Parse).OfType<double>()];
        IsEmpty = rows.All(row => row[position].Length == 0);
        IsNumeric = 2 * numbers.Length >= Cells.Length;
        IsWhole = IsNumeric && Cells.All(cell => Numbers.Index(cell.TrimStart('-')) >= 0 || cell.All(char.IsAsciiDigit));

        // A long axis such as a wavelength may not repeat within the sample, but it rises.
        bool isAxis = numbers.Length > 100 && numbers.Zip(numbers.Skip(1)).Count(pair => pair.First > pair.Second) < 2;
        IsMeasured = IsNumeric && !IsWhole && 2 * numbers.Distinct().Count() > numbers.Length && !isAxis;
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
    public int Levels => _levels ??= Cells.Distinct().Count();

    public bool IsEmpty { get; }

    /// <summary>Whether it has anything but gaps.</summary>
    public bool HasCells => Cells.Length > 0;

    /// <summary>Whether it is mostly numbers and gaps.</summary>
    public bool IsNumeric { get; }

    /// <summary>Whether it is numeric, or would be if a few words were known to stand for gaps.</summary>
    public bool HasReadings =>
        IsNumeric || (Values.Distinct().Count() is > FewWords and int different && Levels - different <= FewWords);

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

    /// <summary>Whether it is called a flag, a code or a remark, and holds nothing that could be a quantity.</summary>
    public bool IsFlag => !IsNumeric ? Headings.IsStatus(Heading)
        : IsWhole && Levels <= FlagLevels
            && (Headings.IsStatus(Heading) || (Headings.IsCode(Heading) && !Headings.IsIdentifier(Heading)));

    /// <summary>The first rows' cells as labels.</summary>
    public LabelColumn Labels => field ??= LabelColumn.Of(_rows, Position);

    /// <summary>Some columns, for a message.</summary>
    public static string Describe(IReadOnlyCollection<Column> columns) =>
        string.Join(", ", columns.Take(Limits.Modes)) + (columns.Count > Limits.Modes ? " and more" : "");

    /// <summary>Whether it numbers the rows. A reading may rise by one as well, so a name or its place must agree.</summary>
    /// <param name="isInFront">True if it stands before the time, or first in a table without one.</param>
    public bool IsCounter(bool isInFront) => IsWhole && HasCells
        && (Headings.IsCounter(Heading) || (isInFront && Position == 0 && Heading.Length == 0 && !Repeats)
            || (CountsRows && (isInFront || Headings.MayBeCounter(Heading))));

    /// <summary>The same cells below another heading.</summary>
    public Column Called(string heading) => new(Position, heading, _rows);

    /// <summary>Its heading, or else its position as the options count it.</summary>
    public override string ToString() => Heading.Length > 0 ? Row.Quote(Heading) : $"column {Position}";
}
