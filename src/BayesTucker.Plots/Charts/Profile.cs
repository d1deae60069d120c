using BayesTucker.Plots.Drawing;
using ScottPlot;

namespace BayesTucker.Plots.Charts;

/// <summary>
/// Draws one number for each index of a mode, with an interval: as points, a line, or an envelope, by the mode's length.
/// </summary>
internal static class Profile
{
    /// <summary>The longest mode that is drawn as separate points.</summary>
    public const int MostPoints = 30;

    /// <summary>The most steps across a panel. A longer mode is drawn as the extremes of runs of indices.</summary>
    public const int MostSteps = 600;

    /// <summary>The height of a panel, with room for labels that may have to stand upright.</summary>
    public static int Height(ModeAxis mode) =>
        210 + (mode.IsTime ? 20
            : mode.Labels is { } labels ? 6 * Math.Clamp(labels.Max(label => label.Length) - 3, 0, Panel.LongestLabel) : 0);

    /// <summary>Draws the values. A spectrum is a curve however short it is.</summary>
    public static void Draw(Panel panel, ModeAxis mode, double[] values, double[] margins, bool isSpectrum = false)
    {
        bool isCurve = mode.Size > MostPoints || (isSpectrum && mode.Size > 2);
        double[]? positions = isCurve ? mode.Positions() : null;
        double[] x = positions ?? [.. Enumerable.Range(0, mode.Size).Select(i => (double)i)];
        double[] low = [.. values.Zip(margins, (y, margin) => y - margin)];
        double[] high = [.. values.Zip(margins, (y, margin) => y + margin)];
        panel.Plot.Add.HorizontalLine(0, 1, Hues.Faint);
        if (!isCurve)
        {
            for (int i = 0; i < mode.Size; i++)
            {
                var bar = panel.Plot.Add.Line(x[i], low[i], x[i], high[i]);
                (bar.LineColor, bar.LineWidth) = (Hues.Band, 6);
            }

            panel.Plot.Add.ScatterPoints(x, values, Hues.Main).MarkerSize = 6;
        }
        else
        {
            Envelope(panel, x, low, high, Hues.Band);
            Envelope(panel, x, values, values, Hues.Main);
        }

        panel.Up("", Interval.Around([0, low.Min(), high.Max()]).Padded());
        if (positions is null)
        {
            panel.Across(mode, [.. Enumerable.Range(0, mode.Size)]);
        }
        else
        {
            panel.Across(mode.Caption, Interval.Around(positions));
        }
    }

    /// <summary>
    /// The outline of a band, out along its top and back along its bottom. No peak is lost, however long the band is.
    /// </summary>
    public static Coordinates[] Outline(double[] x, double[] low, double[] high)
    {
        int[][] runs = [.. Enumerable.Range(0, x.Length).Chunk((x.Length + MostSteps - 1) / MostSteps)];
        return
        [
            .. runs.Select(run => run.MaxBy(i => high[i])).Select(i => new Coordinates(x[i], high[i])),
            .. runs.Select(run => run.MinBy(i => low[i])).Select(i => new Coordinates(x[i], low[i])).Reverse(),
        ];
    }

    public static void Envelope(Panel panel, double[] x, double[] low, double[] high, Color colour)
    {
        var shape = panel.Plot.Add.Polygon(Outline(x, low, high));
        (shape.FillColor, shape.LineColor, shape.LineWidth) = (colour, colour, 1.2f);
    }
}
