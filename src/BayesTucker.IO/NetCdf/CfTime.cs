using System.Globalization;
using System.Text.RegularExpressions;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.NetCdf;

/// <summary>Time as the CF conventions count it, in units such as <c>days since 1970-01-01</c>.</summary>
internal static partial class CfTime
{
    private const string Day = "yyyy-MM-dd", Moment = "yyyy-MM-ddTHH:mm:ss.FFFFFFF", ZonedMoment = Moment + "'Z'";
    private const string Proleptic = "proleptic_gregorian";

    /// <summary>The standard calendar is Julian before this day.</summary>
    private static readonly DateTime Reform = new(1582, 10, 15, 0, 0, 0, DateTimeKind.Unspecified);

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>
    /// The times in ISO 8601 form, to the millisecond. Null if they are not times, or not dates of the everyday calendar.
    /// </summary>
    public static string[]? Labels(VariableHeader header, double[] counts)
    {
        var (units, calendar) = (UnitsOf(header), CalendarOf(header));
        if (!units.Success || MillisecondsIn(units.Groups["unit"].Value) is not { } step
            || calendar is not ("standard" or "gregorian" or Proleptic))
        {
            return null;
        }

        try
        {
            var (day, milliseconds) = Origin(units, calendar);
            DateTime[] moments =
                Array.ConvertAll(counts, count => day.AddMilliseconds(Math.Round(milliseconds + (count * step))));
            string format = units.Groups["zone"].Success ? ZonedMoment
                : moments.All(moment => moment.TimeOfDay == TimeSpan.Zero) ? Day : Moment;
            return moments.Distinct().Count() == moments.Length
                && (calendar == Proleptic || moments.All(moment => moment >= Reform))
                ? Array.ConvertAll(moments, moment => moment.ToString(format, Invariant))
                : null;
        }
        catch (ArgumentOutOfRangeException)
        {
            return null;
        }
    }

    /// <summary>A time coordinate; null unless each label is a date in ISO 8601 form.</summary>
    public static Coordinate? From(Dimension dimension, IReadOnlyList<string> labels)
    {
        double[] seconds = new double[labels.Count];
        for (int i = 0; i < labels.Count; i++)
        {
            if (!DateTime.TryParseExact(labels[i].TrimEnd('Z'), [Day, Moment], Invariant, DateTimeStyles.None, out var moment))
            {
                return null;
            }

            seconds[i] = (moment - DateTime.UnixEpoch).TotalSeconds;
        }

        string units = "seconds since 1970-01-01 00:00:00" + (labels[0].EndsWith('Z') ? " UTC" : "");
        NetCdfAttribute[] attributes = [NetCdfAttribute.Of("units", units), NetCdfAttribute.Of("calendar", Proleptic)];
        return new(new(dimension.Name, [dimension], attributes), NetCdfValues.Of(seconds));
    }

    /// <summary>True if a coordinate is marked as time in any of the ways that the conventions have.</summary>
    public static bool IsTime(VariableHeader header) => header.Text("axis") is "T" || header.Text("standard_name") is "time"
        || header.Text("units")?.Contains(" since ", StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>The calendar, its day from which time is counted, and the days in a unit. Null if those are not fixed.</summary>
    public static (CfCalendar Calendar, double Origin, double Days)? Scale(VariableHeader header)
    {
        var (units, calendar) = (UnitsOf(header), new CfCalendar(CalendarOf(header)));
        var (year, month, day) = DateOf(units);
        return units.Success && MillisecondsIn(units.Groups["unit"].Value) is { } unit
            ? (calendar, calendar.DayOf(year, month, day) + (IntoDay(units) / TimeSpan.MillisecondsPerDay),
                unit / TimeSpan.MillisecondsPerDay)
            : null;
    }

    /// <summary>The months in a unit, if time is counted in months or years.</summary>
    public static int? MonthsIn(VariableHeader header) => UnitsOf(header).Groups["unit"].Value.ToLowerInvariant() switch
    {
        "months" or "month" => 1,
        "years" or "year" or "yr" => 12,
        _ => null,
    };

    [GeneratedRegex(
        @"^(?<unit>[a-z]+)\s+since\s+(?<year>[0-9]{1,4})-(?<month>[0-9]{1,2})-(?<day>[0-9]{1,2})" +
        @"([T ]\s*(?<hour>[0-9]{1,2})(:(?<minute>[0-9]{1,2})(:(?<second>[0-9]{1,2}(\.[0-9]{1,9})?))?)?)?" +
        @"\s*(?<zone>Z|UTC|GMT|(?<sign>[+-])(?<hours>[0-9]{1,2}):?(?<minutes>[0-9]{2})?)?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex Units();

    /// <summary>The day from which time is counted, and how far into it, in UTC.</summary>
    private static (DateTime Day, double Milliseconds) Origin(Match units, string calendar)
    {
        var (year, month, day) = DateOf(units);
        var date = new DateTime(year, month, day, 0, 0, 0, DateTimeKind.Unspecified);

        // The Julian calendar falls a day further behind in three centuries out of four. It was two days ahead in the first.
        int centuries = (month <= 2 ? year - 1 : year) / 100;
        int lag = calendar != Proleptic && date < Reform ? centuries - (centuries / 4) - 2 : 0;
        return (date, (lag * TimeSpan.MillisecondsPerDay) + IntoDay(units));
    }

    private static (int Year, int Month, int Day) DateOf(Match units) =>
        ((int)Part(units, "year"), (int)Part(units, "month"), (int)Part(units, "day"));

    /// <summary>The milliseconds from midnight in UTC to the moment from which time is counted.</summary>
    private static double IntoDay(Match units)
    {
        double zone = (units.Groups["sign"].Value == "-" ? -1 : 1) * ((60 * Part(units, "hours")) + Part(units, "minutes"));
        return 1000 * ((60 * ((60 * Part(units, "hour")) + Part(units, "minute") - zone)) + Part(units, "second"));
    }

    private static double Part(Match units, string name) =>
        units.Groups[name] is { Success: true } part ? double.Parse(part.Value, Invariant) : 0;

    private static Match UnitsOf(VariableHeader header) => Units().Match(header.Text("units")?.Trim() ?? "");

    private static string CalendarOf(VariableHeader header) => header.Text("calendar")?.ToLowerInvariant() ?? "standard";

    /// <summary>Months and years have no fixed length, so they are not among these.</summary>
    private static double? MillisecondsIn(string unit) => unit.ToLowerInvariant() switch
    {
        "days" or "day" or "d" => TimeSpan.MillisecondsPerDay,
        "hours" or "hour" or "hrs" or "hr" or "h" => TimeSpan.MillisecondsPerHour,
        "minutes" or "minute" or "mins" or "min" => TimeSpan.MillisecondsPerMinute,
        "seconds" or "second" or "secs" or "sec" or "s" => TimeSpan.MillisecondsPerSecond,
        "milliseconds" or "ms" => 1,
        "microseconds" => 1e-3,
        "nanoseconds" => 1e-6,
        _ => null,
    };
}
