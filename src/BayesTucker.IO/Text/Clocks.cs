using System.Globalization;
using System.Text.RegularExpressions;

namespace BayesTucker.IO.Text;

/// <summary>A time of day.</summary>
/// <param name="Ticks">The time since midnight.</param>
/// <param name="Offset">The minutes by which the clock is ahead of UTC, if it says.</param>
internal readonly record struct Clock(long Ticks, int? Offset)
{
    /// <summary>The moment on a day, in UTC if the clock has a zone; null if it lies outside the calendar.</summary>
    public DateTime? On(DateTime day) =>
        day.Ticks + Ticks - ((Offset ?? 0) * TimeSpan.TicksPerMinute) is >= 0 and var ticks && ticks <= DateTime.MaxValue.Ticks
            && day.Ticks + Ticks <= DateTime.MaxValue.Ticks
            ? new DateTime(ticks)
            : null;
}

/// <summary>Reads what follows the date in a timestamp: a separator, the time of day and perhaps a zone.</summary>
internal static partial class Clocks
{
    /// <summary>The digits of a second that ticks can hold.</summary>
    public const int FractionDigits = 7;

    private const int LargestOffset = 14 * 60;

    /// <summary>Where the date of a timestamp ends.</summary>
    public static int Start(string stamp)
    {
        // Nearly every stamp has its clock after its first blank or T, which is found without a search by pattern.
        int first = stamp.AsSpan().IndexOfAny(' ', 'T');
        if (first > 0 && stamp.AsSpan(first - 1)
            is [>= '0' and <= '9', _, >= '0' and <= '9', >= '0' and <= '9', ':', >= '0' and <= '9', >= '0' and <= '9', ..])
        {
            return first;
        }

        foreach (var match in Beginning().EnumerateMatches(stamp))
        {
            return match.Index;
        }

        return stamp.Length;
    }

    /// <summary>Whether a cell is a time of day by itself.</summary>
    public static bool IsClock(string cell) => Read(" " + cell) is not null && !Numbers.IsNumber(cell);

    /// <summary>0 for a cell that says AM, 1 for PM, and else null. A and P alone are too often flags.</summary>
    public static int? Half(string cell) =>
        cell.ToUpperInvariant() switch { "AM" or "A.M." => 0, "PM" or "P.M." => 1, _ => null };

    /// <summary>The time, which is midnight for no text; null if it is no time. 24:00 is the end of the day.</summary>
    public static Clock? Read(string text)
    {
        if (Whole().Match(text) is not { Success: true, Groups: var parts })
        {
            return text.Length == 0 ? new Clock(0, null) : null;
        }

        var (hour, minute, second) = (Number("h"), Number("m"), Number("s"));
        int fraction = int.Parse(parts["f"].Value.PadRight(FractionDigits, '0')[..FractionDigits], CultureInfo.InvariantCulture);
        int offset = (parts["zone"].Value is ['-', ..] ? -1 : 1) * ((60 * Number("zh")) + Number("zm"));
        bool isAfternoon = parts["half"].Value.Contains('P', StringComparison.OrdinalIgnoreCase);
        int highest = !parts["half"].Success ? 24 : isAfternoon ? 23 : 12;
        long ticks =
            new TimeSpan(parts["half"].Success ? (hour % 12) + (isAfternoon ? 12 : 0) : hour, minute, second).Ticks + fraction;
        return hour <= highest && minute < 60 && second < 60 && ticks <= TimeSpan.TicksPerDay && Math.Abs(offset) <= LargestOffset
            ? new Clock(ticks, parts["zone"].Success ? offset : null)
            : null;

        int Number(string name) => parts[name].Success ? int.Parse(parts[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
    }

    /// <summary>The format that spells times as the fullest of these is spelt, and the least difference that it shows.</summary>
    public static (string Format, long Resolution) Format(IReadOnlyCollection<string> clocks)
    {
        if (Whole().Match(clocks.MaxBy(clock => clock.Length)!) is not { Success: true, Groups: var parts })
        {
            return ("", TimeSpan.TicksPerDay);
        }

        bool isPadded = !clocks.Any(clock => clock.AsSpan().TrimStart("Tt, ") is [_, ':' or '.', ..]);
        int digits = Math.Min(parts["f"].Length, FractionDigits);
        string between = Dates.Literal(parts["between"].Value), zone = parts["zone"].Value;
        string format = Dates.Literal(parts["lead"].Value) + new string(parts["half"].Success ? 'h' : 'H', isPadded ? 2 : 1)
            + between + "mm" + (parts["s"].Success
                ? between + "ss" : "") + Dates.Literal(parts["mark"].Value) + new string('f', digits)
            + (parts["half"].Value is [var blank, ..] half
                ? (char.IsWhiteSpace(blank) ? $"{blank}" : "") + (half.Trim().Length == 1 ? "t" : "tt") : "")
            + parts["gap"].Value + (zone is ['+' or '-', ..] ? "zzz" : Dates.Literal(zone));
        return (format, parts["s"].Success ? (long)Math.Pow(10, FractionDigits - digits) : TimeSpan.TicksPerMinute);
    }

    [GeneratedRegex(@"([Tt]|,?\s{1,2})[0-9]{1,2}(:[0-9]{2}|(\.[0-9]{2}){1,2}$)", RegexOptions.ExplicitCapture)]
    private static partial Regex Beginning();

    [GeneratedRegex(
        """
        ^(?<lead>T|,?\s{1,2}) (?<h>[0-9]{1,2}) (?<between>[:.]) (?<m>[0-9]{2})
        ([:.] (?<s>[0-9]{2}) ((?<mark>[.,]) (?<f>[0-9]{1,9}))?)?
        (?<half>\s?[AP](M|\.\s?M\.)?)? ((?<gap>\s?) (?<zone>Z|UTC|GMT|[-+](?<zh>[0-9]{2})(:?(?<zm>[0-5][0-9]))?))?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase
            | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex Whole();
}
