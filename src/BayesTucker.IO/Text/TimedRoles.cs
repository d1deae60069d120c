namespace BayesTucker.IO.Text;

/// <summary>
/// Decides from the first rows of a table with a time which columns hold its values, and which may be keys. Its numbers are
/// values unless they label or describe a series, count the rows, say when, or flag another column.
/// </summary>
internal sealed class TimedRoles
{
    private readonly Table _table;
    private readonly TimeColumns _time;
    private readonly Partition _times;
    private readonly int _timeStart, _valueStart;

    /// <summary>The values, if the user or a heading names them.</summary>
    private readonly Column[]? _named;

    /// <summary>The columns that are not the time, named values or counters, and those of them that may be values.</summary>
    private readonly Column[] _others, _readings;

    /// <summary>The named values, or else the readings that do not look like labels.</summary>
    private readonly Column[] _likelyValues;

    /// <summary>Flags and other times.</summary>
    private readonly HashSet<Column> _doubtful;

    /// <summary>False if the table has its time last, so that numbers on the left of it are no sign of labels.</summary>
    private readonly bool _timeLeads;

    private TimedRoles(Table table, TimeColumns time, Column[]? named)
    {
        Column[] rest = [.. table.Columns.Except(time.Columns)];
        (_table, _time, _times) = (table, time, Partition.Of(time.Columns));
        _named = named ?? (Array.FindAll(rest, column => column.IsNamedValue) is [_] only ? only : null);
        _timeStart = time.Columns.Min(column => column.Position);
        _others = [.. rest.Except(_named ?? []).Where(column => !column.IsCounter(isInFront: column.Position < _timeStart))];
        _doubtful = [.. _others.Where(column => column.IsFlag || TimeColumns.IsTimeLike(column))];
        _readings = [.. _others.Except(_doubtful).Where(column => column.HasReadings && table.Reaches(column))];
        _timeLeads = (_named ?? _readings).Any(column => column.Position > _timeStart);
        _likelyValues = _named ?? [.. _readings.Where(column => !IsLabel(column))];
        _valueStart = _likelyValues.Select(column => column.Position).DefaultIfEmpty(int.MaxValue).Min();
    }

    /// <summary>The plan, whose keys are mostly left for all rows to settle.</summary>
    /// <param name="table">The table.</param>
    /// <param name="time">Its time.</param>
    /// <param name="named">The values, if the user named them.</param>
    /// <param name="options">The other choices.</param>
    public static TablePlan Decide(Table table, TimeColumns time, Column[]? named, ReadOptions options) =>
        new TimedRoles(table, time, named).Plan(options);

    private TablePlan Plan(ReadOptions options)
    {
        var possible = PossibleKeys();
        var (keys, _) = KeyChoice.Among(_times, possible, column => Partition.Of([column]), () => Ticks(options));
        var values = _named ?? ValuesBeside(keys);
        KeyCandidate[] candidates =
            [.. possible.ExceptBy(values, one => one.Column).Where(one => keys.Contains(one.Column) || MayBeNeededLater(one))];

        // A time after the value only says when it was taken, if the labels before the value place it.
        Column[] before = [.. candidates.Where(one => one.Standing <= Standing.Presumed && one.Column.Position < _valueStart)
            .Select(one => one.Column).OrderBy(column => column.Position)];
        bool isRemark = values is [var only] && only.Position < _timeStart && !options.NeedsTime
            && before.Count(key => key.Levels > 1) > 1 && Partition.Of(before).Repeats == 0;
        return isRemark
            ? new(_table, TextLayout.Labels, before, values)
            : new(_table, TextLayout.Labels, _time.Columns, values, _time) { Candidates = candidates };
    }

    /// <summary>A file that is sorted by a key shows only one of its labels in the first rows.</summary>
    private static bool MayBeNeededLater(KeyCandidate one) => one switch
    {
        { Standing: Standing.Doubtful } => one.Column is { Levels: 1, IsFlag: false },
        { Standing: Standing.Possible } => one.Column is { Levels: 1 } or { IsNumeric: false, Repeats: true },
        _ => true,
    };

