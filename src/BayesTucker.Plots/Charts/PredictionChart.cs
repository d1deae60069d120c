using BayesTucker.Plots.Drawing;
using ScottPlot;

namespace BayesTucker.Plots.Charts;

/// <summary>A regression's samples as points. Those that lie outside the standards have another colour and shape.</summary>
internal static class PredictionChart
{
    /// <summary>
    /// So many points are named, and intervals are drawn for at most so many, since more would hide each other.
    /// </summary>
    private const int Named = 4, MostBars = 200;

    /// <summary>Predicted against known, with each interval and the line on which the two agree.</summary>
    public static Action<Panel> AgainstKnown(
        string title, string name, (string Label, SamplePrediction Sample)[] samples) => panel =>
    {
        Point[] points = [.. samples.Select(one => new Point(
            one.Label, one.Sample.Quantities[name].Known, one.Sample.Quantities[name].Value, one.Sample.Outside))];
        var range = Interval.Around(points.SelectMany(point => new[] { point.X, point.Y })).Padded(0.1);
        panel.Title(title);
        panel.Plot.Add.Line(range.Low, range.Low, range.High, range.High).LineColor = Hues.Faint;
        foreach (var one in samples.Length <= MostBars ? samples.Select(one => one.Sample.Quantities[name]) : [])
        {
            var bar = panel.Plot.Add.Line(one.Known, Math.Max(one.Low, range.Low), one.Known, Math.Min(one.High, range.High));
            (bar.LineColor, bar.LineWidth) = (Hues.Band, 3);
        }

        Scatter(panel, points, range, point => Math.Abs(point.Y - point.X));
        panel.Across($"known {name}", range);
        panel.Up($"predicted {name}", range);
    };

    /// <summary>Each sample's two distances from the standards, whose limits are both 1.</summary>
    public static Action<Panel> Distances((string Label, SamplePrediction Sample)[] samples) => panel =>
    {
        Point[] points =
            [.. samples.Select(one => new Point(one.Label, one.Sample.Distance, one.Sample.Novelty, one.Sample.Outside))];
        var across = Interval.Around([0, 1, .. points.Select(point => point.X)]).Padded();
        panel.Title("Distance from the standards");
        panel.Plot.Add.HorizontalLine(1, 1, Hues.Faint);
        panel.Plot.Add.VerticalLine(1, 1, Hues.Faint);
        Scatter(panel, points, across, point => Math.Max(point.X, point.Y));
        panel.Across("extreme scores", across);
        panel.Up("new signal", Interval.Around([0, 1, .. points.Select(point => point.Y)]).Padded());
    };

    private static void Scatter(Panel panel, Point[] points, Interval across, Func<Point, double> interest)
    {
        Point[] drawn = Array.FindAll(points, point => double.IsFinite(point.X + point.Y));
        foreach (var kind in drawn.GroupBy(point => point.Outside != OutsideStandards.None))
        {
            var dots = panel.Plot.Add.ScatterPoints(
                kind.Select(point => new Coordinates(point.X, point.Y)).ToArray(), Hues.Of(kind.Key ? 1 : 0));
            (dots.MarkerSize, dots.MarkerShape) = kind.Key ? (9, MarkerShape.FilledDiamond) : (6, MarkerShape.FilledCircle);
        }

        var outside = drawn.Where(point => point.Outside != OutsideStandards.None);
        foreach (var point in outside.OrderByDescending(interest).Take(Named))
        {
            panel.Name(point.Label, point.X, point.Y, toTheLeft: point.X > across.Low + (across.Length / 2));
        }
    }

    private sealed record Point(string Label, double X, double Y, OutsideStandards Outside);
}
