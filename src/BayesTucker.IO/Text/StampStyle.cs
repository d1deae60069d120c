using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Text;

/// <summary>How one column spells whole times: as dates that people write, in a fixed pattern, or as a count.</summary>
/// <param name="Pattern">The pattern, if it has one.</param>
/// <param name="Count">The name of the count in <see cref="TimeLayout"/>, if it is one.</param>
internal sealed record StampStyle(TimePattern? Pattern = null, string? Count = null)
{
    /// <summary>From 1973 to 2286, in seconds since 1970. Each finer unit lies a thousand times as high.</summary>
    private const double EarliestEpoch = 1e8, LatestEpoch = 1e10;

    /// <summary>Without a heading to say so, only counts from 2001 to 2065 are taken for seconds.</summary>
    private const double EarliestUnnamed = 1e9, LatestUnnamed = 3e9;

    /// <summary>From 1954 to 2091, in Excel's days.</summary>
    private const double EarliestSerial = 20_000, LatestSerial = 70_000;

    /// <summary>Digits that spell a year outside these are some other number.</summary>
    private const int FirstYear = 1700, LastYear = 2200;

    /// <summary>The cells, spread over the first rows, that show what a column holds.</summary>
    private const int Trial = 20;

    /// <summary>One in thirty numbers of the right size spells a date, so this many in a column are no chance.</summary>
    private const int Convincing = 3;

    private static readonly string[] Epochs =
        [TimeLayout.Seconds, TimeLayout.Milliseconds, TimeLayout.Microseconds, TimeLayout.Nanoseconds];

    /// <summary>Whether a cell says as much as a label made from it would, so that it can stand for itself.</summary>
    public bool IsPlain => Pattern is null && Count != TimeLayout.ExcelDays;

    /// <summary>The style that the user names.</summary>
    /// <exception cref="ArgumentException">The format is none.</exception>
    public static StampStyle Named(string format) => format.ToUpperInvariant() switch
    {
        "UNIX" => new(Count: TimeLayout.Seconds),
        "UNIX-MS" => new(Count: TimeLayout.Milliseconds),
        "EXCEL" => new(Count: TimeLayout.ExcelDays),
        _ => format == "%s" ? new(Count: TimeLayout.Seconds) : new(new TimePattern(format)),
    };

    /// <summary>The style that a column shows, or null if it holds no times.</summary>
    /// <param name="column">The column.</param>
    /// <param name="isNamed">True if the user says that it holds times.</param>
    /// <param name="isOnGrid">True if the user says that some column does.</param>
    public static StampStyle? Of(Column column, bool isNamed = false, bool isOnGrid = false)
    {
        string[] cells = Tried(column);
        if (cells.Length == 0 || (column.IsNumeric && !(Math.Abs(column.Values[^1]) >= EarliestSerial)))
        {
            return null;
        }

        if (!column.IsNumeric && 2 * cells.Count(Dates.IsDate) > cells.Length)
        {
            return new();
        }

        bool speaksOfTime = isNamed || Headings.MentionsTime(column.Heading) || Headings.IsCalendar(column.Heading);
        var patterns = speaksOfTime ? [.. TimePattern.Common, .. TimePattern.Short] : TimePattern.Common;
        bool mayBeSpelt = speaksOfTime || !column.IsNumeric
            || (column.Heading.Length == 0 && column.Position < 2)
            || (column.Levels >= Convincing && !Headings.IsIdentifier(column.Heading));
        return (mayBeSpelt ? patterns : []).Select(pattern => new StampStyle(pattern))
                .FirstOrDefault(style => cells.Count(style.IsLikely) >= 0.75 * cells.Length)
            ?? (column.Values.Length < column.Cells.Length - 1 || !column.IsNumeric ? null
                : AsEpoch(column, isNamed || Headings.MentionsTime(column.Heading)) ?? AsSerial(column, isNamed, isOnGrid));
    }

    /// <summary>Whether most of a column is spelt in this style.</summary>
    public bool Suits(Column column) => Tried(column) is var cells && 2 * cells.Count(Matches) > cells.Length;

    /// <summary>Whether a cell is spelt in this style.</summary>
    public bool Matches(string cell) => Pattern is not null ? Pattern.Read(cell) is not null
        : Count is not null ? Numbers.IsNumber(cell)
        : Dates.IsDate(cell);

    /// <summary>The same, for a time that is not so far off as to be some other number.</summary>
    public bool IsLikely(string cell) =>
        (Pattern is not null ? Pattern.Read(cell)?.Time : Count is not null ? Counted(cell) : null) is { } time
            ? time.Year is >= FirstYear and <= LastYear && (Count is null || time.Year > DateTime.UnixEpoch.Year + 1
                || Count == TimeLayout.ExcelDays)
            : this is (null, null) && Dates.IsDate(cell);

