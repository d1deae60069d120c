using BayesTucker.Analysis;
using BayesTucker.Field;
using BayesTucker.Plots.Drawing;
using BayesTucker.Series;
using BayesTucker.Tensors;

namespace BayesTucker.Plots.Charts;

/// <summary>The longest gaps of a series over time, each with its fill, its 95% band and the readings on either side.</summary>
internal static class GapChart
{
    private const int Shown = 6, LeastContext = 12;

    /// <summary>
    /// Null unless the data is a series with gaps. With more channels than steps it is a grid, which maps show better.
    /// </summary>
    public static Figure? Draw(Subject subject)
    {
        if (subject.Data is not { } data || subject.Absent == 0
            || !HoldOuts.GapMask.IsAffordable(data.Sizes, subject.Model.ObservedCount)
            || data.ToDense() is not { } readings || SeriesLayout.Detect(readings) is not [var layout, ..]
            || layout.Steps(data.Shape) <= layout.Channels(data.Shape) || IsGrid(subject, layout))
        {
            return null;
        }

        var (steps, channels) = layout.Offsets(data.Shape);
        var gaps = channels.Select(
            channel => (Channel: channel, Gap: Longest(Array.ConvertAll(steps, step => readings.Storage[step + channel]))))
            .Where(one => one.Gap.Length > 0).OrderByDescending(one => one.Gap.Length).Take(Shown).ToList();
        return gaps.Count == 0
            ? null : new Figure(gaps.Select(one => Panel(one.Channel, one.Gap.Start, one.Gap.Length)), 2, 540, 330);

        Action<Panel> Panel(int channel, int start, int length) => panel =>
        {
            int context = Math.Max(length, LeastContext), first = Math.Max(start - context, 0);
            int[][] cells = [.. steps[first..Math.Min(start + length + context, steps.Length)]
                .Select(step => Shapes.IndexAt(step + channel, data.Sizes))];
            var names = subject.Modes.Where(mode => layout.IsChannel(mode.Mode)).Select(mode => mode.Named(cells[0][mode.Mode]));
            string Time(int[] cell) => string.Join(
                ' ', new[] { layout.CycleMode, layout.StepMode }.OfType<int>().Select(n => subject.Modes[n].Label(cell[n])));
            panel.Title($"{string.Join(", ", names)}: {Words.Count(length, "step", "steps")}");
            Draw(panel, Array.ConvertAll(cells, cell => readings[cell]), subject.Estimate, cells);
            panel.Across(
                new ModeAxis(0, "time", cells.Length, Array.ConvertAll(cells, Time), 0), [.. Enumerable.Range(0, cells.Length)]);
        };
    }

    /// <summary>
    /// A grid's rows follow each other as days do, but another mode has the dates, or the field model did the filling.
    /// </summary>
    private static bool IsGrid(Subject subject, SeriesLayout layout) =>
        subject.Modes.FirstOrDefault(mode => subject.Data!.Modes[mode.Mode].HasDates) is { } dated
            ? layout.IsChannel(dated.Mode)
            : subject.Blend?.Tests[^1] is { } test && test.WeightOf(FieldModel.Word) > 0 && test.WeightOf(SeriesModel.Word) == 0;

    /// <summary>The longest gap that has a reading on each side, or else any.</summary>
    private static (int Start, int Length) Longest(double[] values) =>
        Runs(values).Where(run => run.Length < values.Length).DefaultIfEmpty()
            .MaxBy(run => (run.Start > 0 && run.Start + run.Length < values.Length, run.Length));

    private static IEnumerable<(int Start, int Length)> Runs(double[] values)
    {
        for (int t = 0, start = 0; t <= values.Length; t++)
        {
            if (t == values.Length || !double.IsNaN(values[t]))
            {
                if (t > start)
                {
                    yield return (start, t - start);
                }

                start = t + 1;
            }
        }
    }

    private static void Draw(Panel panel, double[] readings, ITensorEstimate estimate, int[][] cells)
    {
        double[] Line(IEnumerable<double> fills) => [.. readings.Zip(fills, (known, fill) => double.IsNaN(known) ? fill : known)];
        var band = estimate.PredictDistributionAt(cells).Interval();
        double[] x = [.. readings.Select((_, t) => (double)t)], low = Line(band.Low), high = Line(band.High);
        double[] middle = Line(estimate.Predict(cells).Select(fill => fill.Mean));
        Profile.Envelope(panel, x, low, high, Hues.Band);
        Profile.Envelope(panel, x, middle, middle, Hues.Main);
        int[] seen = [.. Enumerable.Range(0, x.Length)
            .Where(t => !double.IsNaN(readings[t]) && t % (1 + (x.Length / Profile.MostSteps)) == 0)];
        panel.Plot.Add.ScatterPoints(
            Array.ConvertAll(seen, t => x[t]), Array.ConvertAll(seen, t => readings[t]), Hues.Ink).MarkerSize = 3;
        panel.Up("", Interval.Around([.. low, .. middle, .. high]).Padded());
    }
}
