using BayesTucker.Plots.Drawing;

namespace BayesTucker.Plots.Charts;

/// <summary>The noise level of each slice of each mode.</summary>
internal static class NoiseChart
{
    public static Figure Draw(Subject subject)
    {
        int columns = subject.Modes.Count is 2 or 4 ? 2 : 3;
        return new Figure(subject.Modes.Select(Levels), columns, 1080 / columns, subject.Modes.Max(Profile.Height));

        Action<Panel> Levels(ModeAxis axis, int mode) => panel =>
        {
            panel.Title($"Noise level by {axis.Caption}");
            Profile.Draw(panel, axis, subject.Model.SliceNoiseStd(mode), new double[axis.Size]);
        };
    }
}
