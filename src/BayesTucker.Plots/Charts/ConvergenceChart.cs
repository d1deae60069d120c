using BayesTucker.Plots.Drawing;
using ScottPlot;

namespace BayesTucker.Plots.Charts;

/// <summary>The bound, the rank and the noise level along the sweeps that led to the model.</summary>
internal static class ConvergenceChart
{
    public static Figure Draw(Subject subject)
    {
        var history = subject.Model.History;
        var sweeps = new Interval(history[0].Iteration - 0.5, history[^1].Iteration + 0.5).Padded(0.02);
        return new Figure([Bound, Rank, Noise], 3, 360, 260);

        void Bound(Panel panel)
        {
            // The bound of the starting sweeps can lie so far below the rest that it would flatten them.
            var settled = history.Where(sweep => sweep.Stage != FitStage.Starting).DefaultIfEmpty(history[^1]);
            ByStage(panel, "Lower bound", sweep => sweep.LowerBound, Interval.Around(settled.Select(sweep => sweep.LowerBound)));
            panel.Plot.Legend.Alignment = Alignment.LowerRight;
        }

        void Noise(Panel panel)
        {
            var range = Interval.Around(history.Select(sweep => sweep.NoiseStd).Append(0));
            ByStage(panel, "Noise level", sweep => sweep.NoiseStd, range);
            panel.Plot.HideLegend();
        }

        void Rank(Panel panel)
        {
            panel.Title("Rank");
            int order = subject.Modes.Count;
            for (int mode = 0; mode < order; mode++)
            {
                // Later modes are thinner, so that modes of equal rank all show.
                var line = Line(panel, history, sweep => sweep.Rank[mode], Hues.Of(mode));
                (line.ConnectStyle, line.LineWidth) = (ConnectStyle.StepHorizontal, 1.2f + (3.6f * (order - 1 - mode) / order));
                panel.Key(subject.Modes[mode].Caption, Hues.Of(mode));
            }

            panel.Across("sweep", sweeps, whole: true);
            panel.Up("", new Interval(0, 1.1 * history.Max(sweep => sweep.Rank.Max())), whole: true);
            bool endsHigh = 2 * history[^1].Rank.Max() > history.Max(sweep => sweep.Rank.Max());
            panel.Plot.Legend.Alignment = endsHigh ? Alignment.LowerRight : Alignment.UpperRight;
        }

        void ByStage(Panel panel, string title, Func<FitProgress, double> value, Interval range)
        {
            panel.Title(title);
            for (int start = 0, end; start < history.Count; start = end)
            {
                var stage = history[start].Stage;
                FitProgress[] run = [.. history.Skip(start).TakeWhile(sweep => sweep.Stage == stage)];
                Line(panel, run, sweep => Math.Max(value(sweep), range.Low - (10 * range.Length)), ColourOf(stage));
                end = start + run.Length;
            }

            foreach (var stage in history.Select(sweep => sweep.Stage).Distinct())
            {
                panel.Key(stage.ToString().ToLowerInvariant(), ColourOf(stage));
            }

            panel.Across("sweep", sweeps, whole: true);
            panel.Up("", range.Padded());
        }
    }

    private static Color ColourOf(FitStage stage) => stage switch
    {
        FitStage.Starting => Hues.Faint,
        FitStage.Searching => Hues.Of(4),
        FitStage.Refining => Hues.Main,
        _ => Hues.Of(2),
    };

    private static ScottPlot.Plottables.Scatter Line(
        Panel panel, IReadOnlyList<FitProgress> run, Func<FitProgress, double> value, Color colour)
    {
        Coordinates[] points = [.. run.Select(sweep => new Coordinates(sweep.Iteration, value(sweep)))];
        var line = panel.Plot.Add.Scatter(points, colour);
        (line.LineWidth, line.MarkerSize) = (2, points.Length < 3 ? 5 : 0);
        return line;
    }
}
