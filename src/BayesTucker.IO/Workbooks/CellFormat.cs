using System.Globalization;
using System.Text.RegularExpressions;

namespace BayesTucker.IO.Workbooks;

/// <summary>What a cell's number stands for. Times are stored as days, and only the cell's format tells them apart.</summary>
internal enum CellFormat
{
    Number,
    Date,
    DateAndTime,

    /// <summary>A time of day, without a date.</summary>
    Clock,

    /// <summary>A length of time, whose hours go past 24.</summary>
    Elapsed,
}

/// <summary>Reads the number formats of ECMA-376, part 1, sections 18.8.30 and 18.8.31, and spells cells by them.</summary>
internal static partial class CellFormats
{
    private const double MillisecondsPerDay = 86_400_000;

    /// <summary>The day on which Excel's calendar ends, counted from 1900.</summary>
    private const int LastDay = 2_958_465;

    /// <summary>The 29th of February 1900, which Excel counts although there was none.</summary>
    private const int FalseLeapDay = 60;

    /// <summary>A clock's number beyond a day, but within 1900 or 1904, is a sum of times and not a date.</summary>
    private const int FirstYearDays = 366;

    private static readonly DateTime Start1900 = new(1899, 12, 30), Start1904 = new(1904, 1, 1);

    /// <summary>The formats that a workbook names only by number. Those from 27 on belong to Asian languages.</summary>
    public static CellFormat BuiltIn(int number) => number switch
    {
        (>= 14 and <= 17) or (>= 27 and <= 31) or 36 or (>= 50 and <= 58) or (>= 71 and <= 74) or 81 => CellFormat.Date,
        22 or 77 => CellFormat.DateAndTime,
        (>= 18 and <= 21) or (>= 32 and <= 35) or 45 or 47 or 75 or 76 or 78 or 80 => CellFormat.Clock,
        46 or 79 => CellFormat.Elapsed,
        _ => CellFormat.Number,
    };

    public static CellFormat Of(string code)
    {
        string marks = Decoration().Replace(code, "").Split(';')[0].ToUpperInvariant();
        bool hasTime = marks.AsSpan().ContainsAny('H', 'S');
        bool hasDate = marks.AsSpan().ContainsAny('Y', 'D') || (!hasTime && marks.Contains('M'));
        return marks.AsSpan().ContainsAny("0#?@") ? CellFormat.Number
            : marks.Contains('[') ? CellFormat.Elapsed
            : hasDate ? (marks.Contains('H') ? CellFormat.DateAndTime : CellFormat.Date)
            : hasTime ? CellFormat.Clock
            : CellFormat.Number;
    }

    /// <summary>A stored number as the text of a table.</summary>
    /// <param name="format">What it stands for.</param>
    /// <param name="number">The number.</param>
    /// <param name="countsFrom1904">Whether the workbook's day 0 is the first of 1904, and not the last of 1899.</param>
    public static string Spell(this CellFormat format, double number, bool countsFrom1904)
    {
        if (format == CellFormat.Number || !(Math.Abs(number) < LastDay - (Start1904 - Start1900).Days))
        {
            return number.ToString(CultureInfo.InvariantCulture);
        }

        // A fraction of a day is a few microseconds off.
        var span = TimeSpan.FromTicks((long)Math.Round(number * MillisecondsPerDay) * TimeSpan.TicksPerMillisecond);
        bool isDayZero = span.Ticks >= 0 && span.Days == 0 && !countsFrom1904;
        if (format == CellFormat.Elapsed || (format == CellFormat.Clock && number < FirstYearDays) || isDayZero)
        {
            return Spell(span);
        }

        var start = countsFrom1904 ? Start1904 : Start1900.AddDays(number is >= 0 and < FalseLeapDay ? 1 : 0);
        return span > DateTime.MinValue - start ? format.Spell(start + span) : number.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>A time in ISO 8601, as Strict Open XML stores it, as the text of a table.</summary>
    public static string Spell(this CellFormat format, string stamp)
    {
        if (TimeSpan.TryParseExact(stamp.Trim('T', 'Z')[..Math.Min(16, stamp.Trim('T', 'Z').Length)], "c", null, out var clock))
        {
            return format.Spell(clock.TotalDays, countsFrom1904: false);
        }

        if (!DateTime.TryParse(stamp, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time))
        {
            return stamp;
        }

        double days = (time - Start1900).TotalDays;
        return days >= FalseLeapDay || (days >= 0 && format is CellFormat.Elapsed or CellFormat.Clock)
            ? format.Spell(days, countsFrom1904: false)
            : format.Spell(time);
    }

    private static string Spell(this CellFormat format, DateTime time) => time.ToString(
        format == CellFormat.Date && time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF",
        CultureInfo.InvariantCulture);

    private static string Spell(TimeSpan span) => string.Create(
        CultureInfo.InvariantCulture,
        $"{(span.Ticks < 0 ? "-" : "")}{(long)span.Duration().TotalHours:00}:{DateTime.MinValue + span.Duration():mm:ss.FFF}");

    /// <summary>Literal text, padding, colours, conditions, locales, and the digits of a second's fraction.</summary>
    [GeneratedRegex(
        """ "[^"]*" | [\\_*]. | \[(?!(h+|m+|s+)\])[^\]\[]*\] | (?<=s\]?)[.,]0+ | General """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Decoration();
}
