using BayesTucker.Analysis;
using BayesTucker.Plots.Charts;

namespace BayesTucker.Plots.Page;

/// <summary>What was checked and what was not, with the bad readings and the alarms that the checks found.</summary>
internal static class Checks
{
    private const int MostRows = 30;

    public static void Write(Html page, Subject subject)
    {
        page.Section("What was checked");
        page.Paragraph(subject.InOwnWords(subject.Estimate.Screening.Checked));
        page.Paragraph(
            subject.Blend?.Tests.Any(test => test.Count > 0) == true
                ? "The answer and its error bars were tested on readings that it had not seen."
                : "The answer and its error bars were not tested on readings that the fit had not seen.",
            subject.Model.ObservedCount < subject.Cells
                ? "No test can show whether the gaps hide other values than the readings have, as when a sensor fails in storms."
                : null);
        BadReadings(page, subject);
        Alarms(page, subject);
    }

    private static void BadReadings(Html page, Subject subject)
    {
        var screening = subject.Estimate.Screening;
        if (screening.BadReadings is [])
        {
            page.Paragraph(screening.WasScreened ? "No bad reading was found." : null);
            return;
        }

        var episodes = Episodes(screening.BadReadings, screening.Time, subject.Model.Shape);
        page.Subsection("Bad readings");
        page.Paragraph($"{Words.Count(screening.BadReadings.Count, "reading was", "readings were")} kept out of the fit.");
        if (StretchChart.OfBadReadings(subject) is { } figure)
        {
            page.Paragraph(
                "Each plot shows a channel's longest run of them in orange, with an arrowhead for one that lies off the scale.",
                "Dark dots are good readings. The line and its light 95% band are the fit's estimate.");
            page.Image(figure, "A run of bad readings over time, with the fit's estimate");
        }

        string[] Place(List<BadReading> episode) => screening.Time is { } time
            ?
            [
                subject.ChannelName(time, episode[0].Index), subject.TimeName(time, episode[0].Index),
                episode.Count > 1 ? subject.TimeName(time, episode[^1].Index) : "",
            ]
            : [.. subject.Modes.Zip(episode[0].Index, (mode, i) => mode.Label(i))];
        string[] places = screening.Time is null ? [.. subject.Modes.Select(mode => mode.Name)] : ["Channel", "From", "To"];
        page.Paragraph(
            screening.Time is null ? null : "Each row is a stretch of one channel with one kind of fault.",
            episodes.Count > MostRows ? $"These are the longest {MostRows} of {Words.Count(episodes.Count)}." : null);
        page.Table(
            [.. places, "Fault", "Readings", "Lowest", "Highest"],
            episodes.OrderByDescending(episode => episode.Count).Take(MostRows).Select(episode => Place(episode).Concat(
            [
                Name(episode[0].Flag), Words.Count(episode.Count),
                Words.Number(episode.Min(bad => bad.Value), 5), Words.Number(episode.Max(bad => bad.Value), 5),
            ])));
    }

    /// <summary>Joins the bad readings that follow each other in a channel and have the same flag.</summary>
    private static List<List<BadReading>> Episodes(IReadOnlyList<BadReading> all, SeriesLayout? time, IReadOnlyList<int> sizes)
    {
        int[] shape = [.. sizes];
        List<List<BadReading>> episodes = [];
        (int Step, int Channel) last = (-1, -1);
        var placed =
            all.Select((bad, e) => (Bad: bad, At: time?.Locate(shape, Tensors.Shapes.Position([.. bad.Index], shape)) ?? (0, e)));
        foreach (var (bad, at) in placed.OrderBy(one => (one.At.Item2, one.At.Item1)))
        {
            if (at != (last.Step + 1, last.Channel) || episodes[^1][0].Flag != bad.Flag)
            {
                episodes.Add([]);
            }

            episodes[^1].Add(bad);
            last = at;
        }

        return episodes;
    }

    private static string Name(ReadingFlag flag) => flag switch
    {
        ReadingFlag.Spike => "spike",
        ReadingFlag.Frozen => "frozen",
        ReadingFlag.ErrorCode => "error code",
        _ => "outside the bounds",
    };

    private static void Alarms(Html page, Subject subject)
    {
        if (subject.Verdict is not { } verdict)
        {
            return;
        }

        var axis = subject.Modes[verdict.Mode];
        page.Subsection("Alarms on the new readings");
        page.Paragraph(
            subject.InOwnWords(verdict.ToString()),
            verdict.Alarms.Count > MostRows ? $"These are the last {MostRows}." : null);
        if (verdict.Alarms is not [])
        {
            page.Table(
                [axis.Name, "Cause"],
                verdict.Alarms.TakeLast(MostRows)
                    .Select(alarm => new[] { axis.Label(alarm.Slice), subject.InOwnWords(alarm.Reason) }));
        }
    }
}
