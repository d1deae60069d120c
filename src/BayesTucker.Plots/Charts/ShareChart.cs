using BayesTucker.Plots.Drawing;
using ScottPlot;

namespace BayesTucker.Plots.Charts;

/// <summary>Each component's share of the signal, on a logarithmic scale that all modes have in common.</summary>
internal static class ShareChart
{
    private const int MostDecades = 12;

    public static Figure Draw(Subject subject)
    {
        double[][] shares = [.. subject.Modes.Select((_, mode) => subject.Model.ComponentShares(mode))];
        double least = shares.SelectMany(mode => mode).Where(share => share > 0).DefaultIfEmpty(1).Min();
        int decades = Math.Clamp((int)Math.Ceiling(0.2 - Math.Log10(least)), 2, MostDecades);
        var range = new Interval(-decades, 0);
        var ticks = Array.ConvertAll(range.RoundNumbers(7, whole: true), at => (at, $"{Words.Number(Math.Pow(10, at + 2))}%"));
        int columns = shares.Length == 4 ? 4 : 3;
        return new Figure(subject.Modes.Select(Bars), columns, 1080 / columns, 230);

        Action<Panel> Bars(ModeAxis axis, int mode) => panel =>
        {
            panel.Title(axis.Caption);
            panel.Plot.Add.Bars(shares[mode].Select((share, r) => new Bar
            {
                Position = r,
                ValueBase = range.Low,
                Value = share > 0 ? Math.Max(Math.Log10(share), range.Low) : range.Low,
                FillColor = Hues.Main,
                LineWidth = 0,
            }).ToArray());
            panel.Across("component", new Interval(-0.7, shares[mode].Length - 0.3), whole: true);
            panel.Up("", range, ticks);
        };
    }
}
