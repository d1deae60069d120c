using System.Globalization;
using BayesTucker.IO.Metadata;
using static System.FormattableString;

namespace BayesTucker.IO.Text;

/// <summary>A table's time as one mode, or as two if it is folded.</summary>
/// <param name="Modes">The modes.</param>
/// <param name="Places">Each row's index in time, counted through both modes.</param>
/// <param name="Layout">How to write it back.</param>
/// <param name="Note">What was done, or what should be.</param>
internal sealed record TimeAxis(ModeInfo[] Modes, int[] Places, TimeLayout Layout, string? Note)
{
    public const string Uneven = "The times are not in order at equal steps, so neighbouring rows are not equally far apart. " +
        $"To sort them on to a regular grid, give {OptionNames.Step}: auto, or a step such as 10min.";

    /// <summary>The day on which summer time starts.</summary>
    private const long ShortestDay = 23 * TimeSpan.TicksPerHour;

    /// <summary>
    /// A grid with more steps than this, and than this many for each time in the file, comes from a wrong time.
    /// </summary>
    private const long FewSteps = 100_000, StepsPerTime = 100;

    /// <summary>Whether any row was moved to a step of the grid.</summary>
    public bool MovesRows { get; private init; }

    public int Length => Modes.Aggregate(1, (length, mode) => length * mode.Labels!.Count);

    /// <summary>Each row as an index of its own, in the file's order.</summary>
    public static TimeAxis AsListed(RowTimes times) =>
        Listing(
            times, Array.ConvertAll(times.Cells.Codes, code => times.Moments.Times[code]),
            [.. Enumerable.Range(0, times.Cells.Codes.Length)]);

    /// <summary>The times that occur, in order.</summary>
    public static TimeAxis Sorted(RowTimes times)
    {
        DateTime[] sorted = [.. times.Moments.Times.Distinct().Order()];
        int[] places = Array.ConvertAll(times.Moments.Times, time => Array.BinarySearch(sorted, time));
        return Listing(times, sorted, Array.ConvertAll(times.Cells.Codes, code => places[code]));
    }

    /// <summary>Every step from the first time to the last, or of the whole periods that they lie in.</summary>
    /// <param name="times">The rows' times.</param>
    /// <param name="series">The rows by their other keys.</param>
    /// <param name="options">The step and the period.</param>
    public static TimeAxis OnGrid(RowTimes times, Partition series, ReadOptions options)
    {
        // A clock that changes for the summer would give days of different lengths, so the first one's is kept throughout.
        var layout = LayoutOf(times);
        long[] ticks = Array.ConvertAll(times.Moments.Times, time => time.Ticks + layout.Shift);
        var grid = GridOf(ticks);
        if (layout.Zones is [_, _, ..] && (grid.Months > 0 || grid.Step >= ShortestDay))
        {
            // Midnight stays midnight, however long the day before it was.
            ticks = [.. times.Moments.Times.Zip(times.Moments.Offsets!, (time, ahead) => time.AddMinutes(ahead).Ticks)];
            (grid, layout) = (GridOf(ticks), layout with { FollowsWallClock = true });
        }

        long[] steps = Array.ConvertAll(ticks, grid.Nearest);
        long first = steps.Min(), last = steps.Max(), perPeriod = options.Fold is { } fold ? StepsIn(fold, grid) : 1;
        RefuseEndless(times, steps, grid);
        long start = first - (first % perPeriod);
        int periods = (int)((last - start) / perPeriod) + 1, filled = steps.Distinct().Count();
        DateTime[] starts = [.. Enumerable.Range(0, periods).Select(k => Time(grid.At(start + (k * perPeriod))))];
        ModeInfo[] modes = options.Fold is { } period
            ? Folded(period, starts, [.. Enumerable.Range(0, (int)perPeriod).Select(k => new DateTime(grid.At(k)))])
            : [new(NameOf(times),
                Dates.Labels([.. starts.Select(time => Time(time.Ticks - layout.Shift))], layout.Zones is not null))];
        layout = layout with
        {
            IsFolded = options.Fold is not null,
            Phase = options.Fold is null ? 0 : grid.Origin,
            Step = grid.Step,
            First = grid.At(first) - layout.Shift,
            Last = grid.At(last) - layout.Shift,
        };
        int moved = steps.Where((step, s) => grid.At(step) != ticks[s]).Count();
        string note = Invariant($"Put the times on a grid of {grid.Description}: {last - first + 1:N0} steps, ")
            + Invariant($"of which {last - first + 1 - filled:N0} had no row.")
            + (grid.GathersDays ? " Each runs from midnight."
                : moved > 0 ? Invariant($" Times that were moved to a step: {moved:N0}.") : "");
        return new(modes, Array.ConvertAll(times.Cells.Codes, code => (int)(steps[code] - start)), layout, note)
        {
            MovesRows = moved > 0,
        };

        TimeGrid GridOf(long[] clock) => TimeGrid.Of(
            TimeGrid.Series(series.Groups, series.Count, row => clock[times.Cells.Codes[row]]), options.Step?.Ticks ?? 0);
    }

