namespace BayesTucker.IO.Text;

/// <summary>What the words of a column's heading suggest. A suggestion counts only where the cells bear it out.</summary>
internal static class Headings
{
    private static readonly HashSet<string>
        Times = Set("time timestamp stamp date datetime epoch unix ts t utc local start stop end from to datum zeit fecha " +
            "yyyymmdd yyyymmddhh"),
        Dates = Set("date datetime timestamp datum fecha"),
        Ends = Set("end stop to until ende bis"),
        Events = Set("sunrise sunset moonrise moonset rise dawn dusk twilight noon daylight daylength sunshine duration " +
            "peak max maximum tmax tmin minimum gust sonnenaufgang sonnenuntergang"),
        Statuses = Set("status flag flags qc qa qf qn quality qual qualifier qualifiers attributes remark remarks note notes " +
            "comment comments"),
        Codes = Set("code cd"),
        Numerals = Set("id number serial code cd no nr"),
        Things = Set("sensor station stn site device meter logger node entity channel location room well plot sample subject " +
            "user customer store shop product item variable parameter field measurement register name"),
        Devices = Set("sensor station device meter logger node channel"),
        Places = Set("lat latitude lon long lng longitude elev elevation alt altitude"),
        Counters = Set("record rec row unnamed"),
        WeakCounters = Set("no nr n number index id scan seq sequence line entry sample"),
        Calendar = Set("week weekday dow dayofweek quarter season");

    private static readonly string[] TimeStems = ["TIME", "EPOCH", "UNIX", "DATE", "DATUM", "YYMM"];

    private static readonly (TimePart Part, HashSet<string> Names)[] Parts =
    [
        (TimePart.Year, Set("year yr yyyy yy jahr jaar année annee año ano")),
        (TimePart.Month, Set("month mon mo mm monat maand mois mes")),
        (TimePart.Day, Set("day dy dd tag dag jour día dia")),
        (TimePart.DayOfYear, Set("doy dayofyear yday jday julianday julian day")),
        (TimePart.Hour, Set("hour hr hh stunde uur heure hora")),
        (TimePart.HourMinute, Set("hhmm hrmn hourminute time")),
        (TimePart.Minute, Set("minute min mn mm mi")),
        (TimePart.Second, Set("second sec ss")),
    ];

    /// <summary>Whether it names a part of a time and nothing else, as Year and "Hour (UTC)" do.</summary>
    public static bool Names(string heading, TimePart part) =>
        string.Concat(Words(heading)) is var name && Array.Exists(Parts, one => one.Part == part && one.Names.Contains(name));

    /// <summary>Whether it names a division of the calendar. Min and MM are too often a minimum and millimetres.</summary>
    public static bool IsCalendar(string heading) => string.Concat(Words(heading)) is var name
        && (Calendar.Contains(name) || (name.Length > 2 && !name.Equals("min", StringComparison.OrdinalIgnoreCase)
            && Array.Exists(Parts, one => one.Part != TimePart.HourMinute && one.Names.Contains(name))));

    /// <summary>2 if it only speaks of time, 1 if it mentions time, and else 0.</summary>
    public static int TimeRank(string heading) =>
        Words(heading) is [_, ..] words && (words.All(Times.Contains) || Names(heading, TimePart.Year)) ? 2
        : MentionsTime(heading) ? 1 : 0;

    public static bool MentionsTime(string heading) => heading.ToUpperInvariant() is var name
        && (name is "T" or "TS" || TimeStems.Any(name.Contains));

    public static bool MentionsDate(string heading) => Words(heading).Any(Dates.Contains);

    /// <summary>Whether it names the end of an interval.</summary>
    public static bool IsEnd(string heading) => Words(heading).Any(Ends.Contains);

    /// <summary>Whether it names something whose time or length is observed.</summary>
    public static bool IsEvent(string heading) => Words(heading).Any(Events.Contains);

    public static bool IsValue(string heading) => heading.TrimStart('_').ToUpperInvariant() is "VALUE" or "VALUES" or "VAL";

    /// <summary>Whether it names a flag or a remark. The quality of air and of water is measured.</summary>
    public static bool IsStatus(string heading) => Words(heading) is [var first, ..] words
        && (Statuses.Contains(first) || Statuses.Contains(words[^1]))
        && first.ToUpperInvariant() is not ("AIR" or "WATER");

    /// <summary>Whether it names a code, which is no quantity but may be a key.</summary>
    public static bool IsCode(string heading) => Words(heading) is [.., var last] && Codes.Contains(last);

    /// <summary>Whether it names what numbers a thing, as id and site_no do. NO by itself is a gas.</summary>
    public static bool IsIdentifier(string heading) => Words(heading) is [.., var last] words
        && (last.Equals("id", StringComparison.OrdinalIgnoreCase)
            || (words is [.., var thing, _] && Things.Contains(thing) && Numerals.Contains(last))
            || (words is [.., var device, _] && Devices.Contains(device) && last.ToUpperInvariant() is "INDEX" or "IDX"));

    /// <summary>Whether it names the kind of thing that has a series of its own, as station does, and sensor2 does not.</summary>
    public static bool IsThing(string heading) =>
        Words(heading) is [.., var last] && Things.Contains(last) && !heading.Any(char.IsAsciiDigit);

    public static bool IsPlace(string heading) => Words(heading) is [var only] && Places.Contains(only);

    /// <summary>Whether it can name nothing but the number of a row.</summary>
    public static bool IsCounter(string heading) => heading == "#"
        || (Words(heading) is [var first, .. var rest] && Counters.Contains(first) && rest.All(Numerals.Contains));

    public static bool MayBeCounter(string heading) =>
        Words(heading) is [var only] && WeakCounters.Contains(only) && !heading.Any(char.IsAsciiDigit);

    private static HashSet<string> Set(string words) => new(words.Split(' '), StringComparer.OrdinalIgnoreCase);

    /// <summary>The words outside brackets, also where only a capital parts them, as in QCode and userId.</summary>
    private static string[] Words(string heading)
    {
        List<string> words = [];
        for (int at = 0, end; at < heading.Length; at = end)
        {
            end = at + 1;
            if (heading[at] is '(' or '[')
            {
                end = heading.IndexOfAny([')', ']'], at) is >= 0 and int closing ? closing : heading.Length;
            }
            else if (char.IsLetter(heading[at]))
            {
                while (end < heading.Length && char.IsLetter(heading[end]) && !StartsWord(end))
                {
                    end++;
                }

                words.Add(heading[at..end]);
            }
        }

        return [.. words];

        bool StartsWord(int at) => char.IsUpper(heading[at])
            && (char.IsLower(heading[at - 1]) || (at + 1 < heading.Length && char.IsLower(heading[at + 1])));
    }
}
