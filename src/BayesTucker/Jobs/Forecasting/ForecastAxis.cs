using BayesTucker.Analysis;
using BayesTucker.Series;
using BayesTucker.Tensors;

namespace BayesTucker.Forecasting;

/// <summary>Finds the time along which a forecast goes on, and the cycles that it has.</summary>
internal static class ForecastAxis
{
    private const int Week = 7;

    /// <summary>One cycle to repeat and one to test that on. It takes three to discover a cycle.</summary>
    private const int FewestCycles = 2;

    /// <summary>The time axis: what the caller knows of it, and the rest as the data shows it.</summary>
    public static SeriesLayout Find(DenseTensor readings, ForecastOptions options)
    {
        Shapes.CheckMode(options.Mode ?? 0, readings.Order);
        Shapes.CheckMode(options.StepMode ?? 0, readings.Order);
        if (options.Mode is null && (options.StepMode is not null || options.IsInOrder))
        {
            throw new ArgumentException("StepMode and IsInOrder describe the mode of time, so give Mode too.");
        }

        if (options is { Mode: { } growing, StepMode: { } step })
        {
            return new(step, step == growing ? null : growing);
        }

        // In a jagged cycle neighbours are unlike, and the order shows only in the repeats.
        var single = Enumerable.Range(0, readings.Order).OrderByDescending(n => readings.Shape[n])
            .Select(n => new SeriesLayout(n));
        return SeriesLayout.Detect(readings).FirstOrDefault(IsWanted)
            ?? single.Where(IsWanted).FirstOrDefault(one => options.IsInOrder || SeriesModel.PeriodsOf(readings, one) is not [])
            ?? throw new ArgumentException(
                $"{(options.Mode is null ? "No mode shows" : $"Mode {options.Mode} shows no")} order: neighbouring slices are " +
                "no more alike than distant ones, and no cycle repeats, so the next cannot be told from the last. " +
                "Sort the data by time, or give it a column of dates (ForecastOptions.IsInOrder).");

        bool IsWanted(SeriesLayout layout) => layout.GrowingMode == (options.Mode ?? layout.GrowingMode);
    }

    /// <summary>The steps after which values may repeat, ascending. Folded cycles are mostly days, so a week is tried.</summary>
    /// <param name="past">The readings.</param>
    /// <param name="layout">Their time axis.</param>
    /// <param name="given">The cycles that the caller expects.</param>
    /// <param name="longest">The steps that a cycle may have, if an earlier forecast is to be tested on it.</param>
    public static int[] Cycles(DenseTensor past, SeriesLayout layout, IEnumerable<int> given, int longest)
    {
        int folded = layout.Period(past.Shape);
        int[] found = SeriesModel.PeriodsOf(past, layout), tried = folded > 1 ? [folded, Week * folded] : [];
        longest = Math.Min(longest, layout.Steps(past.Shape) / FewestCycles);
        return [.. found.Union(tried).Union(given).Where(period => period > 1 && period <= longest).Order()];
    }
}
