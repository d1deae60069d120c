using BayesTucker.IO;

namespace BayesTucker.Cli.Output;

/// <summary>Puts errors into a summary channel by channel, each under its label and in its own unit.</summary>
internal static class ChannelSummary
{
    /// <summary>More lines than this would push the rest off the screen.</summary>
    private const int MostLines = 20;

    public static IEnumerable<Summary> Fields(IEnumerable<ChannelError> errors, TensorData data) => errors.Select(error =>
        new Summary().Field("label", data.LabelOf(error.Channel)).Field("index", error.Channel.Index).Field("count", error.Count)
            .Field("rmse", error.Rmse).Field("bias", error.Bias).Field("coverage", error.Coverage)
            .Field("interpolationRmse", error.InterpolationRmse));

    /// <summary>The error of each channel on the readings that a fit tested itself on.</summary>
    public static Summary Errors(this Summary summary, IReadOnlyList<ChannelError> errors, TensorData data) =>
        summary.Table(errors, data, error => $"±{Words.Figure(error.Rmse)} on {error.Count:N0} test readings");

    /// <summary>All that an evaluation found of each channel.</summary>
    public static Summary Findings(this Summary summary, IReadOnlyList<ChannelError> errors, TensorData data) =>
        summary.Table(errors, data, error =>
            $"±{Words.Figure(error.Rmse)}" +
            (error.InterpolationRmse is { } line ? $" (interpolation ±{Words.Figure(line)})" : "") +
            $", bias {Words.Figure(error.Bias)}, {100 * error.Coverage:F0}% of {error.Count:N0} in their intervals");

    private static Summary Table(
        this Summary summary, IReadOnlyList<ChannelError> errors, TensorData data, Func<ChannelError, string> describe)
    {
        string[] labels = [.. errors.Take(MostLines).Select(error => data.LabelOf(error.Channel))];
        foreach (var (k, label) in labels.Index())
        {
            summary.Line(k == 0 ? "By channel" : "", $"{label.PadRight(labels.Max(one => one.Length))}  {describe(errors[k])}");
        }

        int others = errors.Count - labels.Length;
        return others > 0 ? summary.Line("", $"and {others:N0} more, which --json lists") : summary;
    }
}
