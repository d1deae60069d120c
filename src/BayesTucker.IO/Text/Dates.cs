using System.Globalization;
using System.Text.RegularExpressions;

namespace BayesTucker.IO.Text;

/// <summary>The moments that a column spells, and how it spells them.</summary>
/// <param name="Times">The moment of each spelling; in UTC if they have a zone.</param>
/// <param name="Day">The .NET format of a date.</param>
internal sealed record Moments(DateTime[] Times, string Day)
{
    /// <summary>The format of what follows the date, starting with the separator; empty if nothing does.</summary>
    public string Clock { get; init; } = "";

    /// <summary>The least difference, in ticks, that the format shows.</summary>
    public long Resolution { get; init; } = TimeSpan.TicksPerDay;

    /// <summary>For each spelling, the minutes by which its clock is ahead of UTC; null if they have no zone.</summary>
    public int[]? Offsets { get; init; }

    /// <summary>The moments of times that are each on their own clock, all of which have a zone, or none.</summary>
    /// <param name="spellings">The cells.</param>
    /// <param name="read">Gives the time of one on its clock, and that clock's minutes ahead of UTC if it says.</param>
    /// <param name="day">The format.</param>
    public static Moments OnClocks(List<Spelling> spellings, Func<int, (DateTime Time, int? Offset)> read, string day)
    {
        var times = new DateTime[spellings.Count];
        int[]? offsets = read(0).Offset is null ? null : new int[times.Length];
        for (int s = 0; s < times.Length; s++)
        {
            var (time, offset) = read(s);
            times[s] = offset is null != offsets is null
                ? throw spellings[s].Error(
                    "cannot be ordered among the others: only some have a time zone. Give one to all or to none.")
                : new Clock(0, offset).On(time) ?? throw StampStyle.NoTime(spellings[s]);
            offsets?[s] = offset!.Value;
        }

        return new(times, day) { Offsets = offsets };
    }
}

/// <summary>Reads a column of dates or times, and spells them as ISO 8601 does.</summary>
internal static partial class Dates
{
    /// <summary>A column in which none of this many first cells is a date holds no dates.</summary>
    private const int Trial = 200;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private static readonly string[] IsoFormats =
        ["yyyy-MM-ddTHH:mm:ss.FFFFFFF", "yyyy-MM-dd", "yyyy-MM-ddTHH:mm:ss.FFFFFFF\\Z", "yyyy-MM"];

    private static readonly string[] Months = ["MMM yyyy", "MMMM yyyy", "MMM-yyyy", "yyyy-MM", "yyyy/MM", "M/yyyy"];

    private static readonly string[] Times =
        ["H:mm", "H:mm:ss", "H:mm:ss.FFFFFFF", "h:mm tt", "h:mm:ss tt", "h:mmtt", "h tt", "htt"];

    /// <summary>The key of each spelling, or null if they are not all dates, all months or all times of day.</summary>
    public static LabelOrder.Key[]? Keys(List<Spelling> spellings, DateOrder? order, CancellationToken cancellation = default) =>
        Exactly(spellings, Times, cancellation) is { } times
            ? Spell(times, ClockFormat(times), cancellation)
        : Exactly(spellings, Months, cancellation) is { } months ? Spell(months, "yyyy-MM", cancellation)
        : Days(spellings, order, cancellation) is { } days
            ? Spell(days.Times, IsoFormat(days.Times, days.Offsets is not null), cancellation)
        : null;

    /// <summary>The moments, or null if the spellings are not all dates or all months.</summary>
    public static Moments? Read(List<Spelling> spellings, DateOrder? order, CancellationToken cancellation = default) =>
        Exactly(spellings, Months, cancellation) is { } months
            ? new Moments(months, Months.First(format => Exactly(spellings[..1], [format], cancellation) is not null))
            : Days(spellings, order, cancellation);

    /// <summary>The labels of some moments.</summary>
    public static string[] Labels(DateTime[] moments, bool isUtc)
    {
        string format = IsoFormat(moments, isUtc);
        return Array.ConvertAll(moments, moment => moment.ToString(format, Invariant));
    }

