using System.CommandLine;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Landscapes;
using BayesTucker.IO.Text;

namespace BayesTucker.Cli.Arguments;

/// <summary>The options of every verb that reads data.</summary>
internal sealed class ReadingOptions
{
    private readonly ValueOption
        _variable = new("--var", "NAME", "The array or the sheet to take from a file that has several."),
        _shape = new("--shape", "I,J,K", "Fold an unfolded array, or give a coordinate list its extent."),
        _mask = new("--mask", "FILE", "A tensor that is nonzero where an entry is observed."),
        _maskVariable = new("--mask-var", "NAME", "The mask's array, in the --mask file or else in the input."),
        _domain =
            new("--domain", "FILE", "An array that is nonzero where values can exist, such as at sea. The rest stays empty."),
        _domainVariable = new("--domain-var", "NAME", "The domain's array, in the --domain file or else in the input."),
        _header = new("--header", "yes|no", "Whether a table's first row is a heading, even if it holds numbers."),
        _rowLabels = new("--row-labels", "yes|no", "Whether a table's first column labels the rows, even if it holds numbers."),
        _step = new(
            "--step", "auto|DURATION", "Sort a table's times on to a regular grid, such as 10min. Absent rows become gaps."),
        _fold = new("--fold", "day|week", "Split a table's time into two modes, such as the day and the time of day."),
        _repeats = new("--repeats", "mean|first", "What to do with rows that have the same time or labels."),
        _timeColumn = new("--time-column", "A[,B]", "The columns that give a row's time, from the year down."),
        _timeFormat = new("--time-format", "FORMAT", "How times are spelt: a pattern such as %d%m%y, or unix, unix-ms or excel."),
        _skip = new("--skip", "N", "Pass over the first N lines of a text file."),
        _missing = new("--missing", "VALUE[,VALUE]", "Numbers or words that stand for a missing entry."),
        _modeNames = new("--mode-names", "A,B,C", "A name for each mode."),
        _scatter = new("--scatter", "NM", "Hide this half-width round the scatter lines of fluorescence landscapes."),
        _layout = new("--layout", "labels|coordinates|matrix", "What a row of a text file holds."),
        _columns = new("--columns", "A,B,C", "The columns of a table that label its modes."),
        _valueColumn =
            new("--value-column", "NAME[,NAME]", "The column of a table that holds the values. Several become a last mode."),
        _indexBase = new("--index-base", "0|1", "Take coordinates as indices that start at this number."),
        _delimiter = new("--delimiter", "CHAR", "The character between columns, or the word tab or space."),
        _decimal = new("--decimal", "point|comma", "The decimal mark."),
        _dateOrder = new("--date-order", "dmy|mdy|ymd", "How to read a date such as 01/02/2024."),
        _encoding = new("--encoding", "NAME", "The encoding of a text file, such as windows-1252.");

    private readonly ModeFileOption _labels =
        new("--labels", "A file, or an array in the input, with a label for each index of a mode. May be repeated.");

    private readonly ModeListOption
        _select = new("--select", "Keep only these slices of a mode, by label or as a range A..B. May be repeated."),
        _exclude = new("--exclude", "Leave these slices of a mode out. May be repeated.");

    private readonly Flag _included = new("--included", "Keep only what a PLS_Toolbox data set marks as included.");

    public OptionGroup[] Groups =>
    [
        new("What to read", [_variable, _shape, _labels, _modeNames, _select, _exclude, _included]),
        new("What is missing", [_missing, _mask, _maskVariable, _domain, _domainVariable, _scatter]),
        new("Time in a table", [_step, _fold, _repeats, _timeColumn, _timeFormat]),
        new("The layout of a table", [_skip, _header, _rowLabels, _layout, _columns, _valueColumn, _decimal, .. ForSpelling]),
    ];

    /// <summary>Those that settle how a list of entries is spelt.</summary>
    public IEnumerable<Option> ForSpelling => [_indexBase, _delimiter, _dateOrder, _encoding];