    private static DateTime Time(long ticks) => new(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks));

    private static string NameOf(RowTimes times) => times.Fields is [{ Heading: [_, ..] heading }] ? heading : "time";

    private static TimeAxis Listing(RowTimes times, DateTime[] labelled, int[] places) => new(
        [new ModeInfo(NameOf(times), Dates.Labels(labelled, times.Moments.Offsets is not null))], places, LayoutOf(times),
        TimeGrid.IsEven(labelled) ? null : Uneven);

    private static TimeLayout LayoutOf(RowTimes times)
    {
        Zone[]? zones = times.Moments.Offsets is { } offsets
            ? [.. times.Moments.Times.Zip(offsets, (time, minutes) => new Zone(time.Ticks, minutes)).OrderBy(zone => zone.From)]
            : null;
        return new TimeLayout(times.Fields)
        {
            Zones = zones is null ? null : [.. zones.Where((zone, k) => k == 0 || zone.Minutes != zones[k - 1].Minutes)],
            Resolution = times.Fields.Length == 1 ? times.Moments.Resolution : 1,
        };
    }

    private static long StepsIn(Period period, TimeGrid grid)
    {
        long length = TimeSpan.TicksPerDay * (period == Period.Week ? 7 : 1);
        return grid.Months == 0 && length % grid.Step == 0 && length / grid.Step is > 1 and <= FewSteps ? length / grid.Step
            : throw new TensorFormatException(Invariant(
                $"The step is {grid.Description}, but {OptionNames.Fold} needs one that cuts a {WordFor(period)} into 2 to ") +
                Invariant($"{FewSteps:N0} equal parts. Give another with {OptionNames.Step}, or leave the table unfolded."));
    }

    private static string WordFor(Period period) => period == Period.Week ? "week" : "day";

    private static void RefuseEndless(RowTimes times, long[] steps, TimeGrid grid)
    {
        long count = steps.Max() - steps.Min() + 1, middle = steps.Order().ElementAt(steps.Length / 2);
        if (count > Math.Min(Math.Max(FewSteps, StepsPerTime * steps.Length), int.MaxValue / 2))
        {
            throw times.Cells.Spellings[steps.Index().MaxBy(step => Math.Abs(step.Item - middle)).Index].Error(
                Invariant($"is so far from the other times that a grid of {grid.Description} would have {count:N0} steps. ") +
                $"Correct it, or give a longer {OptionNames.Step}.");
        }
    }

    /// <summary>Tick 0 is a Monday's midnight, so the first steps of the grid give the places in a day or a week.</summary>
    private static ModeInfo[] Folded(Period period, DateTime[] starts, DateTime[] places)
    {
        string clock = Dates.ClockFormat(places), format = period == Period.Day ? clock
            : places.All(place => place.TimeOfDay == TimeSpan.Zero) ? "ddd" : "ddd " + clock;
        return
        [
            new(WordFor(period), Dates.Labels(Array.ConvertAll(starts, start => start.Date), isUtc: false)),
            new($"time of {WordFor(period)}", places.Select(place => place.ToString(format, CultureInfo.InvariantCulture))),
        ];
    }
}
