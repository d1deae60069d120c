using System.CommandLine;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Reading;

namespace BayesTucker.Cli.Output;

/// <summary>Puts the novelty of new slices, and any alarm, into a summary.</summary>
internal sealed class NewSliceSummary
{
    private const int MostNamed = 5;

    public ValueOption Rate { get; } = new(
        "--false-alarms", "SHARE",
        $"The share of ordinary slices that may raise an alarm. [default: {Projection.UsualFalseAlarmRate}]");

    public double RateOf(ParseResult line) =>
        Rate.Number(line, "a share between 0 and 0.5, such as 0.01", x => x is > 0 and < 0.5) ?? Projection.UsualFalseAlarmRate;

    /// <param name="summary">The summary.</param>
    /// <param name="projection">The slices.</param>
    /// <param name="model">The labels of the other modes.</param>
    /// <param name="label">The label of each slice.</param>
    /// <param name="rate">The rate of false alarms.</param>
    public static Summary Add(Summary summary, Projection projection, TensorData model, Func<int, string> label, double rate)
    {
        var (novelty, limits, scores, std) =
            (projection.Novelty, projection.NoveltyLimits(rate), projection.Scores, projection.ScoreStd);
        var alarms = projection.Alarms(rate).ToDictionary(alarm => alarm.Slice);
        int[] ranked =
            [.. Enumerable.Range(0, novelty.Count).Where(i => !double.IsNaN(novelty[i])).OrderByDescending(i => novelty[i])];
        summary.Line("Novelty", $"median {novelty[ranked[ranked.Length / 2]]:G3} (about 1 is usual)")
            .Line("Most novel", string.Join(", ", ranked.Take(MostNamed).Select(i => $"{label(i)} ({novelty[i]:G3})")))
            .Line("Alarms", $"{alarms.Count:N0} of {novelty.Count:N0}, at {Words.Percent(rate)} false alarms")
            .Field("alarm", alarms.Count > 0).Field("falseAlarmRate", rate)
            .Field("slices", novelty.Select((value, i) => new Summary()
                .Field("label", label(i)).Field("novelty", value).Field("limit", limits[i]).Field("alarm", alarms.ContainsKey(i))
                .Field("causes", (alarms.GetValueOrDefault(i)?.Causes ?? []).Select(cause => new Summary()
                    .Field("mode", cause.Mode).Field("index", cause.Index).Field("label", Channel(cause))
                    .Field("share", cause.Share)))
                .Field("scoreDistance", projection.ScoreDistance[i]).Field("scores", scores.Row(i)).Field("std", std.Row(i))));
        foreach (var alarm in alarms.Values.OrderByDescending(alarm => alarm.Novelty).Take(MostNamed))
        {
            string where = alarm.Causes is [] ? "throughout"
                : "mostly at " + string.Join(
                    ", ", alarm.Causes.Take(MostNamed).Select(cause => model.Modes[cause.Mode].Labels is null
                        ? $"{model.Modes[cause.Mode]} {Channel(cause)}" : Channel(cause)));
            summary.Line("", $"{label(alarm.Slice)}: {alarm.Novelty:G3} against a limit of {alarm.Limit:G3}, {where}");
        }

        summary.WarnIf(
            ranked.Length < novelty.Count,
            "empty-slices",
            $"Slices with no observed entry: {novelty.Count - ranked.Length:N0}. Their scores are zero.");
        summary.WarnIf(
            !projection.IsLimitLearnt && alarms.Count > 0,
            "assumed-limit",
            "The model has no record of its own slices, so the limit assumes Gaussian noise, and alarms may come too often.");
        return summary;

        string Channel(AlarmCause cause) => EntryNames.Label(model, cause.Mode, cause.Index);
    }
}
