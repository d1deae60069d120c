using static System.FormattableString;

namespace BayesTucker.IO.Text;

/// <summary>Times at equal steps, which may be calendar months. They are in the ticks of the table's own clock.</summary>
/// <param name="Origin">One of the times.</param>
/// <param name="Step">The ticks of a step, or zero if it is counted in months.</param>
/// <param name="Months">The months of a step.</param>
/// <param name="GathersDays">
/// True if a step stands for the whole days that start with it, and not for the times around it.
/// </param>
internal readonly record struct TimeGrid(long Origin, long Step, int Months = 0, bool GathersDays = false)
{
    /// <summary>A logger's clock is set to one of these numbers of seconds, or to a round share of a second.</summary>
    private static readonly double[] RoundSteps =
    [
        0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 2, 3, 5, 10, 15, 20, 30, 60, 120, 180, 300, 360, 600, 720,
        900, 1200, 1800, 3600, 7200, 10_800, 14_400, 21_600, 28_800, 43_200, 86_400, 604_800,
    ];

    /// <summary>A usual interval within this share of a round step is that step, and so is a phase within it of zero.</summary>
    private const double Jitter = 0.08;

    /// <summary>Where this share of the intervals or of the phases are exactly alike, the clock has no jitter.</summary>
    private const double Exact = 0.75;

    /// <summary>The series whose times are looked at to find the step.</summary>
    private const int FewSeries = 16;

    public string Description => Months > 0 ? Count(Months, "month")
        : Step % TimeSpan.TicksPerDay == 0 ? Count(Step / TimeSpan.TicksPerDay, "day")
        : Step % TimeSpan.TicksPerHour == 0 ? Count(Step / TimeSpan.TicksPerHour, "hour")
        : Step % TimeSpan.TicksPerMinute == 0 ? Count(Step / TimeSpan.TicksPerMinute, "minute")
        : Count((double)Step / TimeSpan.TicksPerSecond, "second");

    /// <summary>The grid that some series of times lie on, or near.</summary>
    /// <param name="series">The times of a few channels, each sorted and without repeats.</param>
    /// <param name="given">The step, or zero to find it.</param>
    public static TimeGrid Of(long[][] series, long given)
    {
        long[] times = SortedOnce([.. series.SelectMany(one => one)]), intervals = SortedIntervals(series);
        intervals = intervals is [] ? SortedIntervals([times]) : intervals;
        if (given == 0 && intervals is [>= 28 * TimeSpan.TicksPerDay, ..] && InMonths(times) is { } monthly)
        {
            return monthly;
        }

        long step = given > 0 ? given : intervals is [] ? TimeSpan.TicksPerDay : UsualInterval(intervals);

        // Tick 0 is a Monday's midnight, from which weeks are counted. Other runs of days start with the first.
        long midnight = step % (7 * TimeSpan.TicksPerDay) == 0 ? 0 : times[0] - (times[0] % TimeSpan.TicksPerDay);
        return step % TimeSpan.TicksPerDay == 0 && intervals is [_, ..] && intervals[intervals.Length / 2] < Exact * step
            ? new TimeGrid(midnight % step, step, GathersDays: true)
            : new TimeGrid(Phase(times, step), step);
    }

    /// <summary>
    /// The times of the first few series, each sorted and without repeats. Different series may lie far closer than a step.
    /// </summary>
    /// <param name="groups">The series of each row, numbered as they first appear.</param>
    /// <param name="count">The number of series.</param>
    /// <param name="ticks">The time of a row.</param>
    public static long[][] Series(int[] groups, int count, Func<int, long> ticks)
    {
        List<long>[] series = [.. Enumerable.Range(0, Math.Min(count, FewSeries)).Select(_ => new List<long>())];
        for (int row = 0; row < groups.Length; row++)
        {
            if (groups[row] < series.Length)
            {
                series[groups[row]].Add(ticks(row));
            }
        }

        return Array.ConvertAll(series, times => SortedOnce([.. times]));
    }

    /// <summary>The intervals within some series, from the shortest up.</summary>
    public static long[] SortedIntervals(long[][] series)
    {
        long[] intervals = [.. series.SelectMany(Intervals)];
        Array.Sort(intervals);
        return intervals;
    }

    /// <summary>Whether times follow each other at equal steps, forwards or backwards.</summary>
    public static bool IsEven(DateTime[] times)
    {
        return times.Length < 2 || HasOneStep(time => time.Ticks) || HasOneStep(MonthOf);

        bool HasOneStep(Converter<DateTime, long> count) =>
            Intervals(Array.ConvertAll(times, count)).Distinct().Take(2).ToArray() is [not 0];
    }

    /// <summary>The number of the step that is nearest to a time, or whose days hold it.</summary>
    public long Nearest(long ticks) => Months > 0
        ? (MonthOf(new DateTime(ticks)) - MonthOf(new DateTime(Origin))) / Months
        : (ticks - Origin + (GathersDays ? 0 : Step / 2)) / Step;

    public long At(long step)
    {
        if (Months == 0)
        {
            return Origin + (step * Step);
        }

        // The last day of a month is followed by that of the next.
        var first = new DateTime(Origin);
        int shift = first.AddDays(1).Day == 1 ? 1 : 0;
        return first.AddDays(shift).AddMonths((int)step * Months).AddDays(-shift).Ticks;
    }

    private static long MonthOf(DateTime time) => (12L * time.Year) + time.Month;

    private static string Count(double count, string unit) => Invariant($"{count} {unit}{(count == 1 ? "" : "s")}");

    private static long[] Intervals(long[] times)
    {
        long[] intervals = new long[Math.Max(times.Length - 1, 0)];
        for (int k = 0; k < intervals.Length; k++)
        {
            intervals[k] = times[k + 1] - times[k];
        }

        return intervals;
    }

    /// <summary>Sorts some times in place, and gives each once.</summary>
    private static long[] SortedOnce(long[] times)
    {
        Array.Sort(times);
        int count = 0;
        foreach (long time in times)
        {
            times[count] = time;
            count += count > 0 && times[count - 1] == time ? 0 : 1;
        }

        return times[..count];
    }

    /// <summary>Null unless the times keep to one part of their months, as steps of four weeks do not.</summary>
    private static TimeGrid? InMonths(long[] times)
    {
        const int DaysAdrift = 3;
        DateTime[] dates = Array.ConvertAll(times, ticks => new DateTime(ticks));
        long[] months = Intervals(Array.ConvertAll(dates, MonthOf));
        return dates.Max(date => date.Day) - dates.Min(date => date.Day) <= DaysAdrift && months.Min() is > 0 and long least
            && Intervals(times).Any(interval => interval % (7 * TimeSpan.TicksPerDay) != 0)
            ? new TimeGrid(times[0], 0, Array.TrueForAll(months, count => count % least == 0) ? (int)least : 1)
            : null;
    }

    /// <summary>Absent rows only lengthen intervals, so the step is sought among the shorter ones.</summary>
    public static long UsualInterval(long[] sorted)
    {
        long quartile = sorted[sorted.Length / 4];
        long[] alike = Array.FindAll(sorted, interval => interval > quartile / 2 && interval < 1.75 * quartile);
        long median = alike[alike.Length / 2];
        long round =
            (long)Math.Round(RoundSteps.Select(s => s * TimeSpan.TicksPerSecond).MinBy(s => Math.Abs(Math.Log(s / median))));
        return alike.AsSpan().Count(median) < Exact * alike.Length && Math.Abs(round - median) <= Jitter * round ? round : median;
    }

    /// <summary>The ticks by which the times follow whole multiples of the step, such as half past each hour.</summary>
    private static long Phase(long[] times, long step)
    {
        var (usual, count) = times.CountBy(ticks => ticks % step).MaxBy(phase => phase.Value);
        if (count >= Exact * times.Length)
        {
            return usual;
        }

        double x = times.Average(t => double.CosPi(2.0 * (t % step) / step)),
        y = times.Average(t => double.SinPi(2.0 * (t % step) / step));
        double turns = double.Atan2Pi(y, x) / 2;

        // Times that fill the step evenly have no phase. Others are rounded to a twelfth of it, such as five minutes of an hour.
        return double.Hypot(x, y) < 0.5 || Math.Abs(turns) < 2 * Jitter
            ? 0 : (long)Math.Round(12 * (turns + 1)) % 12 * (step / 12);
    }
}