    /// <summary>Reads the different cells of a column.</summary>
    public Moments Read(List<Spelling> spellings, DateOrder? order, CancellationToken cancellation)
    {
        if (Count is not null)
        {
            var times = LabelOrder.Each(spellings, cell => Counted(cell.Text) ?? throw NoTime(cell), cancellation);
            return new(Count == TimeLayout.ExcelDays ? Rounded(times, spellings) : times, Count) { Resolution = 1 };
        }

        if (Pattern is null)
        {
            // An interval in one cell is placed by its start.
            bool areIntervals = spellings[0].Text.Contains(" - ", StringComparison.Ordinal);
            var starts = areIntervals ? spellings.ConvertAll(cell => cell with { Text = cell.Text.Split(" - ")[0] }) : spellings;
            return Dates.Read(starts, order, cancellation)
                ?? throw NoTime(spellings.Find(cell => !Dates.IsDate(cell.Text)) ?? spellings[0]);
        }

        var read = LabelOrder.Each(spellings, cell => Pattern.Read(cell.Text) ?? throw NoTime(cell), cancellation);
        var (format, resolution) = Pattern.FormatOf(spellings.MaxBy(cell => cell.Text.Length)!.Text);
        return Moments.OnClocks(spellings, s => read[s], format) with { Resolution = resolution };
    }

    public static TensorFormatException NoTime(Spelling cell) => cell.Error(
        "is not a time like the others in its column, or is spelt in no known way. Correct it, remove the row, or give " +
        $"{OptionNames.TimeFormat} a pattern such as '%d.%m.%Y %H:%M', with %Z at its end for a zone's name.");

    public override string ToString() => Count ?? (Pattern is null ? "date" : "date in a fixed pattern");

    private static string[] Tried(Column column)
    {
        int count = Math.Min(Trial, column.Cells.Length);
        return [.. Enumerable.Range(0, count).Select(k => column.Cells[(int)((long)k * column.Cells.Length / count)])];
    }

    private static StampStyle? AsEpoch(Column column, bool isNamed)
    {
        double[] counts = column.Values;
        var (earliest, latest) = isNamed ? (EarliestEpoch, LatestEpoch) : (EarliestUnnamed, LatestUnnamed);
        int unit = Enumerable.Range(0, Epochs.Length)
            .FirstOrDefault(k => counts.All(count => count / Math.Pow(1000, k) is var s && s > earliest && s < latest), -1);
        return unit >= 0
            && (isNamed || (column.Position == 0 && counts.Length > 2 && counts.Zip(counts.Skip(1)).All(p => p.First < p.Second)))
                ? new(Count: Epochs[unit])
                : null;
    }

    /// <summary>
    /// Below a heading that only says "time", such numbers may be elapsed seconds. Those step by round decimals, as the hours
    /// and minutes of a day do not.
    /// </summary>
    private static StampStyle? AsSerial(Column column, bool isNamed, bool isOnGrid) =>
        column.Values.All(days => days is > EarliestSerial and < LatestSerial)
        && (isNamed || Headings.MentionsDate(column.Heading) || (Headings.TimeRank(column.Heading) == 2
            && (isOnGrid || column.Values.Any(days => Math.Abs(days - Math.Round(days, 3)) > 1e-6))
            && column.Values.Max() - column.Values.Min() <= (isOnGrid ? 2.0 : 0.5) * column.Levels))
            ? new(Count: TimeLayout.ExcelDays)
            : null;

    /// <summary>A fraction of a day is cut off after some digits. Times that all lie that near to a minute are on it.</summary>
    private static DateTime[] Rounded(DateTime[] times, List<Spelling> spellings)
    {
        int decimals = spellings.Max(cell => cell.Text.AsSpan().LastIndexOfAny('.', ',') is >= 0 and int mark
            ? cell.Text.Length - mark - 1 : 0);
        double doubt = TimeSpan.TicksPerMillisecond + (TimeSpan.TicksPerDay / Math.Pow(10, decimals) / 2);
        long unit = new[] { TimeSpan.TicksPerMinute, TimeSpan.TicksPerSecond }
            .FirstOrDefault(unit => times.All(time => Math.Abs(time.Ticks - Nearest(time, unit).Ticks) <= doubt), 1);
        return Array.ConvertAll(times, time => Nearest(time, unit));

        static DateTime Nearest(DateTime time, long unit) => new((time.Ticks + (unit / 2)) / unit * unit);
    }

    private DateTime? Counted(string cell)
    {
        var (origin, unit) = TimeLayout.Counting(Count!)!.Value;
        double milliseconds = Math.Round((Numbers.Parse(cell) ?? double.NaN) * unit / TimeSpan.TicksPerMillisecond);
        double day = (origin.Ticks + (milliseconds * TimeSpan.TicksPerMillisecond)) / TimeSpan.TicksPerDay;
        bool exists = day >= 1 && day < (DateTime.MaxValue.Ticks / TimeSpan.TicksPerDay) - 1;
        return exists ? origin.AddMilliseconds(milliseconds) : null;
    }
}
