using System.CommandLine;
using System.Text.Json;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Reading;

namespace BayesTucker.Cli.Output;

/// <summary>Puts the monitor's verdict on new readings into a summary.</summary>
internal sealed class NewSliceSummary
{
    private const int MostNamed = 5;

    public ValueOption Rate { get; } = new(
        "--false-alarms", "SHARE",
        $"The share of ordinary slices that may raise an alarm. [default: {Projection.UsualFalseAlarmRate}]");

    public double RateOf(ParseResult line) =>
        Rate.Number(line, "a share between 0 and 0.5, such as 0.01", x => x is > 0 and < 0.5) ?? Projection.UsualFalseAlarmRate;

    /// <summary>The fields that every monitored verb has. Without a score, "alarm" is null and never false.</summary>
    public static Summary Outcome(Summary summary, Verdict verdict, TensorData? data) => summary
        .Field("alarm", verdict.HasAlarm).Field("scored", verdict.NotScored is null).Field("notScored", verdict.NotScored)
        .Field("falseAlarmRate", verdict.FalseAlarmRate).Warn(verdict.WarningDetails, data);

    /// <param name="summary">The summary.</param>
    /// <param name="verdict">The verdict.</param>
    /// <param name="data">The data that it is on.</param>
    /// <param name="projection">The Tucker model's scores of some of the slices.</param>
    /// <param name="projected">The index in the data of each of those.</param>
    public static Summary Add(
        Summary summary, Verdict verdict, TensorData data, Projection? projection, IEnumerable<int> projected)
    {
        string Label(int slice) => EntryNames.Label(data, verdict.Mode, slice);
        var (scores, std) = (projection?.Scores, projection?.ScoreStd);
        var rows = projected.Index().Where(_ => projection?.Mode == verdict.Mode).ToDictionary(row => row.Item, row => row.Index);
        var alarms = verdict.Alarms.ToDictionary(alarm => alarm.Slice);
        SliceScore[] ranked = [.. verdict.Slices.Where(one => !double.IsNaN(one.Novelty)).OrderByDescending(one => one.Novelty)];
        if (ranked is not [])
        {
            summary.Line("Novelty", $"median {ranked[ranked.Length / 2].Novelty:G3} (about 1 is usual)").Line(
                "Most novel", string.Join(", ", ranked.Take(MostNamed).Select(one => $"{Label(one.Slice)} ({one.Novelty:G3})")));
        }

        summary.Line("Alarms", verdict.NotScored is { } why ? $"not scored, because {why}"
            : $"{alarms.Count:N0} of {verdict.Slices.Count(one => one.HasAlarm is not null):N0}, "
                + $"at {Words.Percent(verdict.FalseAlarmRate)} false alarms");
        foreach (var alarm in verdict.Alarms.OrderByDescending(alarm => alarm.Novelty).Take(MostNamed).OrderBy(one => one.Slice))
        {
            summary.Line("", $"{Label(alarm.Slice)}: {data.InOwnWords(alarm.Reason)}");
        }

        return Outcome(summary, verdict, data).Field("slices", verdict.Slices.Select(Fields));

        Summary Fields(SliceScore slice)
        {
            var alarm = alarms.GetValueOrDefault(slice.Slice);
            var fields = new Summary()
                .Field("label", Label(slice.Slice)).Field("novelty", slice.Novelty).Field("limit", slice.Limit)
                .Field("alarm", slice.HasAlarm).Field("reason", alarm is null ? null : data.InOwnWords(alarm.Reason))
                .Field("causes", (alarm?.Causes ?? []).Select(cause => new Summary()
                    .Field("mode", cause.Mode).Field("index", cause.Index)
                    .Field("label", EntryNames.Label(data, cause.Mode, cause.Index)).Field("share", cause.Share)
                    .Field("kind", JsonNamingPolicy.KebabCaseLower.ConvertName(cause.Kind.ToString()))));
            return rows.TryGetValue(slice.Slice, out int i)
                ? fields.Field("scoreDistance", projection!.ScoreDistance[i]).Field("scores", scores!.Row(i))
                    .Field("std", std!.Row(i))
                : fields.Field("scoreDistance", null).Field("scores", Array.Empty<double>()).Field("std", Array.Empty<double>());
        }
    }
}
