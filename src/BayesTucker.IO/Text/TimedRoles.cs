namespace BayesTucker.IO.Text;

/// <summary>
/// The roles of the columns in a table with a time. Its numbers are values, and another column is a key only if the rows need
/// it to be told apart. The rest is carried along.
/// </summary>
internal static class TimedRoles
{
    /// <summary>A flag takes no more values than this.</summary>
    private const int FlagLevels = 10;

    /// <summary>Decides the values from the first rows, and which columns may be keys.</summary>
    /// <param name="table">The table.</param>
    /// <param name="time">Its time.</param>
    /// <param name="given">The values, if the user named them.</param>
    /// <param name="options">The other choices.</param>
    public static TablePlan Decide(Table table, TimeColumns time, Column[]? given, ReadOptions options)
    {
        Column[] others = [.. table.Columns.Except(time.Columns)];
        given ??= Array.FindAll(others, column => column.IsNamedValue) is [_] named ? named : null;
        int start = time.Columns.Min(column => column.Position);
        others = [.. others.Except(given ?? []).Where(column => !IsCounter(column, start))];
        HashSet<Column> doubtful = [.. others.Where(column => TimeColumns.IsTimeLike(column) || IsFlag(column))];
        Column[] readings =
            [.. others.Where(column => column.HasReadings && !doubtful.Contains(column) && table.Reaches(column))];

        // Numbers on the left of the time are labels, unless the table has its time last.
        bool leads = (given ?? readings).Any(column => column.Position > start);
        bool IsLabel(Column column) => (leads && column.Position < start) || Headings.IsPlace(column.Heading) || Numbers(column);
        bool Numbers(Column column) => column is { IsWhole: true, Levels: > 0 }
            && (Headings.IsIdentifier(column.Heading) || (column.Position < start && Headings.IsThing(column.Heading)));
        Column[] sure = given ?? [.. readings.Where(column => column.IsMeasured && !IsLabel(column))];
        sure = sure is [] ? [.. readings.Where(column => !IsLabel(column)).TakeLast(1)] : sure;
        int firstValue = (given ?? readings.Where(column => !IsLabel(column))).Select(column => column.Position)
            .DefaultIfEmpty(int.MaxValue).Min();
        KeyCandidate[] possible = [.. others.Except(sure).Where(column => !column.IsMeasured && column.IsMostlyFilled)
            .OrderBy(column => doubtful.Contains(column) ? 2 : column.HasReadings ? 1 : 0).Take(2 * Limits.Modes)
            .Select(column => new KeyCandidate(column, StandingOf(column)))];

        var keys = KeyChoice.Among(Partition.Of(time.Columns), possible, column => Partition.Of([column]), () =>
            Ticks(table, time, options));
        var series = keys is [] ? Partition.Whole(table.Sample.Length) : Partition.Of(keys);
        bool Describes(Column column) => IsLabel(column) && column.Levels > 0
            && (Numbers(column) || series.By(Partition.Of([column])).Count == series.Count);
        Column[] values = given ?? [.. readings.Where(column => !keys.Contains(column) && !Describes(column))];
        values = given ?? WithFlags(table, time, values, doubtful, others);
        KeyCandidate[] candidates = [.. possible.ExceptBy(values, one => one.Column).Where(one => keys.Contains(one.Column)
            || (one.Standing == Standing.Doubtful ? one.Column.Levels == 1 && !IsFlag(one.Column)
                : one.Standing <= Standing.Presumed || one.Column.Levels == 1
                    || one.Column is { IsNumeric: false, Repeats: true }))];
        Check(table, values, isDoubted: given is null && keys.Length > 0 && !table.HasHeading);

        // A time after the value only says when it was taken, if the labels before the value place it.
        Column[] before = [.. candidates.Where(one => one.Standing <= Standing.Presumed && one.Column.Position < firstValue)
            .Select(one => one.Column).OrderBy(column => column.Position)];
        return values is [var only] && only.Position < start && !IsOneMode(options) && before.Count(key => key.Levels > 1) > 1
            && Partition.Of(before).Repeats == 0
                ? new(table, TextLayout.Labels, before, values)
                : new(table, TextLayout.Labels, time.Columns, values, time) { Candidates = candidates };

        Standing StandingOf(Column column) => doubtful.Contains(column) ? Standing.Doubtful
            : Numbers(column)
                || (!column.HasReadings && (Headings.IsIdentifier(column.Heading) || Headings.IsThing(column.Heading)))
                ? Standing.Identity
            : (!column.HasReadings || given is [{ IsNamedValue: true }] ? column.Position < firstValue
                : column.IsWhole && column.Position < start && leads
                    && (given ?? readings.Where(one => !IsLabel(one))).Count() == 1)
                || (column.IsWhole && Headings.IsThing(column.Heading) && !Partition.Of(time.Columns).TellsRowsApart)
                ? Standing.Presumed
            : Standing.Possible;
    }

