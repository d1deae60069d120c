namespace BayesTucker.IO.NetCdf;

/// <summary>One of the calendars of the CF conventions. Days and months are counted from the start of year 0.</summary>
/// <param name="Name">The calendar's name, in lower case.</param>
internal readonly record struct CfCalendar(string Name)
{
    /// <summary>Times agree if they are within this share of a day, which single precision still resolves.</summary>
    private const double Tolerance = 0.01;

    /// <summary>October 1582, the last month of the standard calendar to begin as a Julian one.</summary>
    private const long ReformMonth = (12 * 1582) + 9;

    /// <summary>More days than any calendar is used for.</summary>
    private const double MostDays = 1e9;

    private static readonly int[] DaysBefore = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

    /// <summary>False for <c>none</c>, and for a calendar that a file defines by itself.</summary>
    public bool IsKnown => Name is "standard" or "gregorian" or "proleptic_gregorian" or "julian" or "utc" or "tai"
        or "noleap" or "365_day" or "all_leap" or "366_day" or "360_day";

    /// <summary>The number of a date's day.</summary>
    public long DayOf(int year, int month, int day) => StartOf((12L * year) + month - 1) + day - 1
        - (Name is "standard" or "gregorian" && (year, month) == (1582, 10) && day >= 15 ? 10 : 0);

    /// <summary>The day on which a month begins.</summary>
    public long StartOf(long month)
    {
        long year = Floor(month, 12), within = month - (12 * year), common = (365 * year) + DaysBefore[within];

        // The last year whose 29th of February, if it has one, has passed.
        long last = within >= 2 ? year : year - 1, julian = common + Floor(last, 4) + 1;
        return Name switch
        {
            "360_day" => 30 * month,
            "noleap" or "365_day" => common,
            "all_leap" or "366_day" => common + last + 1,
            "julian" => julian,
            "standard" or "gregorian" when month <= ReformMonth => julian - 2,
            _ => julian - Floor(last, 100) + Floor(last, 400),
        };
    }

    /// <summary>The month that a time lies in.</summary>
    public long MonthOf(double day)
    {
        long month = (long)Math.Floor(day / (StartOf(4800) / 4800.0)) - 2;
        while (StartOf(month + 1) <= day + (Tolerance / 100))
        {
            month++;
        }

        return month;
    }

    /// <summary>
    /// Continues times that lie whole months apart. Each keeps its distance from the start, the end or the middle of its month,
    /// season or year, whichever the others do.
    /// </summary>
    /// <param name="days">The times, ascending.</param>
    /// <param name="count">The number to add.</param>
    /// <returns>The next times and the months between them, or null if the times keep to no months.</returns>
    public (double[] Days, int Months)? Continue(double[] days, int count)
    {
        if (!IsKnown || days.Length < 2 || !Array.TrueForAll(days, day => Math.Abs(day) < MostDays))
        {
            return null;
        }

        var self = this;
        long[] months = Array.ConvertAll(days, MonthOf), apart = [.. months.Zip(months.Skip(1), (one, next) => next - one)];
        double[] intervals = [.. days.Zip(days.Skip(1), (one, next) => next - one)];
        int step = (int)apart.Min();
        double Mark(long month, (int From, int To) span) =>
            (self.StartOf(month + span.From) + self.StartOf(month + span.To)) / 2.0;
        (int, int)[] spans = [(0, 0), (1, 1), (0, 1), (-step / 2, step - (step / 2)), (1 - (step / 2), step + 1 - (step / 2))];
        var (best, drift) = spans.Select(span => (span, Range(days.Zip(months, (day, month) => day - Mark(month, span)))))
            .MinBy(one => Math.Round(one.Item2 / Tolerance));

        // Times that were rounded to a day stray from the mark by that much, but steps of four weeks are all alike.
        bool keeps = drift < Tolerance || (drift <= 1 && Range(intervals) > Tolerance);
        double offset = days[^1] - Mark(months[^1], best);
        return step > 0 && intervals.Min() > 27 && keeps && Array.TrueForAll(apart, gap => gap % step == 0)
            ? ([.. Enumerable.Range(1, count).Select(k => Mark(months[^1] + ((long)k * step), best) + offset)], step)
            : null;
    }

    private static double Range(IEnumerable<double> values) => values.Max() - values.Min();

    private static long Floor(long number, int divisor) => (long)Math.Floor((double)number / divisor);
}