    public ReadOptions From(ParseResult line) => new()
    {
        Variable = _variable.Text(line),
        Shape = _shape.Integers(line, least: 1),
        Mask = _mask.Text(line),
        MaskVariable = _maskVariable.Text(line),
        Domain = _domain.Text(line),
        DomainVariable = _domainVariable.Text(line),
        IncludedOnly = _included.IsOn(line),
        Header = _header.Choice(line, true, false),
        RowLabels = _rowLabels.Choice(line, true, false),
        Step = _step.Is(line, "auto") ? ReadOptions.AutoStep : _step.Duration(line),
        Fold = _fold.Choice(line, Period.Day, Period.Week),
        Repeats = _repeats.Choice(line, Repeats.Mean, Repeats.First),
        Missing = Sentinels(line) is [var only] ? only : null,
        MissingValues = Sentinels(line) is { Length: > 1 } several ? several : null,
        MissingWords = _missing.Items(line)?.Where(item => Sentinel(item) is null).ToArray() is [_, ..] words ? words : null,
        Skip = _skip.Integer(line, least: 0),
        TimeColumns = _timeColumn.Items(line),
        TimeFormat = _timeFormat.Text(line),
        ModeNames = _modeNames.Items(line),
        LabelFiles = _labels.Files(line),
        Select = _select.Lists(line),
        Exclude = _exclude.Lists(line),
        Scatter = _scatter.Number(line, "a width in nanometres", width => width >= 0 && double.IsFinite(width)),
        Layout = _layout.Choice(line, TextLayout.Labels, TextLayout.Coordinates, TextLayout.Matrix),
        Columns = _columns.Items(line),
        ValueColumn = _valueColumn.Text(line),
        IndexBase = _indexBase.Choice(line, 0, 1),
        Delimiter = _delimiter.Text(line) switch
        {
            null => null,
            "tab" or @"\t" => '\t',
            "space" => ' ',
            [var character] => character,
            _ => throw _delimiter.Needs(line, "one character, tab or space"),
        },
        DecimalMark = _decimal.Text(line) is [('.' or ',') and var mark] ? mark : _decimal.Choice(line, '.', ','),
        DateOrder = _dateOrder.Choice(line, DateOrder.DayFirst, DateOrder.MonthFirst, DateOrder.YearFirst),
        Encoding = _encoding.Text(line),
    };

    private static double? Sentinel(string item) =>
        Numbers.Parse(item, '.') ?? (item.Equals("nan", StringComparison.OrdinalIgnoreCase) ? double.NaN : null);

    private double[]? Sentinels(ParseResult line) => _missing.Items(line)?.Select(Sentinel).OfType<double>().ToArray();

    /// <summary>The files that reading opens.</summary>
    public string?[] Sources(ParseResult line, string path) =>
    [
        path, _mask.Text(line), _domain.Text(line), .. _labels.Files(line)?.Values ?? Enumerable.Empty<string>(),
        .. Directory.Exists(path) ? FolderReader.Files(path) : [],
    ];

    /// <summary>Reads a file, and tells the user what was assumed about it.</summary>
    public TensorData Read(ParseResult line, string path, Terminal terminal, CancellationToken cancellation) =>
        Read(line, path, From(line), terminal, cancellation);

    /// <summary>The same with options that were made from the user's.</summary>
    public TensorData Read(ParseResult line, string path, ReadOptions options, Terminal terminal, CancellationToken cancellation)
    {
        RefuseModel(line, path);
        var data = ProgressDisplay.Reading(terminal, path, () => TensorFile.Read(path, options, cancellation));
        terminal.Note(data.Notes);
        return data;
    }

    /// <summary>
    /// Reads a file as a saved model's data was read, wherever the flags are silent. The file may since have been saved in
    /// another way, so if that fails it is read with the flags and the model's codes for a gap alone.
    /// </summary>
    public TensorData ReadLike(
        TensorData fitted, ParseResult line, string path, ReadOptions given, Terminal terminal, CancellationToken cancellation)
    {
        var (all, least) = (given.Like(fitted, path), given.WithGapsOf(fitted));
        try
        {
            return Read(line, path, all, terminal, cancellation);
        }
        catch (Exception first)
            when (first is TensorFormatException or ArgumentException && fitted.Annotations.Reading is not null)
        {
            try
            {
                return Read(line, path, least with { Step = all.Step, Fold = all.Fold }, terminal, cancellation);
            }
            catch (Exception second)
                when (second is TensorFormatException or ArgumentException && second.Message != first.Message)
            {
                throw new TensorFormatException(
                    $"Read as the model's data was: {first.Message}\nRead with your flags alone: {second.Message}", second);
            }
        }
    }

    /// <summary>
    /// Reads a companion of the data, such as a blank, which is spelt as the data is but has a shape of its own.
    /// </summary>
    public TensorData ReadBeside(ParseResult line, string path, CancellationToken cancellation) => TensorFile.Read(
        path,
        From(line) with
        {
            Variable = null,
            Shape = null,
            Mask = null,
            MaskVariable = null,
            LabelFiles = null,
            Select = null,
            Exclude = null,
            ModeNames =
            null,
            Scatter = null,
            Domain = null,
            DomainVariable = null
        },
        cancellation);

    public void RefuseModel(ParseResult line, string path)
    {
        if (_variable.Text(line) is null && path.EndsWith(".npz", StringComparison.OrdinalIgnoreCase) && ModelFile.IsModel(path))
        {
            throw new ArgumentException(
                $"{path} is a saved model, not data. Use predict or export, or name one of its arrays with --var.");
        }
    }
}
