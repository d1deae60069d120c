using System.Globalization;
using System.Text.RegularExpressions;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Text;

/// <summary>
/// A fixed spelling of times, in the notation of strftime or of .NET. A fraction of a second and a zone may always follow it.
/// </summary>
internal sealed partial class TimePattern
{
    /// <summary>The year of times that name none. It has no leap day, and starts on a Monday.</summary>
    private const int SomeYear = 2001;

    private static readonly DateTimeFormatInfo English = CultureInfo.InvariantCulture.DateTimeFormat;

    /// <summary>A code comes before any that it starts with.</summary>
    private static readonly Token[] Tokens =
    [
        new("%Y", "yyyy", TimePart.Year, 4), new("%y", "yy", TimePart.Year, 2),
        new("%B", "MMMM", TimePart.Month, Words: English.MonthNames[..12]),
        new("%b", "MMM", TimePart.Month, Words: English.AbbreviatedMonthNames[..12]),
        new("%A", "dddd", null, Words: English.DayNames), new("%a", "ddd", null, Words: English.AbbreviatedDayNames),
        new("%m", "MM", TimePart.Month, 2), new("%-m", "M", TimePart.Month, 2),
        new("%d", "dd", TimePart.Day, 2), new("%-d", "d", TimePart.Day, 2),
        new("%j", TimeLayout.PaddedDayOfYear, TimePart.DayOfYear, 3),
        new("%H", "HH", TimePart.Hour, 2), new("%-H", "H", TimePart.Hour, 2),
        new("%I", "hh", TimePart.Hour, 2), new("%-I", "h", TimePart.Hour, 2),
        new("%M", "mm", TimePart.Minute, 2), new("%-M", "m", TimePart.Minute, 2),
        new("%S", "ss", TimePart.Second, 2), new("%-S", "s", TimePart.Second, 2),
        new("%p", "tt", null, Words: ["AM", "PM"]),
    ];

    private readonly List<Token> _tokens = [];

    /// <summary>True if digits may follow the seconds with no mark before them.</summary>
    private readonly bool _hasFraction;

    /// <exception cref="ArgumentException">The format spells no time, or one with a part left out or given twice.</exception>
    public TimePattern(string format)
    {
        bool isStrftime = format.Contains('%', StringComparison.Ordinal);
        var ending = Ending().Match(format);
        string rest = isStrftime ? format[..ending.Index] : format[..ending.Index].Replace('Y', 'y').Replace('D', 'd');
        (_hasFraction, HasZoneName) = (ending.Groups["fraction"].Success, format.EndsWith("%Z", StringComparison.Ordinal));
        while (rest.Length > 0)
        {
            var token = Array.Find(Tokens, one => rest.StartsWith(isStrftime ? one.Code : one.Format, StringComparison.Ordinal));
            int quoted = !isStrftime && rest[0] == '\'' ? rest.IndexOf('\'', 1) : -1;
            string literal = quoted > 0 ? rest[1..quoted] : rest[..1];
            _tokens.Add(token ?? new(literal, Dates.Literal(literal), null));
            rest = rest[(token is null ? Math.Max(quoted, 0) + 1 : (isStrftime ? token.Code : token.Format).Length)..];
        }

        Parts = [.. _tokens.Select(token => token.Part).OfType<TimePart>()];
        int[] ranks = [.. Parts.SelectMany(part => part == TimePart.DayOfYear ? [TimePart.Month, TimePart.Day] : new[] { part })
            .Select(part => Array.IndexOf(TimeParts.Calendar, part)).Order()];
        if (ranks is not [int first, ..] || !ranks.SequenceEqual(Enumerable.Range(first, ranks.Length))
            || _tokens.Exists(token => token.Code == "%"))
        {
            throw new ArgumentException(
                $"{OptionNames.TimeFormat} is '{format}', which leaves out a part of a time, has one twice or has an unknown " +
                "code. Give a pattern such as '%d.%m.%Y %H:%M' or 'dd.MM.yyyy HH:mm', or unix, unix-ms or excel.");
        }
    }

    /// <summary>Spellings that are known without being named. None of them can be taken for another.</summary>
    public static TimePattern[] Common { get; } = Array.ConvertAll(
        [
            "%Y%m%d", "%Y%m%d%H", "%Y%m%d%H%M", "%Y%m%d%H%M%S", "%Y%m%dT%H%M%S", "%Y%m%dT%H%M", "%Y%m%dT%H", "%Y%m%d:%H%M",
            "%Y%m%d%H:%M", "%Y%m%d %H:%M", "%Y%m%d %H:%M:%S", "%Y%m%dT%H:%M:%S", "%Y%m%d %H%M", "%Y%m%d %H%M%S", "%Y%m%d_%H%M",
            "%Y%m%d_%H%M%S", "%Y%m%d-%H%M%S", "%Y-%m-%dT%H", "%Y-%m-%d %H", "%Y-%m-%d %H%M", "%Y-%m-%d_%H:%M:%S", "%Y-%j",
            "%Y-%jT%H:%M", "%Y-%jT%H:%M:%S", "%a %b %d %H:%M:%S %Y",
        ],
        format => new TimePattern(format));

    /// <summary>Spellings that so many other numbers have too that they count only below a heading of time.</summary>
    public static TimePattern[] Short { get; } = [new("%Y%m"), new("%Y%j")];

    public TimePart[] Parts { get; }

    /// <summary>True if a zone's name follows. Names such as CST mean several zones, so the time is taken as it stands.</summary>
    public bool HasZoneName { get; }

