namespace BayesTucker.IO;

/// <summary>
/// What to read from a file, and the answers to anything that it leaves ambiguous. Most files need none of this.
/// Error messages name each option together with its command-line spelling.
/// </summary>
public sealed record ReadOptions
{
    /// <summary>The defaults.</summary>
    public ReadOptions()
    {
    }

    /// <summary>A copy to change, which F# writes as <c>ReadOptions(options, Variable = "X")</c>.</summary>
    /// <param name="original">The options to start from.</param>
    public ReadOptions(ReadOptions original) => RecordFields<ReadOptions>.Copy(original, this);

    /// <summary>The <see cref="Step"/> that stands for the usual time between a table's rows (<c>--step auto</c>).</summary>
    public static TimeSpan AutoStep => TimeSpan.Zero;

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

    /// <summary>
    /// The column that holds a long table's values, by name or by position from 0 (<c>--value-column</c>). Several, with commas
    /// between, become a last mode.
    /// </summary>
    public string? ValueColumn { get; init; }

    /// <summary>How a text file's rows are to be read (<c>--layout</c>).</summary>
    public TextLayout? Layout { get; init; }

    /// <summary>
    /// The path of a file that is nonzero where values can exist, such as at sea (<c>--domain</c>). Outside it nothing is read or
    /// written. It may span only some of the modes.
    /// </summary>
    public string? Domain { get; init; }

    /// <summary>
    /// The domain's array. Without <see cref="Domain"/>, it is taken from the data's own file (<c>--domain-var</c>).
    /// </summary>
    public string? DomainVariable { get; init; }

    /// <summary>Keeps only the indices that a PLS_Toolbox data set marks as included (<c>--included</c>).</summary>
    public bool IncludedOnly { get; init; }

    /// <summary>Whether the first row of a table is a heading, even if it holds numbers (<c>--header</c>).</summary>
    public bool? Header { get; init; }

    /// <summary>Whether the first column of a matrix labels the rows, even if it holds numbers (<c>--row-labels</c>).</summary>
    public bool? RowLabels { get; init; }

    /// <summary>
    /// Sorts a table's times on to a regular grid, each to the nearest step, so that absent rows become gaps (<c>--step</c>).
    /// <see cref="AutoStep"/> finds the step from the times.
    /// </summary>
    public TimeSpan? Step { get; init; }

    /// <summary>
    /// Splits a table's time into two modes, such as the day and the time of day (<c>--fold</c>). It implies a
    /// <see cref="Step"/>.
    /// </summary>
    public Period? Fold { get; init; }

    /// <summary>What to do with rows that have the same labels and different values (<c>--repeats</c>).</summary>
    public Repeats? Repeats { get; init; }

    /// <summary>Several values that stand for a missing entry, besides <see cref="Missing"/> (<c>--missing A,B</c>).</summary>
    public IReadOnlyList<double>? MissingValues { get; init; }

    /// <summary>A name for each mode, in place of what the file calls them (<c>--mode-names</c>).</summary>
    public IReadOnlyList<string>? ModeNames { get; init; }

    /// <summary>
    /// For some modes, by name or by number from 0, the path of a file with a label for each index (<c>--labels</c>). If
    /// there is no such file, it is the name of an array of numbers or of strings in the data's own file.
    /// </summary>
    public IReadOnlyDictionary<string, string>? LabelFiles { get; init; }

    /// <summary>
    /// For some modes, by name or by number from 0, the only slices to keep (<c>--select</c>). Each item is a label, or a range
    /// such as <c>300..450</c>. Slices are left out after all other options have been applied.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Select { get; init; }

    /// <summary>The slices to leave out, named as in <see cref="Select"/> (<c>--exclude</c>).</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Exclude { get; init; }

    /// <summary>
    /// Hides the entries of a fluorescence landscape that lie within this many nanometres of its Rayleigh and Raman scatter
    /// lines (<c>--scatter</c>).
    /// </summary>
    public double? Scatter { get; init; }

    /// <summary>How many lines at the start of a text file are passed over, whatever they hold (<c>--skip</c>).</summary>
    public int? Skip { get; init; }

    /// <summary>
    /// The columns that give each row's time, from the year down, by name or by position from 0 (<c>--time-column</c>).
    /// </summary>
    public IReadOnlyList<string>? TimeColumns { get; init; }

    /// <summary>
    /// How times are spelt (<c>--time-format</c>): a pattern such as <c>%d%m%y %H%M</c> or <c>ddMMyy HHmm</c>, or one of
    /// <c>unix</c>, <c>unix-ms</c> and <c>excel</c>. The cells of several columns are joined by a blank.
    /// </summary>
    public string? TimeFormat { get; init; }

    /// <summary>Words that stand for a gap in a table, such as <c>MM</c>, in any letter case (<c>--missing</c>).</summary>
    public IReadOnlyList<string>? MissingWords { get; init; }

    /// <summary>Every value that stands for a missing entry.</summary>
    internal double[] Sentinels => Missing is { } one ? [one, .. MissingValues ?? []] : [.. MissingValues ?? []];

    /// <summary>True if time is to be put on a regular grid.</summary>
    internal bool IsOnGrid => Step is not null || Fold is not null;

    /// <summary>True if a table must have a time, whose columns are then read together as one.</summary>
    internal bool NeedsTime => IsOnGrid || TimeColumns is not null || TimeFormat is not null;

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

/// <summary>The length of time by which a series is folded.</summary>
public enum Period
{
    /// <summary>From midnight to midnight.</summary>
    Day,

    /// <summary>From Monday to Monday.</summary>
    Week,
}

/// <summary>How rows with the same labels become one. Gaps among them are passed over.</summary>
public enum Repeats
{
    /// <summary>Their mean is taken.</summary>
    Mean,

    /// <summary>The first in the file is taken.</summary>
    First,
}
