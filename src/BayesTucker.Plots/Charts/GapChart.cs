using BayesTucker.Analysis;
using BayesTucker.Field;
using BayesTucker.Series;

namespace BayesTucker.Plots.Charts;

/// <summary>The longest gaps of a series over time, each with its fill, its 95% band and the readings on either side.</summary>
internal static class GapChart
{
    /// <summary>
    /// Null unless the data is a series with gaps. With more channels than steps it is a grid, which maps show better.
    /// </summary>
    public static Figure? Draw(Subject subject)
    {
        if (subject.Data is not { } data || subject.Absent == 0
            || !HoldOuts.GapMask.IsAffordable(data.Sizes, subject.Model.ObservedCount)
            || subject.Trusted!.ToDense() is not { } readings || SeriesLayout.Detect(readings) is not [var layout, ..]
            || layout.Steps(data.Shape) <= layout.Channels(data.Shape) || IsGrid(subject, readings, layout))
        {
            return null;
        }

        double[] given = data.ToDense().Storage;
        return new StretchChart(subject, layout).Draw(cell => double.IsNaN(given[cell]), "step", "steps");
    }

    /// <summary>
    /// A grid's rows follow each other as days do. It shows by the names of its modes, by dates in another mode, by the model
    /// that did the filling, or by the jump from the end of one row to the start of the next.
    /// </summary>
    private static bool IsGrid(Subject subject, DenseTensor readings, SeriesLayout layout)
    {
        if (subject.Geography is { } map && (map.Holds(layout.StepMode) || map.Holds(layout.GrowingMode)))
        {
            return true;
        }

        if (subject.Modes.FirstOrDefault(mode => subject.Data!.Modes[mode.Mode].HasDates) is { } dated)
        {
            return layout.IsChannel(dated.Mode);
        }

        var test = subject.Blend?.Tests[^1];
        var (field, series) = (test?.WeightOf(FieldModel.Word) ?? 0, test?.WeightOf(SeriesModel.Word) ?? 0);
        return field != series
            ? field > series : layout.CycleMode is not null && Ordering.Of(readings, layout, Neighbour.BeforeSeam).Evidence >= 1;
    }
}
