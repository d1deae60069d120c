using BayesTucker.Plots.Drawing;

namespace BayesTucker.Plots.Charts;

/// <summary>A map of the correlations between a mode's indices, and its leading patterns.</summary>
internal static class CorrelationChart
{
    /// <summary>The patterns that fit beside the map.</summary>
    private const int Patterns = 3;

    public static Figure Draw(Subject subject, ModeStructure structure)
    {
        var axis = subject.Modes[structure.Mode];
        int[] all = [.. Enumerable.Range(0, axis.Size)];
        var map = SliceChart.MapPanel(
            "Correlation", structure.Correlations.ToRowMajorArray(), Hues.Signed, new(-1, 1), (axis, all), (axis, all));
        return new Figure([map, .. structure.Shares.Take(Patterns).Select(Pattern)], 2, 540, Profile.Height(axis) + 60);

        Action<Panel> Pattern(double share, int k) => panel =>
        {
            panel.Title($"Pattern {k} · {Words.Percent(share)}");
            Profile.Draw(panel, axis, structure.Patterns.Column(k).ToArray(), new double[axis.Size]);
        };
    }
}
