namespace BayesTucker.IO.Text;

/// <summary>
/// The columns that together give each row's time: a stamp or the parts of a date, and then perhaps a clock or its parts.
/// </summary>
/// <param name="Columns">The columns, from the year down.</param>
/// <param name="Parts">What each holds. Columns that are all stamps are one stamp, cut at its blanks.</param>
/// <param name="Style">How the stamp is spelt, if there is one.</param>
internal sealed record TimeColumns(Column[] Columns, TimePart[] Parts, StampStyle? Style = null)
{
    /// <summary>Whole numbers between these, with no heading, may be years.</summary>
    private const int FirstYear = 1700, LastYear = 2200;

    /// <summary>The columns, from the left, among which dates and clocks are paired.</summary>
    private const int MostStamps = 8;

    private static readonly string[] Weekdays = Enum.GetNames<DayOfWeek>();

    /// <summary>
    /// Whether each column could be a mode of its own, with its cells as labels. Months by days would have a 30 February.
    /// </summary>
    public bool AreLabels => Parts[^1] != TimePart.Half && (Style?.IsPlain ?? !Parts.Contains(TimePart.Day));

    /// <summary>
    /// Finds them among some columns of a table, or gives null. Of several times the finest is taken, and a start before an end.
    /// </summary>
    public static TimeColumns? Find(Table table, IReadOnlyList<Column> among, ReadOptions options)
    {
        var given = options.TimeFormat is { } format ? StampStyle.Named(format) : null;
        if (options.TimeColumns is { } names)
        {
            return Named(ColumnNames.Find(table.Columns, names, OptionNames.TimeColumns), given);
        }

        StampStyle? StyleOf(Column column) => given is null ? StampStyle.Of(column, isOnGrid: options.IsOnGrid)
            : given.Suits(column) && (given.Count is null || column == among[0] || Headings.MentionsTime(column.Heading)) ? given
            : null;
        var stamps = among.Select(column => new TimeColumns([column], [TimePart.Stamp], StyleOf(column)))
            .Where(time => time.Style is not null).Take(MostStamps).OrderBy(time => Headings.IsEnd(time.Columns[0].Heading))
            .Select(time => WithClock(time, among));
        var calendar = given is not null ? null : table.HasHeading ? ByHeadings(among) : ByPlace(table.Columns, among);
        TimeColumns[] found = [.. stamps.Concat(calendar is null ? [] : [calendar]).Select(time => WithHalf(time, among))];
        int[] counts = Array.ConvertAll(found, time => Partition.Of(time.Columns).Count);
        return found.Where((_, k) => counts[k] >= Partition.Distinct * counts.Max()).FirstOrDefault()
            ?? (given is null ? null : throw new TensorFormatException(
                $"No column has times spelt as {options.TimeFormat}. Correct {OptionNames.TimeFormat}, or name the columns " +
                $"that together are spelt so with {OptionNames.TimeColumns}, from {Column.Describe(among)}."));
    }

    /// <summary>Whether a column says when, as the end of an interval does, or a weekday beside a date.</summary>
    public static bool IsTimeLike(Column column) => StampStyle.Of(column) is not null || HoldsClocks(column)
        || (column.HasCells && (HoldsPackedClocks(column) || HoldsWeekdays(column)
            || (!column.IsMeasured && Headings.IsCalendar(column.Heading))
            || (Headings.MentionsDate(column.Heading) && TableHead.IsOrdered(TableHead.Steps(column.Cells)))));

    /// <summary>Whether a column is years, to judge by it and the next alone.</summary>
    public static bool AreYears(Column column, Column next) => column is { IsWhole: true, Repeats: true }
        && column.Cells.All(IsYear) && Holds(next, TimePart.DayOfYear) && next.IsWhole;

    public static bool IsYear(string cell) => Numbers.Index(cell) is >= FirstYear and <= LastYear;

    /// <summary>What one of the columns holds, in words.</summary>
    public string Describe(Column column) => Parts[Array.IndexOf(Columns, column)] switch
    {
        TimePart.Stamp => $"{Style}",
        TimePart.DayOfYear => "day of the year",
        TimePart.Clock => "time of day",
        TimePart.Half => "AM or PM",
        TimePart.HourMinute => "hour and minute",
        var part => part.ToString().ToLowerInvariant(),
    };