    /// <summary>The moments of a mode whose labels are all in the form that <see cref="Labels"/> gives, or else null.</summary>
    public static DateTime[]? OfLabels(IReadOnlyList<string>? labels)
    {
        DateTime[] moments = [.. (labels ?? []).Select(Moment).TakeWhile(moment => moment is not null).OfType<DateTime>()];
        return moments.Length == labels?.Count ? moments : null;

        static DateTime? Moment(string label) =>
            DateTime.TryParseExact(label, IsoFormats, Invariant, DateTimeStyles.None, out var moment) ? moment : null;
    }

    public static string ClockFormat(DateTime[] times) =>
        times.All(time => time.Ticks % TimeSpan.TicksPerMinute == 0) ? "HH:mm" : "HH:mm:ss.FFFFFFF";

    /// <summary>The shortest form of ISO 8601 that tells some moments apart.</summary>
    public static string IsoFormat(IEnumerable<DateTime> moments, bool isUtc) => isUtc ? "yyyy-MM-ddTHH:mm:ss.FFFFFFF'Z'"
        : moments.All(moment => moment.TimeOfDay == TimeSpan.Zero) ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFFFFFF";

    /// <summary>The moments, or null unless every spelling has one of some formats.</summary>
    public static DateTime[]? Exactly(List<Spelling> spellings, string[] formats, CancellationToken cancellation)
    {
        var moments = new DateTime[spellings.Count];
        for (int s = 0; s < moments.Length; s++)
        {
            cancellation.ThrowIfCancellationRequested();
            string text = spellings[s].Text;
            if (!DateTime.TryParseExact(text, formats, Invariant, DateTimeStyles.NoCurrentDateDefault, out moments[s]))
            {
                return null;
            }
        }

        return moments;
    }

    /// <summary>Whether a cell starts with a date, in any order of its numbers.</summary>
    public static bool IsDate(string cell) =>
        (Date().Match(cell[..Clocks.Start(cell)]) is { Success: true } match
            && Enum.GetValues<DateOrder>().Any(order => Read(match, order, isGiven: false) is not null))
        || Exactly([new Spelling(cell, 0)], Months, default) is not null;

    /// <summary>Text that stands for itself in a format.</summary>
    public static string Literal(string text) => string.Concat(text.Select(c => c == ' ' ? " " : $"\\{c}"));

