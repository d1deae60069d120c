using BayesTucker.Analysis;
using BayesTucker.Plots.Drawing;
using BayesTucker.Tensors;
using ScottPlot;

namespace BayesTucker.Plots.Charts;

/// <summary>Stretches of a series over time: the readings, the bad ones among them, and the fill with its 95% band.</summary>
internal sealed class StretchChart(Subject subject, SeriesLayout layout)
{
    private const int Shown = 6, LeastContext = 12;

    private readonly DenseTensor _given = subject.Data!.ToDense(), _trusted = subject.Trusted!.ToDense();

    /// <summary>The longest run of bad readings in each of some channels. Null unless they were found in a series.</summary>
    public static Figure? OfBadReadings(Subject subject)
    {
        if (subject.Data is null || subject.Estimate.Screening is not { Time: { } time, BadReadings: [_, ..] })
        {
            return null;
        }

        var chart = new StretchChart(subject, time);
        return chart.Draw(chart.IsBad, "bad reading in a row", "bad readings in a row");
    }

    /// <summary>The channels with the longest runs of marked cells, each about its longest. Null if none has a run.</summary>
    public Figure? Draw(Func<int, bool> isMarked, string one, string many)
    {
        var (steps, channels) = layout.Offsets(_given.Shape);
        var runs = channels
            .Select(channel => (Channel: channel, Run: Longest(Array.ConvertAll(steps, step => isMarked(step + channel)))))
            .Where(found => found.Run.Length > 0).OrderByDescending(found => found.Run.Length).Take(Shown).ToList();
        return runs.Count == 0
            ? null : new Figure(runs.Select(found => Panel(found.Channel, found.Run.Start, found.Run.Length)), 2, 540, 290);

        Action<Panel> Panel(int channel, int start, int length) => panel =>
        {
            int context = Math.Max(length, LeastContext);
            int[] cells = Array.ConvertAll(
                steps[Math.Max(start - context, 0)..Math.Min(start + length + context, steps.Length)], step => step + channel);
            int[][] indices = Array.ConvertAll(cells, cell => Shapes.IndexAt(cell, subject.Data!.Sizes));
            string name = subject.ChannelName(layout, indices[0]);
            panel.Title($"{name}{(name is "" ? "" : ": ")}{Words.Count(length, one, many)}");
            MarkBadReadings(panel, cells, DrawFill(panel, cells, indices));
            panel.Across(
                new ModeAxis(0, "time", cells.Length, Array.ConvertAll(indices, index => subject.TimeName(layout, index)), 0),
                [.. Enumerable.Range(0, cells.Length)]);
        };
    }

    /// <summary>The longest run that ends within the series on both sides, or else any.</summary>
    private static (int Start, int Length) Longest(bool[] marks) =>
        Runs(marks).Where(run => run.Length < marks.Length).DefaultIfEmpty()
            .MaxBy(run => (run.Start > 0 && run.Start + run.Length < marks.Length, run.Length));

    private static IEnumerable<(int Start, int Length)> Runs(bool[] marks)
    {
        for (int t = 0, start = 0; t <= marks.Length; t++)
        {
            if (t == marks.Length || !marks[t])
            {
                if (t > start)
                {
                    yield return (start, t - start);
                }

                start = t + 1;
            }
        }
    }

    /// <summary>Draws the points, or evenly many of them if there are more than a panel has room for.</summary>
    private static void Mark(Panel panel, int[] places, Func<int, double> height, Color colour, MarkerShape shape, float size)
    {
        int[] shown = [.. places.Where((_, k) => k % (1 + (places.Length / Profile.MostSteps)) == 0)];
        if (shown is not [])
        {
            var points = panel.Plot.Add.ScatterPoints([.. shown.Select(t => (double)t)], shown.Select(height).ToArray(), colour);
            (points.MarkerShape, points.MarkerSize) = (shape, size);
        }
    }

    private bool IsBad(int cell) => double.IsNaN(_trusted.Storage[cell]) && !double.IsNaN(_given.Storage[cell]);

    /// <summary>Draws the good readings and the fill, and returns their range.</summary>
    private Interval DrawFill(Panel panel, int[] cells, int[][] indices)
    {
        double[] readings = Array.ConvertAll(cells, cell => _trusted.Storage[cell]);
        double[] Line(IEnumerable<double> fills) => [.. readings.Zip(fills, (known, fill) => double.IsNaN(known) ? fill : known)];
        var band = subject.Estimate.PredictDistributionAt(indices).Interval();
        double[] x = [.. readings.Select((_, t) => (double)t)], low = Line(band.Low), high = Line(band.High);
        double[] middle = Line(subject.Estimate.Predict(indices).Select(fill => fill.Mean));
        Profile.Envelope(panel, x, low, high, Hues.Band);
        Profile.Envelope(panel, x, middle, middle, Hues.Main);
        int[] seen = [.. Enumerable.Range(0, x.Length).Where(t => !double.IsNaN(readings[t]))];
        Mark(panel, seen, t => readings[t], Hues.Ink, MarkerShape.FilledCircle, 3);
        return Interval.Around([.. low, .. middle, .. high]);
    }

    /// <summary>
    /// A bad reading may stretch the scale by its own length. One that lies further out would flatten the good ones, and is
    /// drawn at the edge as an arrowhead.
    /// </summary>
    private void MarkBadReadings(Panel panel, int[] cells, Interval good)
    {
        double Value(int t) => _given.Storage[cells[t]];
        var reach = good.Padded(1);
        var bad = Enumerable.Range(0, cells.Length).Where(t => IsBad(cells[t]))
            .ToLookup(t => Value(t) > reach.High ? 1 : Value(t) < reach.Low ? -1 : 0);
        var shown = Interval.Around([good.Low, good.High, .. bad[0].Select(Value)]);
        var edges = bad.Contains(1) || bad.Contains(-1) ? shown.Padded() : shown;
        Mark(panel, [.. bad[0]], Value, Hues.Fault, MarkerShape.FilledCircle, 5);
        Mark(panel, [.. bad[1]], _ => edges.High, Hues.Fault, MarkerShape.FilledTriangleUp, 6);
        Mark(panel, [.. bad[-1]], _ => edges.Low, Hues.Fault, MarkerShape.FilledTriangleDown, 6);
        panel.Up("", edges.Padded());
    }
}