    private static TimeColumns Named(Column[] columns, StampStyle? given)
    {
        // A zone's name says nothing that is read, so a column of them is carried along.
        if (given?.Pattern?.HasZoneName == true && columns is [_, .., var zone] && zone.Cells.All(cell => cell.All(char.IsLetter))
            && !Holds(zone, TimePart.Half))
        {
            columns = columns[..^1];
        }

        if (given is not null && (columns.Length == 1 || given.Pattern?.Parts.Contains(TimePart.Hour) == true
            || (given.Count is null && !given.Suits(columns[0]))))
        {
            return new(columns, Array.ConvertAll(columns, _ => TimePart.Stamp), given);
        }

        var style = given ?? StampStyle.Of(columns[0], isNamed: true);
        List<TimePart> parts = [style is null ? TimePart.Year : TimePart.Stamp];
        foreach (var column in columns.Skip(1))
        {
            TimePart[] next = parts[^1] switch
            {
                TimePart.Year => Headings.Names(column.Heading, TimePart.DayOfYear)
                    ? [TimePart.DayOfYear] : [TimePart.Month, TimePart.DayOfYear],
                TimePart.Month => [TimePart.Day],
                TimePart.Stamp or TimePart.Day or TimePart.DayOfYear => [TimePart.Clock, TimePart.Hour, TimePart.HourMinute],
                TimePart.Hour => [TimePart.Minute],
                TimePart.Minute or TimePart.HourMinute => [TimePart.Second],
                _ => [],
            };
            next = column == columns[^1] && parts[^1] is TimePart.Stamp or >= TimePart.Clock ? [.. next, TimePart.Half] : next;
            parts.Add(next.Where(part => Holds(column, part)).Cast<TimePart?>().FirstOrDefault() ?? throw Unknown(column));
        }

        return style is not null || (columns.Length > 1 ? Holds(columns[0], TimePart.Year) : columns[0].Cells.All(IsYear))
            ? new(columns, [.. parts], style)
            : throw Unknown(columns[0]);

        static TensorFormatException Unknown(Column column) => new(
            $"The times in {column}, such as {Row.Quote(column.Cells.FirstOrDefault(""))}, are spelt in no known way. " +
            $"Give {OptionNames.TimeFormat} a pattern such as '%d.%m.%Y %H:%M', or unix for a count of seconds.");
    }

    /// <summary>A year, and then a month and perhaps its day, or a day of the year, wherever they stand.</summary>
    private static TimeColumns? ByHeadings(IReadOnlyList<Column> among)
    {
        if (Called(among, TimePart.Year) is not { } year)
        {
            return null;
        }

        var (month, ordinal) = (Called(among, TimePart.Month), Called(among, TimePart.DayOfYear));
        return month is not null && Called(among, TimePart.Day) is { } day
                ? WithClock(new([year, month, day], TimeParts.Calendar[..3]), among)
            : ordinal is not null ? WithClock(new([year, ordinal], [TimePart.Year, TimePart.DayOfYear]), among)
            : month is not null ? new([year, month], TimeParts.Calendar[..2])
            : null;
    }

    /// <summary>With no heading, a run of columns from the year down. It goes on for as long as the rows need it.</summary>
    private static TimeColumns? ByPlace(Column[] columns, IReadOnlyList<Column> among)
    {
        int start = Enumerable.Range(0, Math.Clamp(columns.Length - 3, 0, 2))
            .FirstOrDefault(c => AreYears(columns[c], columns[c + 1]), -1);
        Column[] run = start < 0 ? [] : [.. columns[start..^1].Zip(TimeParts.Calendar[..^1])
            .TakeWhile(pair => among.Contains(pair.First) && pair.First.IsWhole && Holds(pair.First, pair.Second))
            .Select(pair => pair.First)];
        while (run.Length > 3 && Partition.Of(run[..^1]).Repeats == 0
            && !(run.Length == 5 && run[^1].Values.All(minute => minute is 0 or 60) && Partition.Of(run[..3]).Repeats > 0))
        {
            run = run[..^1];
        }

        return run.Length < 3 ? null : new(run, TimeParts.Calendar[..run.Length]);
    }