    /// <summary>
    /// The time on its own clock, and that clock's minutes ahead of UTC if it says; null if it is spelt otherwise.
    /// </summary>
    public (DateTime Time, int? Offset)? Read(string text)
    {
        Span<double> parts = stackalloc double[TimeParts.Count];
        TimeParts.Reset(parts, SomeYear);
        text = AsDigits(text);
        if (Scan(text, parts) is not (>= 0 and int end))
        {
            return null;
        }

        // The seconds of a clock of zero show what the ending adds.
        string ending = EndingOf(text, end), zero = Parts.Contains(TimePart.Second) ? " 0:00:00" : " 0:00";
        var added = ending.Length == 0 ? new Clock(0, null)
            : !Parts.Contains(TimePart.Hour) || ending[0] == ':' || ending[^1] is 'M' or 'm' or 'A' or 'a' or '.' ? null
            : Clocks.Read(zero + (_hasFraction && char.IsAsciiDigit(ending[0]) ? "." : "") + ending);
        return added is { Ticks: < TimeSpan.TicksPerSecond } clock && TimeParts.Moment(parts) is { } time
            ? (time.AddTicks(clock.Ticks), clock.Offset)
            : null;
    }

    /// <summary>The format that spells times as this one is spelt, and the least difference that it shows.</summary>
    public (string Format, long Resolution) FormatOf(string text)
    {
        text = AsDigits(text);
        var ending = Tail().Match(EndingOf(text, Scan(text, stackalloc double[TimeParts.Count]))).Groups;
        int digits = Math.Min(ending["digits"].Length, Clocks.FractionDigits);
        string zone = ending["zone"].Value;
        string format = string.Concat(_tokens.Select(token => token.Format)) + Dates.Literal(ending["mark"].Value)
            + new string('f', digits) + ending["gap"].Value
            + (zone is not ['+' or '-', ..] ? Dates.Literal(zone) : zone.Contains(':') ? "zzz" : TimeLayout.BasicOffset);
        return (format.Length == 1 ? "%" + format : format, Parts.Max() switch
        {
            TimePart.Second => (long)Math.Pow(10, Clocks.FractionDigits - digits),
            TimePart.Minute => TimeSpan.TicksPerMinute,
            TimePart.Hour => TimeSpan.TicksPerHour,
            _ => TimeSpan.TicksPerDay,
        });
    }

    /// <summary>
    /// A program that took packed digits for a number may have given them a decimal mark or thousands separators.
    /// </summary>
    private string AsDigits(string text) => text.AsSpan().ContainsAnyExceptInRange('0', '9')
        && _tokens.TrueForAll(token => token.Digits > 0) && !text.AsSpan().ContainsAny('e', 'E')
        && Numbers.Parse(text) is { } number && double.IsInteger(number)
            ? number.ToString("F0", CultureInfo.InvariantCulture)
            : text;

    private string EndingOf(string text, int start) => HasZoneName ? ZoneName().Replace(text[start..], "") : text[start..];

    /// <summary>Reads the parts, and gives where they end, or −1.</summary>
    private int Scan(ReadOnlySpan<char> text, Span<double> parts)
    {
        int at = 0, half = 0;
        for (int t = 0; t < _tokens.Count; t++)
        {
            // Numbers with nothing between them can be told apart only by their widths.
            var token = _tokens[t];
            bool isPacked = (t > 0 && _tokens[t - 1].Digits > 0) || (t + 1 < _tokens.Count && _tokens[t + 1].Digits > 0);
            var (value, length) = token.Read(text[at..], isPacked);
            if (length < 0)
            {
                return -1;
            }

            at += length;
            half = token.Code == "%p" ? value : half;
            if (token.Part is { } part)
            {
                parts[(int)part] = token.Code == "%y" ? English.Calendar.ToFourDigitYear(value) : value;
            }
        }

        ref double hour = ref parts[(int)TimePart.Hour];
        hour = half == 0 ? hour : hour > 12 ? double.NaN : (hour % 12) + (12 * (half - 1));
        return at;
    }

    [GeneratedRegex(@"([.,]?(?<fraction>%f|(?<=s[.,]?)[fF]+))?\s?(%[zZ]|z+|K|Z|'Z')?$", RegexOptions.ExplicitCapture)]
    private static partial Regex Ending();

    [GeneratedRegex(@"^(?<mark>[.,]?)(?<digits>[0-9]*)(?<gap>\s?)(?<zone>.*)", RegexOptions.ExplicitCapture)]
    private static partial Regex Tail();

    [GeneratedRegex(@"\s?[A-Za-z]+$")]
    private static partial Regex ZoneName();

    /// <summary>A number of at most some digits, one of some words, or else the text of its code.</summary>
    private sealed record Token(string Code, string Format, TimePart? Part, int Digits = 0, string[]? Words = null)
    {
        /// <summary>Its value, with words counted from 1, and its length, which is −1 if the text starts otherwise.</summary>
        public (int Value, int Length) Read(ReadOnlySpan<char> text, bool isPacked)
        {
            for (int w = 0; w < Words?.Length; w++)
            {
                if (text.StartsWith(Words[w], StringComparison.OrdinalIgnoreCase))
                {
                    return (w + 1, Words[w].Length);
                }
            }

            if (Digits == 0)
            {
                return (0, Words is not null || !text.StartsWith(Code, StringComparison.OrdinalIgnoreCase) ? -1
                    : Code == " " ? text.Length - text.TrimStart(' ').Length : Code.Length);
            }

            int value = 0, length = 0;
            for (; length < Math.Min(Digits, text.Length) && char.IsAsciiDigit(text[length]); length++)
            {
                value = (10 * value) + text[length] - '0';
            }

            bool needsAll = isPacked || Part is TimePart.Year or TimePart.DayOfYear;
            return (value, length == 0 || (needsAll && length < Digits) ? -1 : length);
        }
    }
}
