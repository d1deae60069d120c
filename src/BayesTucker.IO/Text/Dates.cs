using System.Globalization;
using System.Text.RegularExpressions;

namespace BayesTucker.IO.Text;

/// <summary>Reads a column of dates or times, and spells them as ISO 8601 does.</summary>
internal static partial class Dates
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private static readonly string[] Months = ["MMM yyyy", "MMMM yyyy", "MMM-yyyy", "yyyy-MM", "yyyy/MM", "M/yyyy"];

    private static readonly string[] Times =
        ["H:mm", "H:mm:ss", "H:mm:ss.FFFFFFF", "h:mm tt", "h:mm:ss tt", "h:mmtt", "h tt", "htt"];

    /// <summary>The key of each spelling, or null if they are not all dates, all months or all times of day.</summary>
    public static LabelOrder.Key[]? Keys(List<Spelling> spellings, DateOrder? order) =>
        Exactly(spellings, Times, "HH:mm:ss.FFFFFFF") ?? Exactly(spellings, Months, "yyyy-MM") ?? Days(spellings, order);

    private static LabelOrder.Key[]? Exactly(List<Spelling> spellings, string[] formats, string iso)
    {
        var moments = new DateTime[spellings.Count];
        for (int s = 0; s < moments.Length; s++)
        {
            string text = spellings[s].Text;
            if (!DateTime.TryParseExact(text, formats, Invariant, DateTimeStyles.NoCurrentDateDefault, out moments[s]))
            {
                return null;
            }
        }

        return Spell(moments, moments.All(IsWholeMinute) ? iso.Replace(":ss.FFFFFFF", "", StringComparison.Ordinal) : iso);
    }

    private static LabelOrder.Key[]? Days(List<Spelling> spellings, DateOrder? given)
    {
        Match[] matches = [.. spellings.Select(spelling => Date().Match(spelling.Text))];
        Match[] dates = [.. matches.Where(match => match.Success)];
        bool hasFullYears = dates.Any(match => match.Groups["a"].Length == 4 || match.Groups["c"].Length == 4);
        DateOrder[] orders = given is { } only ? [only] : Enum.GetValues<DateOrder>();
        DateTime?[][] readings =
            [.. orders.Select(order => Array.ConvertAll(matches, match => Read(match, order, given is not null)))];
        var best = readings.MaxBy(reading => reading.Count(moment => moment is not null))!;
        if (Array.IndexOf(best, null) is >= 0 and int bad)
        {
            return hasFullYears && 2 * best.Count(moment => moment is not null) >= best.Length
                ? throw spellings[bad].Error("is not a date like the others in its column. Correct it.")
                : null;
        }

        if (readings.FirstOrDefault(reading => !reading.Contains(null) && !reading.SequenceEqual(best)) is { } rival)
        {
            int s = Enumerable.Range(0, best.Length).First(i => best[i] != rival[i]);
            string both = string.Create(Invariant, $"{best[s]:d MMMM yyyy} or {rival[s]:d MMMM yyyy}");
            throw spellings[s].Error(
                $"is an ambiguous date: {both}. Give {OptionNames.DateOrder}, or write dates as 2024-01-31.");
        }

        bool isZoned = matches[0].Groups["zone"].Success;
        if (Array.FindIndex(matches, match => match.Groups["zone"].Success != isZoned) is >= 0 and int odd)
        {
            throw spellings[odd].Error(
                "cannot be ordered among the others: only some have a time zone. Give one to all or to none.");
        }

        DateTime[] moments = [.. best.OfType<DateTime>()];
        return Spell(moments, isZoned ? "yyyy-MM-ddTHH:mm:ss.FFFFFFF'Z'"
            : moments.All(moment => moment.TimeOfDay == TimeSpan.Zero) ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFFFFFF");
    }

    /// <summary>
    /// A full year in front and a month's name fix the order whatever is asked, and dots put the day first unless it is given.
    /// </summary>
    private static DateTime? Read(Match match, DateOrder order, bool isGiven)
    {
        string a = match.Groups["a"].Value, b = match.Groups["b"].Value, c = match.Groups["c"].Value;
        order = !match.Success ? order
            : char.IsLetter(a[0]) ? DateOrder.MonthFirst
            : a.Length == 4 ? DateOrder.YearFirst
            : !isGiven && (char.IsLetter(b[0]) || match.Value[a.Length] == '.') ? DateOrder.DayFirst
            : order;
        var (year, month, day) =
            order switch { DateOrder.DayFirst => (c, b, a), DateOrder.MonthFirst => (c, a, b), _ => (a, b, c) };
        string[] formats = year.Length == 2 ? ["yy M d", "yy MMM d", "yy MMMM d"] : ["yyyy M d", "yyyy MMM d", "yyyy MMMM d"];
        if (!match.Success || (year.Length == 2 && match.Value[a.Length] == '.' && a.Length + b.Length < 4)
            || !DateTime.TryParseExact($"{year} {month} {day}", formats, Invariant, DateTimeStyles.None, out var date))
        {
            return null;
        }

        string time = match.Groups["time"].Value.Replace(',', '.');
        string zone = match.Groups["zone"].Value is ['+' or '-', ..] offset ? offset : "Z";
        return !match.Groups["time"].Success ? date
            : DateTimeOffset.TryParse($"{date.ToString("yyyy-MM-dd", Invariant)} {time} {zone}", Invariant, out var moment)
                ? moment.UtcDateTime : null;
    }

    private static bool IsWholeMinute(DateTime moment) => moment.Ticks % TimeSpan.TicksPerMinute == 0;

    private static LabelOrder.Key[] Spell(DateTime[] moments, string format) => Array.ConvertAll(moments, moment =>
    {
        var (seconds, ticks) = Math.DivRem(moment.Ticks, TimeSpan.TicksPerSecond);
        return new LabelOrder.Key(seconds, $"{ticks}", moment.ToString(format, Invariant));
    });

    [GeneratedRegex(
        """
        ^(?<a>[0-9]{1,4}|[a-z]{3,9}) [-/.\ ]{1,2} (?<b>[0-9]{1,2}|[a-z]{3,9}) [-/.,\ ]{1,2} (?<c>[0-9]{1,4})
        ( (T|,?\s{1,2}) (?<time>[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]{1,9})?)? (\s?[AP]M)?)
          \s? (?<zone>Z|UTC|GMT|[-+][0-9]{2}(:?[0-9]{2})?)? )?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase
            | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex Date();
}