    /// <summary>
    /// Settles the keys by all rows. If that makes a key of what was read as a value, the rows must be read again.
    /// </summary>
    public static (TablePlan Plan, bool IsFinal) Settle(TablePlan plan, TableCells cells, ReadOptions options)
    {
        var (table, time, candidates) = (plan.Table, plan.Time!, plan.Candidates!);
        Partition Levels(Column column) => Partition.Of([cells.Labels[column]]);
        var times = Partition.Of(time.Columns.Select(column => cells.Labels[column]));
        var keys = KeyChoice.Among(times, candidates, Levels, () => cells.Times!.Value.Ticks());
        var rows = keys.Aggregate(times, (all, key) => all.By(Levels(key)));
        if (options.ValueColumn is null && !rows.TellsRowsApart && LateKeys(plan, cells, rows) is [_, ..] late)
        {
            return (plan with
            {
                Values = [.. plan.Values.Except(late)],
                Candidates = [.. candidates, .. late.Select(column => new KeyCandidate(column, Standing.Presumed))],
            }, false);
        }

        // A column that stays empty is a dead sensor if all the others are readings. Otherwise it may be meant for remarks.
        bool isPlain = table.Columns.Length == time.Columns.Length + plan.Values.Length;
        Column[] values = [.. plan.Values.Where((column, c) => column.Levels > 0 || options.ValueColumn is not null
            || (!table.Values.HeldRemarks(column, cells.Rows.HasValues(c))
                && (isPlain || !column.IsEmpty || cells.Rows.HasValues(c))))];
        values = values is [] ? plan.Values : values;

        // A file with one sensor must have the modes of a file with several, or no model of those could take it.
        Column[] constant = [.. candidates.Where(one => values is [var only] && one.Column.Position < only.Position
            && one.Standing != Standing.Doubtful && Levels(one.Column).Count == 1).Select(one => one.Column)];
        Column[] modes = [.. time.Columns.Concat(keys).Concat(constant).OrderBy(column => column.Position)];
        bool isLog = modes.Length == time.Columns.Length && options is { ValueColumn: null, Layout: null };
        var settled = new TablePlan(table, TextLayout.Labels, modes, values, time);
        return (values.Length == 1 && modes.Length > 1 && time.AreLabels && !IsOneMode(options) ? settled with { Time = null }
            : isLog && (options.IsOnGrid ? values.Length > 1 || table.Columns.Length == 2
                : rows.TellsRowsApart || values.Length == 1 || values.All(column => column.IsMeasured))
                ? settled with { Layout = TextLayout.Matrix, IsWide = true }
            : settled with { IsWide = settled.IsWide || settled.Order(options) < 2 }, true);
    }

    /// <summary>Whether the user has asked for the columns of time to be read together.</summary>
    public static bool IsOneMode(ReadOptions options) =>
        options.IsOnGrid || options.TimeColumns is not null || options.TimeFormat is not null;

    /// <summary>What a column that is no key and no value seems to be.</summary>
    public static string WhyCarried(Column column) => column.IsEmpty ? "empty at first"
        : IsCounter(column, int.MaxValue) ? "counts the rows"
        : TimeColumns.IsTimeLike(column) ? "another time"
        : IsFlag(column) ? "a flag or a remark"
        : column.Levels == 1 ? "the same in the first rows"
        : column.IsNumeric ? "other numbers" : "text that the rows do not need";

    private static bool IsCounter(Column column, int timeStart) => column is { IsWhole: true, Levels: > 0 }
        && (Headings.IsCounter(column.Heading) || (column is { Position: 0, Heading: "", Repeats: false } && timeStart > 0)
            || (column.CountsRows
                && (column.Position < timeStart || (column.Heading.Length > 0 && Headings.MayBeCounter(column.Heading)))));

    private static bool IsFlag(Column column) => column.IsNumeric
        ? column is { IsWhole: true, Levels: <= FlagLevels }
            && (Headings.IsStatus(column.Heading) || (Headings.IsCode(column.Heading) && !Headings.IsIdentifier(column.Heading)))
        : Headings.IsStatus(column.Heading);

    /// <summary>A table of nothing but a time and numbers is a matrix, all of whose columns are data, flags too.</summary>
    private static Column[] WithFlags(Table table, TimeColumns time, Column[] values, HashSet<Column> doubtful, Column[] others)
    {
        Column[] flags = [.. others.Where(column =>
            doubtful.Contains(column) && column is { IsNumeric: true, Levels: > 0 } && IsFlag(column))];
        if (flags is [] || time.Style?.IsPlain != true
            || time.Columns.Length + values.Length + flags.Length < table.Columns.Length
            || !Partition.Of(time.Columns).TellsRowsApart)
        {
            return values;
        }

        table.Notes.Add(
            $"Read {Column.Describe(flags)} as data. To leave out what is only a flag, name the rest with " +
            $"{OptionNames.ValueColumn}.");
        return [.. values.Concat(flags).OrderBy(column => column.Position)];
    }

    private static void Check(Table table, Column[] values, bool isDoubted)
    {
        if (values is [] || (isDoubted && values.Length > 1))
        {
            throw values is [] ? LabelRoles.NoValues(table) : LabelRoles.SeveralValues(values);
        }
    }

    /// <summary>A depth or a station's number that was the same in the first rows, and tells later ones apart.</summary>
    private static Column[] LateKeys(TablePlan plan, TableCells cells, Partition rows)
    {
        var steady =
            plan.Values.Index().Where(value => value.Item.Levels == 1).Take(Math.Min(Limits.Modes, plan.Values.Length - 1))
            .ToDictionary(value => value.Item, value => Partition.Of(cells.Rows.ValuesIn(value.Index)));
        return KeyChoice.Among(
            rows, steady.Keys.Select(column => new KeyCandidate(column, Standing.Possible)), column => steady[column], () =>
                null);
    }

    /// <summary>The times of the first rows, which may be too few to show the order of the numbers in a date.</summary>
    private static long[]? Ticks(Table table, TimeColumns time, ReadOptions options)
    {
        try
        {
            return RowTimes.Read(
                time, Array.ConvertAll(time.Columns, column => column.Labels), Array.ConvertAll(table.Sample, row => row.Line),
                options.DateOrder, default).Ticks();
        }
        catch (TensorFormatException)
        {
            return null;
        }
    }
}