    /// <summary>Whatever is not measured, except that some column must be left for the values.</summary>
    private KeyCandidate[] PossibleKeys()
    {
        var reserved = _named is not null || _likelyValues.Any(column => column.IsMeasured) ? [] : _likelyValues.TakeLast(1);
        return [.. _others.Except(reserved).Where(column => !column.IsMeasured && column.IsMostlyFilled)
            .OrderBy(column => _doubtful.Contains(column) ? 2 : column.HasReadings ? 1 : 0).Take(2 * Limits.Modes)
            .Select(column => new KeyCandidate(column, StandingOf(column)))];
    }

    private Standing StandingOf(Column column)
    {
        if (_doubtful.Contains(column))
        {
            return Standing.Doubtful;
        }

        bool isBefore = column.Position < _valueStart;
        if (!column.HasReadings)
        {
            return Headings.IsThing(column.Heading) || Headings.IsIdentifier(column.Heading) ? Standing.Identity
                : isBefore ? Standing.Presumed
                : Standing.Possible;
        }

        bool isPresumed = (isBefore && _named is [{ IsNamedValue: true }])
            || (column.IsWhole && _timeLeads && column.Position < _timeStart && _likelyValues.Length == 1);
        return NumbersThings(column) ? Standing.Identity : isPresumed ? Standing.Presumed : Standing.Possible;
    }

    /// <summary>Whether a column of numbers stands or is named as a label would be.</summary>
    private bool IsLabel(Column column) =>
        (_timeLeads && column.Position < _timeStart) || Headings.IsPlace(column.Heading) || NumbersThings(column);

    /// <summary>After a time that does not repeat, a heading such as "sensor" may as well stand above readings.</summary>
    private bool NumbersThings(Column column) => column is { IsWhole: true, HasCells: true }
        && (Headings.IsIdentifier(column.Heading)
            || (Headings.IsThing(column.Heading) && (column.Position < _timeStart || !_times.TellsRowsApart)));

    /// <summary>The readings, without the keys and what only describes each series, as a station's latitude does.</summary>
    private Column[] ValuesBeside(Column[] keys)
    {
        var series = keys is [] ? Partition.Whole(_table.Sample.Length) : Partition.Of(keys);
        bool Describes(Column column) => column.HasCells && IsLabel(column)
            && (NumbersThings(column) || series.By(Partition.Of([column])).Count == series.Count);
        Column[] values = [.. _readings.Except(keys).Where(column => !Describes(column))];
        Column[] filled = Array.FindAll(values, column => column.HasCells);
        return values is [] ? throw LabelRoles.NoValues(_table)
            : keys.Length > 0 && filled.Length > 1 && !_table.HasHeading
                ? throw HourAsKey(keys) ?? LabelRoles.SeveralValues(filled)
            : WithFlags(values);
    }

    /// <summary>With no heading, nothing says that small numbers beside a date are its hours.</summary>
    private TensorFormatException? HourAsKey(Column[] keys) =>
        _time.Columns is [var date] && Array.Find(keys, key => key.Position == date.Position + 1) is { IsWhole: true } next
        && next.Values.All(hour => TimePart.Hour.Allows(hour))
            ? new($"Several columns could hold the values, and {next} may be the hour. If it is, give " +
                $"{OptionNames.TimeColumns} {date.Position},{next.Position}. If it is a key, choose the values with " +
                $"{OptionNames.ValueColumn}.")
            : null;

    /// <summary>A table of nothing but a time and numbers is a matrix, all of whose columns are data, flags too.</summary>
    private Column[] WithFlags(Column[] values)
    {
        Column[] flags = Array.FindAll(_others, column => column is { IsNumeric: true, HasCells: true, IsFlag: true });
        if (flags is [] || _time.Style?.IsPlain != true || !_times.TellsRowsApart
            || _time.Columns.Length + values.Length + flags.Length < _table.Columns.Length)
        {
            return values;
        }

        _table.Notes.Add(
            $"Read {Column.Describe(flags)} as data. To leave out a flag, name the other columns with " +
            $"{OptionNames.ValueColumn}.");
        return [.. values.Concat(flags).OrderBy(column => column.Position)];
    }

    /// <summary>The times of the first rows, which may be too few to show the order of the numbers in a date.</summary>
    private long[]? Ticks(ReadOptions options)
    {
        try
        {
            var cells = Array.ConvertAll(_time.Columns, column => column.Labels);
            return RowTimes.Read(_time, cells, Array.ConvertAll(_table.Sample, row => row.Line), options.DateOrder, default)
                .Ticks();
        }
        catch (TensorFormatException)
        {
            return null;
        }
    }
}
