using System.Globalization;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Models;

/// <summary>The days, weeks, months or years that the times of some data lie in.</summary>
internal sealed class CalendarAxis
{
    /// <summary>Months differ in length by a tenth, so only a step this many times the usual one shows an absent row.</summary>
    private const double LongStep = 1.5;

    private readonly CalendarPeriod _period;
    private readonly DateTime[] _times, _starts;
    private readonly int[] _places;

    /// <summary>The size of the second mode of folded time, or 1.</summary>
    private readonly int _steps;

    public CalendarAxis(TensorData data, CalendarPeriod period)
    {
        _period = Enum.IsDefined(period) ? period : throw new ArgumentException($"There is no period {period}.");
        (Modes, var times) = TimesOf(data);
        _steps = Modes is [_, int second] ? data.Sizes[second] : 1;
        _times = [.. times.OfType<DateTime>().Distinct().Order()];
        _starts = [.. _times.Select(StartOf).Distinct()];
        _places = Array.ConvertAll(times, time => time is { } known ? Array.BinarySearch(_starts, StartOf(known)) : -1);
    }

    /// <summary>The mode of time, or its two if it is folded.</summary>
    public int[] Modes { get; }

    public ModeInfo Mode => new(Word, _starts.Select(Label));

    private string Word => _period switch
    {
        CalendarPeriod.Day => "day",
        CalendarPeriod.Week => "week",
        CalendarPeriod.Month => "month",
        _ => "year",
    };

    /// <summary>The number of an entry's period, or −1 for a time that only folding added.</summary>
    public int PlaceOf(int[] index) => _places[(index[Modes[0]] * _steps) + (Modes is [_, int second] ? index[second] : 0)];

    /// <summary>The ways in which a total is not that of its whole period.</summary>
    public IEnumerable<FitWarning> Warnings()
    {
        long[] steps = [.. _times.Zip(_times.Skip(1), (time, next) => next.Ticks - time.Ticks).Order()];
        if (steps is [])
        {
            yield break;
        }

        long usual = steps[steps.Length / 2];
        string[] partial = [.. new[] { (Time: _times[0], Step: -usual), (Time: _times[^1], Step: usual) }
            .Where(end => StartOf(new(Math.Clamp(end.Time.Ticks + end.Step, 0, DateTime.MaxValue.Ticks))) == StartOf(end.Time))
            .Select(end => Label(StartOf(end.Time))).Distinct()];
        if (partial is not [])
        {
            yield return new(
                WarningCodes.PartialPeriods,
                $"The data covers only a part of the {Word} {string.Join(" and of ", partial)}, and only that part is counted.");
        }

        if (steps[^1] > LongStep * usual)
        {
            yield return new(
                WarningCodes.AbsentTimes,
                "Some times have no row, and they are not counted, so the sums may be too small.",
                $"To fill them, fit and total with {OptionNames.Step} auto.");
        }
    }

    /// <summary>The times are those of the table's own clock, and null before its first row and after its last.</summary>
    private static (int[] Modes, DateTime?[] Times) TimesOf(TensorData data)
    {
        if (data.Annotations.Table is { Time: { } time } table && table.Fits(data.Sizes.Length)
            && TableTimes.Of(table, data) is { } times)
        {
            return (
                time.IsFolded ? [table.TimeMode, table.TimeMode + 1] : [table.TimeMode],
                [.. times.Select(one => time.IsFolded && (one.Ticks < time.First || one.Ticks > time.Last)
                    ? (DateTime?)null : one.AddTicks(time.Shift))]);
        }

        foreach (var (n, mode) in data.Modes.Index())
        {
            if (MomentsOf(mode) is { } moments)
            {
                return ([n], [.. moments.Times.Select(one => (DateTime?)one.AddMinutes(moments.Offsets?[0] ?? 0))]);
            }
        }

        throw new ArgumentException(
            $"None of the modes {string.Join(", ", data.Modes)} has dates, so there is no calendar to total by. " +
            $"Fit a table of times with {OptionNames.Step} auto, or total over whole modes with --over (TotalLayout.Over).");
    }

    private static Moments? MomentsOf(ModeInfo mode)
    {
        try
        {
            return mode.Labels is { } labels ? Dates.Read([.. labels.Select(label => new Text.Spelling(label, 0))], null) : null;
        }
        catch (TensorFormatException)
        {
            // Dates that could be read in two ways are names.
            return null;
        }
    }

    private DateTime StartOf(DateTime time) => _period switch
    {
        CalendarPeriod.Day => time.Date,
        CalendarPeriod.Week => time.Date.AddDays(-(((int)time.DayOfWeek + 6) % 7)),
        CalendarPeriod.Month => new DateTime(time.Year, time.Month, 1),
        _ => new DateTime(time.Year, 1, 1),
    };

    private string Label(DateTime start) => start.ToString(
        _period switch { CalendarPeriod.Month => "yyyy-MM", CalendarPeriod.Year => "yyyy", _ => "yyyy-MM-dd" },
        CultureInfo.InvariantCulture);
}
