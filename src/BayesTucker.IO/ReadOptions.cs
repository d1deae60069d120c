namespace BayesTucker.IO;

/// <summary>
/// What to read from a file, and the answers to anything that it leaves ambiguous. Most files need none of this.
/// Error messages name each option together with its command-line spelling.
/// </summary>
public sealed partial record ReadOptions
{
    /// <summary>The array to take from a file that has several, such as <c>X</c> or <c>study.scans</c> (<c>--var</c>).</summary>
    public string? Variable { get; init; }

    /// <summary>
    /// Folds an unfolded array in the file's own element order, or gives a coordinate list its extent (<c>--shape</c>).
    /// </summary>
    public IReadOnlyList<int>? Shape { get; init; }

    /// <summary>The path of a file that is nonzero where an entry is observed (<c>--mask</c>).</summary>
    public string? Mask { get; init; }

    /// <summary>The mask's array. Without <see cref="Mask"/>, it is taken from the data's own file (<c>--mask-var</c>).</summary>
    public string? MaskVariable { get; init; }

    /// <summary>A value that stands for a missing entry, such as 0 or -999 (<c>--missing</c>).</summary>
    public double? Missing { get; init; }

    /// <summary>The encoding of text that has no byte-order mark, such as <c>windows-1252</c> (<c>--encoding</c>).</summary>
    public string? Encoding { get; init; }

    /// <summary>The character between columns; a space stands for any run of blanks (<c>--delimiter</c>).</summary>
    public char? Delimiter { get; init; }

    /// <summary>The decimal mark, a point or a comma (<c>--decimal</c>).</summary>
    public char? DecimalMark { get; init; }

    /// <summary>How to read a date such as 01/02/2024 (<c>--date-order</c>).</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The first index of a coordinate file, 0 or 1 (<c>--index-base</c>).</summary>
    public int? IndexBase { get; init; }

    /// <summary>The columns that label the modes of a long table, by name or by position from 0 (<c>--columns</c>).</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>The column that holds a long table's values, by name or by position from 0 (<c>--value-column</c>).</summary>
    public string? ValueColumn { get; init; }

    /// <summary>How a text file's rows are to be read (<c>--layout</c>).</summary>
    public TextLayout? Layout { get; init; }

    /// <summary>Keeps one of several shares of a coordinate file's entries. Its shape is still that of them all.</summary>
    internal (int Index, int Count)? Share { get; init; }
}

/// <summary>The order of the numbers in a date.</summary>
public enum DateOrder
{
    /// <summary>01/02/2024 is 1 February.</summary>
    DayFirst,

    /// <summary>01/02/2024 is 2 January.</summary>
    MonthFirst,

    /// <summary>24/02/01 is 1 February 2024.</summary>
    YearFirst,
}

/// <summary>What a row of a text file holds.</summary>
public enum TextLayout
{
    /// <summary>A label for each mode, and a value.</summary>
    Labels,

    /// <summary>A whole-number index for each mode, and a value.</summary>
    Coordinates,

    /// <summary>A row of a matrix.</summary>
    Matrix,
}
