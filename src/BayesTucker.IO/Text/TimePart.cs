using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Text;

/// <summary>What one column, or one field of a pattern, says of a time.</summary>
internal enum TimePart
{
    /// <summary>A whole date, perhaps with the time of day.</summary>
    Stamp,
    Year,
    Month,
    Day,

    /// <summary>From 1, perhaps with a fraction.</summary>
    DayOfYear,

    /// <summary>A time of day such as 13:30.</summary>
    Clock,

    /// <summary>Up to 24, perhaps with a fraction.</summary>
    Hour,

    /// <summary>A number such as 1330.</summary>
    HourMinute,
    Minute,
    Second,

    /// <summary>AM or PM, as 0 or 1.</summary>
    Half,
}

/// <summary>Puts a time together from numbers, which are held in the order of <see cref="TimePart"/>.</summary>
internal static class TimeParts
{
    public const int Count = (int)TimePart.Half + 1;

    public static TimePart[] Calendar { get; } =
        [TimePart.Year, TimePart.Month, TimePart.Day, TimePart.Hour, TimePart.Minute, TimePart.Second];

    /// <summary>Sets the parts to the start of a year.</summary>
    public static void Reset(Span<double> parts, int year)
    {
        parts.Clear();
        parts[(int)TimePart.Month..(int)TimePart.Clock].Fill(1);
        parts[(int)TimePart.Year] = year;
    }

    /// <summary>Whether a part can have a value. An hour's last minute is number 60 in weather files for buildings.</summary>
    public static bool Allows(this TimePart part, double value) => part switch
    {
        TimePart.Year => double.IsInteger(value) && value is >= 0 and < 9999,
        TimePart.Month => double.IsInteger(value) && value is >= 1 and <= 12,
        TimePart.Day => double.IsInteger(value) && value is >= 1 and <= 31,
        TimePart.DayOfYear => value is >= 1 and <= 367,
        TimePart.Hour => value is >= 0 and <= 24,
        TimePart.HourMinute => double.IsInteger(value) && value is >= 0 and <= 2400 && value % 100 < 60,
        TimePart.Minute => double.IsInteger(value) && value is >= 0 and <= 60,
        _ => value is >= 0 and < 60,
    };

    /// <summary>The moment, or null if the calendar has none such.</summary>
    public static DateTime? Moment(ReadOnlySpan<double> parts)
    {
        var (year, month, day, ordinal) =
            (parts[(int)TimePart.Year], parts[(int)TimePart.Month], parts[(int)TimePart.Day], parts[(int)TimePart.DayOfYear]);
        return year >= 1 && TimePart.Year.Allows(year) && TimePart.Month.Allows(month) && TimePart.Day.Allows(day)
            && day <= DateTime.DaysInMonth((int)year, (int)month)
            && ordinal >= 1 && ordinal < (DateTime.IsLeapYear((int)year) ? 367 : 366) && SinceMidnight(parts) is { } ticks
                ? new DateTime((int)year, (int)month, (int)day).AddSeconds(Math.Round((ordinal - 1) * TimeSpan.SecondsPerDay))
                    .AddTicks(ticks)
                : null;
    }

    /// <summary>The ticks of the time of day, or null if no clock shows it.</summary>
    public static long? SinceMidnight(ReadOnlySpan<double> parts)
    {
        var (hour, packed, minute, second) = (
            parts[(int)TimePart.Hour], parts[(int)TimePart.HourMinute], parts[(int)TimePart.Minute], parts[(int)TimePart.Second]);
        double seconds = Math.Round(3600 * hour) + (3600 * Math.Floor(packed / 100)) + (60 * ((packed % 100) + minute)) + second;
        return TimePart.Hour.Allows(hour) && TimePart.HourMinute.Allows(packed) && TimePart.Second.Allows(second)
            && TimePart.Minute.Allows(minute) && minute < 60
                ? (long)Math.Round(seconds * TimeSpan.TicksPerSecond)
                : null;
    }

    /// <summary>How a column of numbers spells a part.</summary>
    public static string Format(this TimePart part, bool hasFractions) => part switch
    {
        TimePart.Year => "yyyy",
        TimePart.Month => "%M",
        TimePart.Day => "%d",
        TimePart.DayOfYear => hasFractions ? TimeLayout.DecimalDay : TimeLayout.DayOfYear,
        TimePart.Hour => hasFractions ? TimeLayout.DecimalHour : "%H",
        TimePart.HourMinute => "HHmm",
        TimePart.Minute => "%m",
        TimePart.Half => "tt",
        _ => hasFractions ? "s.FFFFFFF" : "%s",
    };
}
