using BayesTucker.Plots.Drawing;

namespace BayesTucker.Plots.Charts;

/// <summary>A mode's components, one to a panel, with their credible bands.</summary>
internal static class FactorChart
{
    public const int UsualCount = 12, LargestCount = 120;

    /// <summary>The half width of a Gaussian's central 95%, in standard deviations.</summary>
    public const double Band = 1.959964;

    public static Figure Draw(Subject subject, int mode, int first, int count)
    {
        var (model, axis) = (subject.Model, subject.Modes[mode]);
        var (means, stds, shares) = (model.Factors[mode], model.FactorStd(mode), model.ComponentShares(mode));
        count = Math.Min(count, shares.Length - first);
        int columns = count is 1 or 2 or 4 ? 2 : 3;
        return new Figure(Enumerable.Range(first, count).Select(Component), columns, 1080 / columns, Profile.Height(axis));

        Action<Panel> Component(int r) => panel =>
        {
            panel.Title($"Component {r} · {Words.Percent(shares[r])}");
            Profile.Draw(panel, axis, means.Column(r).ToArray(), (Band * stds.Column(r)).ToArray());
        };
    }
}