    /// <summary>
    /// Adds the time of day to a bare date. An interval's end has a clock too, so of several the one is taken that is named
    /// alike, or else stands beside it on the right.
    /// </summary>
    private static TimeColumns WithClock(TimeColumns date, IReadOnlyList<Column> among)
    {
        var last = date.Columns[^1];
        bool isBare = date.Style switch
        {
            null or { Count: not null } => last.IsWhole && date.Style?.IsPlain != true,
            { Pattern: { } pattern } => !pattern.Parts.Contains(TimePart.Hour),
            _ => last.Cells.All(cell => Clocks.Start(cell) == cell.Length),
        };
        Column[] others = isBare ? [.. among.Except(date.Columns).OrderBy(column => column.Position < last.Position)] : [];

        // A clock may also be something that was observed, as a sunrise is. Such a one is named so, or stands apart from a date
        // that needs none.
        bool IsOfRow(Column clock) => !Headings.IsEvent(clock.Heading) && (Math.Abs(clock.Position - last.Position) == 1
            || clock.Heading.Length == 0 || Headings.TimeRank(clock.Heading) > 0 || Partition.Of(date.Columns).Repeats > 0);
        if (others.Where(column => HoldsClocks(column) && IsOfRow(column))
            .OrderBy(column => Headings.IsEnd(column.Heading) != Headings.IsEnd(last.Heading))
            .ThenBy(column => Math.Abs(column.Position - last.Position) > 1).FirstOrDefault() is { } clock)
        {
            return date.With(clock, TimePart.Clock);
        }

        if (others is [var next, ..] && next.Position == last.Position + 1 && HoldsPackedClocks(next) && next.Levels > 1)
        {
            return date.With(next, TimePart.HourMinute);
        }

        // HR may be a heart rate and Min a minimum. As parts of a time they tell rows apart, or else never change.
        Column? Next(TimeColumns time, TimePart part, TimePart name) => others.Except(time.Columns).FirstOrDefault(column =>
            Headings.Names(column.Heading, name) && Holds(column, part)
            && (Partition.Of(time.Columns).Repeats > 0 || column.Levels == 1 || Headings.IsCalendar(column.Heading))
            && (part != TimePart.Minute || Headings.IsCalendar(column.Heading)
                || column.Position == time.Columns[^1].Position + 1)
            && (part != TimePart.HourMinute || column.Values.Max() >= 100 || column.Cells.All(cell => cell.Length == 4)));

        var packed = Next(date, TimePart.HourMinute, TimePart.Hour) ?? Next(date, TimePart.HourMinute, TimePart.HourMinute);
        var hour = Next(date, TimePart.Hour, TimePart.Hour)
            ?? (Next(date, TimePart.Hour, TimePart.HourMinute) is { IsMeasured: false } called ? called : null);
        var time = packed is not null ? date.With(packed, TimePart.HourMinute)
            : hour is not null ? date.With(hour, TimePart.Hour) : date;
        foreach (var part in new[] { TimePart.Minute, TimePart.Second })
        {
            bool follows = part == TimePart.Minute
                ? time.Parts[^1] == TimePart.Hour && time.Columns[^1].IsWhole
                : time.Parts[^1] is TimePart.Minute or TimePart.HourMinute;
            time = follows && Next(time, part, part) is { } column ? time.With(column, part) : time;
        }

        return time;
    }

    /// <summary>Adds the AM or PM that stands beside a clock whose hours run from 1 to 12.</summary>
    private static TimeColumns WithHalf(TimeColumns time, IReadOnlyList<Column> among)
    {
        var last = time.Columns[^1];
        if (among.FirstOrDefault(column => column.Position == last.Position + 1) is not { } next || !Holds(next, TimePart.Half))
        {
            return time;
        }

        int place = Array.FindLastIndex(time.Parts, part => part is not (TimePart.Minute or TimePart.Second));
        double? Hours(string cell) => time.Parts[place] switch
        {
            TimePart.Stamp or TimePart.Clock when char.IsLetter(cell[^1]) => null,
            TimePart.Stamp => Clocks.Read(cell[Clocks.Start(cell)..])?.Ticks / TimeSpan.TicksPerHour,
            TimePart.Clock => Clocks.Read(" " + cell)?.Ticks / TimeSpan.TicksPerHour,
            TimePart.Hour => Numbers.Parse(cell),
            TimePart.HourMinute => Numbers.Parse(cell) / 100,
            _ => null,
        };
        return time.Columns[place].Cells.All(cell => Hours(cell) is >= 1 and < 13) ? time.With(next, TimePart.Half) : time;
    }

    private static Column? Called(IReadOnlyList<Column> among, TimePart part) =>
        among.FirstOrDefault(column => Holds(column, part) && Headings.Names(column.Heading, part));

    private static bool Holds(Column column, TimePart part) => part == TimePart.Clock ? HoldsClocks(column)
        : part == TimePart.Half ? column.HasCells && column.Cells.All(cell => Clocks.Half(cell) is not null)
        : column is { IsNumeric: true, Values: [_, ..] values }
            && values.Count(value => !part.Allows(value)) <= values.Length / 50;

    private static bool HoldsClocks(Column column) =>
        !column.IsNumeric && 2 * column.Cells.Take(20).Count(Clocks.IsClock) > Math.Min(20, column.Cells.Length);

    /// <summary>With no heading to say so, only a zero in front shows that 0930 is a time.</summary>
    private static bool HoldsPackedClocks(Column column) => column.Heading.Length == 0
        && column.Cells.All(cell => cell.Length == 4) && column.Cells.Any(cell => cell[0] == '0')
        && column.IsWhole && Holds(column, TimePart.HourMinute);

    private static bool HoldsWeekdays(Column column) => !column.IsNumeric && column.Levels > 2 && column.Cells.All(
        cell => cell.Length > 2 && Weekdays.Any(day => day.StartsWith(cell, StringComparison.OrdinalIgnoreCase)));

    private TimeColumns With(Column column, TimePart part) =>
        this with { Columns = [.. Columns, column], Parts = [.. Parts, part] };
}