    /// <summary>A long column has few different days and few different times of day, and each of those is read once.</summary>
    private static Moments? Days(List<Spelling> spellings, DateOrder? given, CancellationToken cancellation)
    {
        if (!spellings.Take(Trial).Any(spelling => Date().IsMatch(spelling.Text.AsSpan(..Clocks.Start(spelling.Text)))))
        {
            return null;
        }

        Dictionary<string, int> dayCodes = [], clockCodes = [];
        (int Day, int Clock)[] parts = LabelOrder.Each(spellings, spelling => Split(spelling.Text), cancellation);
        Match[] matches = LabelOrder.Each(dayCodes.Keys, day => Date().Match(day), cancellation);
        Clock?[] clocks = LabelOrder.Each(clockCodes.Keys, Clocks.Read, cancellation);
        bool hasFullYears = matches.Any(match => match.Groups["a"].Length == 4 || match.Groups["c"].Length == 4);
        DateOrder[] orders = given is { } only ? [only] : Enum.GetValues<DateOrder>();
        DateTime?[][] readings =
            [.. orders.Select(order => LabelOrder.Each(matches, match => Read(match, order, given is not null), cancellation))];
        var best = readings.MaxBy(reading => reading.Count(day => day is not null))!;
        DateTime?[] moments = Array.ConvertAll(parts, part => best[part.Day] is { } day ? clocks[part.Clock]?.On(day) : null);
        if (Array.IndexOf(moments, null) is >= 0 and int bad)
        {
            return hasFullYears && 2 * moments.Count(moment => moment is not null) >= moments.Length
                ? throw spellings[bad].Error("is not a date like the others in its column. Correct it.")
                : null;
        }

        if (readings.FirstOrDefault(reading => !reading.Contains(null) && !reading.SequenceEqual(best)) is { } rival)
        {
            int s = Array.FindIndex(parts, part => best[part.Day] != rival[part.Day]);
            string both = string.Create(Invariant, $"{best[parts[s].Day]:d MMMM yyyy} or {rival[parts[s].Day]:d MMMM yyyy}");
            throw spellings[s].Error(
                $"is an ambiguous date: {both}. Give {OptionNames.DateOrder}, or write dates as 2024-01-31.");
        }

        var order = OrderOf(matches[0], orders[Array.IndexOf(readings, best)], given is not null);
        var (clock, resolution) = Clocks.Format(clockCodes.Keys);
        return Moments.OnClocks(spellings, OnItsClock, Format(matches, order)) with { Clock = clock, Resolution = resolution };

        (DateTime, int?) OnItsClock(int s) =>
            (best[parts[s].Day]!.Value.AddTicks(clocks[parts[s].Clock]!.Value.Ticks), clocks[parts[s].Clock]!.Value.Offset);

        (int, int) Split(string text)
        {
            int start = Clocks.Start(text);
            return (Code(dayCodes, text.AsSpan(..start)), Code(clockCodes, text.AsSpan(start)));
        }

        static int Code(Dictionary<string, int> codes, ReadOnlySpan<char> text) =>
            codes.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out int code)
                ? code : codes[text.ToString()] = codes.Count;
    }

    /// <summary>
    /// A full year in front and a month's name fix the order whatever is asked, and dots put the day first unless it is given.
    /// </summary>
    private static DateOrder OrderOf(Match date, DateOrder asked, bool isGiven) =>
        char.IsLetter(date.Value[0]) ? DateOrder.MonthFirst
        : date.Groups["a"].Length == 4 ? DateOrder.YearFirst
        : !isGiven && (char.IsLetter(date.Groups["b"].Value[0]) || date.Groups["ab"].Value[0] == '.') ? DateOrder.DayFirst
        : asked;

    private static DateTime? Read(Match match, DateOrder order, bool isGiven)
    {
        if (!match.Success)
        {
            return null;
        }

        string a = match.Groups["a"].Value, b = match.Groups["b"].Value, c = match.Groups["c"].Value;
        var (year, month, day) =
            OrderOf(match, order, isGiven) switch
            {
                DateOrder.DayFirst => (c, b, a),
                DateOrder.MonthFirst =>
                (c, a, b),
                _ => (a, b, c)
            };
        string[] formats = year.Length == 2 ? ["yy M d", "yy MMM d", "yy MMMM d"] : ["yyyy M d", "yyyy MMM d", "yyyy MMMM d"];
        return !(year.Length == 2 && match.Value[a.Length] == '.' && a.Length + b.Length < 4)
            && DateTime.TryParseExact($"{year} {month} {day}", formats, Invariant, DateTimeStyles.None, out var date)
                ? date : null;
    }

    /// <summary>The format that spells dates as these are spelt.</summary>
    private static string Format(Match[] dates, DateOrder order)
    {
        string letters = order switch { DateOrder.DayFirst => "dMy", DateOrder.MonthFirst => "Mdy", _ => "yMd" };
        bool arePadded =
            !dates.Any(date => date.Groups["a"].Length == 1 || date.Groups["b"].Length == 1 || date.Groups["c"].Length == 1);
        return Field("a", letters[0]) + Literal(dates[0].Groups["ab"].Value) + Field("b", letters[1])
            + Literal(dates[0].Groups["bc"].Value) + Field("c", letters[2]);

        string Field(string group, char letter)
        {
            string[] cells = Array.ConvertAll(dates, date => date.Groups[group].Value);
            int longest = cells.Max(cell => cell.Length);
            return new string(letter, longest > 2 ? Math.Min(longest, 4)
                : letter == 'y' || arePadded || cells.Any(cell => cell[0] == '0') ? 2 : 1);
        }
    }

    private static LabelOrder.Key[] Spell(DateTime[] moments, string format, CancellationToken cancellation) =>
        LabelOrder.Each(moments, moment =>
        {
            var (seconds, ticks) = Math.DivRem(moment.Ticks, TimeSpan.TicksPerSecond);
            return new LabelOrder.Key(seconds, $"{ticks}", moment.ToString(format, Invariant));
        }, cancellation);

    [GeneratedRegex(
        @"^(?<a>[0-9]{1,4}|[a-z]{3,9})(?<ab>[-/. ]{1,2})(?<b>[0-9]{1,2}|[a-z]{3,9})(?<bc>[-/., ]{1,2})(?<c>[0-9]{1,4})$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Date();
}
