using System.Globalization;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.NetCdf;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Models;

/// <summary>What a file says of time: which mode it is, which way it runs, and which cycles its step allows.</summary>
internal static class DataTime
{
    private const double Week = 7, WorkingWeek = 5, Year = 365, Months = 12, ShortestMonth = 28, MeanMonth = 30.44;

    /// <summary>The names of a mode of time, coarsest first, since that is the one which goes on.</summary>
    private static readonly string[] Names = ["year", "quarter", "month", "week", "date", "day", "time", "datetime", "timestamp"];

    /// <summary>The mode that has dates or a calendar, or else is called as time is. Null if none is.</summary>
    public static int? FindMode(TensorData data) => Enumerable.Range(0, data.Sizes.Length).Where(n => IsTime(data, n))
        .OrderBy(n => Times(data, n) is null ? Array.IndexOf(Names, data.Modes[n].Name.ToLowerInvariant()) : -1)
        .Select(n => (int?)n).FirstOrDefault();

    /// <summary>The data sorted by its times. Plain numbers may wrap, so they are only ever turned round.</summary>
    public static TensorData OldestFirst(TensorData data, int mode)
    {
        return Times(data, mode) is { } times ? data.Take(mode, [.. Enumerable.Range(0, times.Length).OrderBy(i => times[i])])
            : IsTime(data, mode) && Steps(CountingColumn(data, mode) ?? Numbers(data.Modes[mode])) is [-1]
                ? Reversed(data, mode)
            : data;
    }

    /// <summary>The options with all that sorted data says of a mode, unless they say otherwise.</summary>
    public static ForecastOptions Along(TensorData data, int mode, ForecastOptions options)
    {
        var coordinate = TimeCoordinate.Of(data.Annotations.Grid, data.Modes[mode]);
        var folded = data.Annotations.Table is { Time: { IsFolded: true } time } table && table.TimeMode == mode ? time : null;
        double[] cycles = folded is not null ? CyclesOfDays((double)folded.Step / TimeSpan.TicksPerDay)
            : coordinate is not null ? coordinate.Months is { } months ? [Months / months] : CyclesOfDays(coordinate.Days ?? 0)
            : NextLabels.TimesOf(data.Modes[mode].Labels) is [_, _, ..] dates && data.Sizes.Length == 2 ? CyclesOfDates(dates)
            : [];
        return options with
        {
            Mode = mode,
            StepMode = options.StepMode ?? (folded is not null ? mode + 1 : coordinate is not null ? mode : null),
            IsInOrder = options.IsInOrder || IsTime(data, mode),
            Cycles = options.Cycles ?? [.. cycles.Where(IsWhole).Select(cycle => (int)Math.Round(cycle))],
        };

        static bool IsWhole(double cycle) => cycle is > 1 and < int.MaxValue && Math.Abs(cycle - Math.Round(cycle)) < 1e-3;
    }

    /// <summary>Describes some slices from a given one on, which may reach past the end of the data.</summary>
    public static TensorData Describe(TensorData data, int mode, int first, int count)
    {
        var (own, table, domain) = (data.Modes[mode], data.Annotations.Table, data.Annotations.Domain);
        var coordinate = TimeCoordinate.Of(data.Annotations.Grid, own)?.From(first, count);
        var labels = coordinate?.Labels ?? own.Labels?.Skip(first).Concat(NextLabels.After(own.Labels, count)!).Take(count);
        int[] shape = [.. data.Sizes.Select((size, n) => n == mode ? count : size)];
        return SavedModel.Describe(shape, data.Annotations with
        {
            Modes = [.. data.Modes.Select((other, n) => n == mode ? new(own.Name, labels) : other)],
            Table = table is { Time: { } time } ? table with { Time = time with { Last = long.MaxValue } } : table,
            Raster = mode < shape.Length - data.Annotations.Raster?.Frame.Length ? data.Annotations.Raster : null,
            Domain = domain?.Extent[mode] == 1 ? domain with { Shape = shape } : null,
            Grid = coordinate?.Grid ?? data.Annotations.Grid,
        });
    }

    /// <summary>Slices without labels stay so, since their old numbers would count downwards.</summary>
    private static TensorData Reversed(TensorData data, int mode)
    {
        var turned = data.Take(mode, [.. Enumerable.Range(0, data.Sizes[mode]).Reverse()]);
        return data.Modes[mode].Labels is not null ? turned
            : new(turned.Dense, turned.Sparse, turned.Annotations with { Modes = data.Annotations.Modes });
    }

    private static bool IsTime(TensorData data, int mode) =>
        Times(data, mode) is not null || CountingColumn(data, mode) is not null
        || (Names.Contains(data.Modes[mode].Name.ToLowerInvariant())
            && (data.Modes[mode].Labels is null || Numbers(data.Modes[mode]) is not null));

    /// <summary>The first column of a table, if it was read as data but is called as time is, and only rises or falls.</summary>
    private static double[]? CountingColumn(TensorData data, int mode) =>
        mode == 0 && data is { Dense: { } table, Modes: [{ Labels: null }, { Labels: [var heading, ..] }] }
            && Names.Contains(heading.ToLowerInvariant())
            && Enumerable.Range(0, data.Sizes[0]).Select(row => table[row, 0]).ToArray() is var column
            && Steps(column) is [1 or -1] ? column : null;

    /// <summary>The ways that some numbers go from one to the next: 1 for up, −1 for down, and 0 for anything else.</summary>
    private static int[] Steps(double[]? numbers) =>
        [.. numbers?.Zip(numbers.Skip(1), (one, next) => next > one ? 1 : next < one ? -1 : 0).Distinct() ?? []];

    /// <summary>A number that rises with time for each index, if the mode has dates or a calendar.</summary>
    private static double[]? Times(TensorData data, int mode) =>
        TimeCoordinate.Of(data.Annotations.Grid, data.Modes[mode])?.Counts
        ?? NextLabels.TimesOf(data.Modes[mode].Labels)?.Select(date => (double)date.Ticks).ToArray();

    private static double[]? Numbers(ModeInfo mode)
    {
        static double Parse(string label) => double.TryParse(label, CultureInfo.InvariantCulture, out double x) ? x : double.NaN;
        return mode.Labels?.Select(Parse).ToArray() is { } numbers && Array.TrueForAll(numbers, double.IsFinite) ? numbers : null;
    }

    private static double[] CyclesOfDates(DateTime[] dates)
    {
        double[] intervals = [.. dates.Zip(dates.Skip(1), (one, next) => (next - one).TotalDays).Order()];
        double days = intervals[(intervals.Length - 1) / 2];
        return NextLabels.AreWorkingDays(dates) ? [WorkingWeek]
            : days > ShortestMonth ? [Months / Math.Round(days / MeanMonth)]
            : CyclesOfDays(days);
    }

    /// <summary>The steps in a day and a week, or for longer steps in a week and a year.</summary>
    private static double[] CyclesOfDays(double step) =>
        step < 1 ? [1 / step, Week / step] : [Week / step, Math.Round(Year / step)];
}
