namespace BayesTucker.Plots.Page;

/// <summary>The top of the page: what was found, and what to beware of, in words.</summary>
internal static class Summary
{
    public static void Write(Html page, Subject subject, OutlierSurvey? outliers, IReadOnlyList<string> notes)
    {
        var model = subject.Model;
        var test = subject.Blend?.Tests.LastOrDefault(one => one is { Count: > 0, Kind: not GapKind.Slice });
        string[] warnings = [.. Warnings(subject, outliers)];
        page.Paragraph(Found(subject, test), Trust(subject, test, warnings.Length));
        page.Headlines(
            ("Data", Words.Shape(model.Shape)),
            ("Rank", model.HasStructure ? Words.Shape(model.Rank) : "no structure"),
            test is null ? ("Noise level", Words.Number(model.NoiseStd))
            : subject.HasChannels ? ("Channels", Words.Count(model.Shape[subject.Blend!.Parts.Mixing.ChannelMode!.Value]))
            : ("Error of a fill", Words.Number(test.Error)),
            test is null
                ? ("Explained", Words.Percent(Math.Max(0, model.ExplainedShare))) : ("Entries tested", Words.Count(test.Count)));
        Array.ForEach(warnings, page.Warning);
        page.Paragraph(Coverage(subject), model.HasStructure ? Rank(subject) : null, test is null ? Noise(model) : null);
        foreach (string note in notes.Where(note => !string.IsNullOrWhiteSpace(note)))
        {
            page.Note(note);
        }
    }

    private static string Found(Subject subject, BlendTest? test) =>
        $"The data runs over {Words.List(subject.Modes.Select(mode => $"{mode.Name} ({Words.Count(mode.Size)})"))}. " + (
            test is not null
                ? $"On readings that it had not seen{(test.FibreMode is null ? "" : ", in gaps like the real ones")}, " + (
                    !subject.HasChannels ? $"the answer was off by about {Words.Number(test.Error)}."
                    : subject.Blend!.ChannelErrors is [] ? "the answer was tested."
                    : "the answer was off by as much as the table below gives for each channel.")
            : subject.Model.HasStructure
                ? $"A few repeating patterns explain {Words.Percent(Math.Max(0, subject.Model.ExplainedShare))} of it."
            : "No pattern stands out of its noise.");

    private static string Trust(Subject subject, BlendTest? test, int warnings) =>
        (test is not null ? "The error bars were set so that they held on those readings. "
            : subject.Model.ObservedCount < subject.Cells
                ? "The error bars assume independent noise, and were not tested on hidden readings. "
            : "")
        + (warnings == 0 ? "No check raised a warning. The checks, and what they leave out, are listed below."
            : $"Read the {(warnings == 1 ? "warning" : $"{warnings} warnings")} below first.");

    private static string Coverage(Subject subject) =>
        subject.Model.ObservedCount >= subject.Cells
            ? $"The fit saw all {Words.Count(subject.Cells)} entries."
            : $"The fit saw {Words.Count(subject.Model.ObservedCount)} of the {Words.Count(subject.Cells)} entries "
                + $"({Words.Percent(subject.Model.ObservedCount / subject.Cells)}).";

    private static string Rank(Subject subject)
    {
        var model = subject.Model;
        string counts = Words.List(subject.Modes.Select((mode, n) =>
            $"{(n == 0 ? Words.Count(model.Rank[n], "component", "components") : Words.Count(model.Rank[n]))} for {mode.Name}"));
        int[] leading = model.RankForShare(0.99);
        return (model.Options.Rank is null ? $"It found {counts}." : $"The rank was given, not learnt: {counts}.")
            + (leading.SequenceEqual(model.Rank) ? "" : $" The leading {Words.Shape(leading)} hold 99% of the signal.");
    }

    private static string Noise(TuckerModel model)
    {
        string level = $"A single measurement scatters around the fit by about ±{Words.Number(model.NoiseStd)} "
            + (model.Options.Transform == ValueTransform.None
                ? "(one standard deviation, in the data's unit)." : "(one standard deviation, after the transform).");
        return model.HasStructure && double.IsFinite(model.SnrDecibels)
            ? $"{level} The signal is {Words.Number(Math.Pow(10, model.SnrDecibels / 20), 2)} times as large "
                + $"({Words.Number(model.SnrDecibels)} dB)."
            : level;
    }

    private static IEnumerable<string> Warnings(Subject subject, OutlierSurvey? outliers)
    {
        var model = subject.Model;
        if (subject.Verdict is { Alarms.Count: > 0 and int alarms })
        {
            yield return $"The new readings raised {Words.Count(alarms, "alarm", "alarms")}. The causes are listed below.";
        }

        bool namesEmptySlices = subject.Data is not null && subject.Blend?.Parts.IsLeadAlone != false;
        var given = subject.Warnings?.Select(warning => warning.ToString()) ?? subject.Estimate.WarningDetails
            .Where(warning => warning.Code != WarningCodes.EmptySlices || !namesEmptySlices)
            .Select(warning => subject.InOwnWords(warning.ToString()));
        foreach (string warning in given)
        {
            yield return warning;
        }

        // The rest are doubts about a Tucker model, which a blend's test has weighed already.
        if (subject.Blend?.Parts.IsLeadAlone == false)
        {
            yield break;
        }

        if (model.Saturation.Ceiling is { } ceiling)
        {
            yield return $"Many entries equal the highest value, {Words.Number(ceiling)}, as when a detector saturates. "
                + "No filled value passes it, but the fit shown here may.";
        }

        if (model.HasStructure && model.SnrDecibels < 0)
        {
            yield return "The noise is larger than the signal. Read the weaker components with care.";
        }

        if (outliers is { IsExcessive: true } && !model.Options.Noise.HasFlag(NoiseModel.Robust))
        {
            yield return $"{Words.Count(outliers.Count)} entries lie much further from the fit than Gaussian noise would. "
                + "Robust noise (--noise robust, or NoiseModel.Robust) keeps such entries from bending the components.";
        }

        foreach (string warning in subject.Modes.Select((_, mode) => EmptySlices(subject, mode)).OfType<string>())
        {
            yield return warning;
        }
    }

    private static string? EmptySlices(Subject subject, int mode)
    {
        const int Named = 5;
        if (subject.Data is not { } data || subject.Absent == 0)
        {
            return null;
        }

        var axis = subject.Modes[mode];
        int[] counts = new int[axis.Size];
        Entries.CountAlong(data, mode, [], [], counts);
        var answered = (subject.Blend?.Parts.Limits ?? subject.Model.Predictor.Limits).Unfilled?.Answered;
        int[] empty = [.. Enumerable.Range(0, axis.Size).Where(i => counts[i] == 0 && answered?.EmptySlices[mode][i] != true)];
        string[] more = empty.Length > Named ? [$"{Words.Count(empty.Length - Named)} more"] : [];
        var names = empty.Take(Named).Select(axis.Label).Concat(more);
        return empty.Length == 0 ? null
            : $"Nothing was observed at {axis.Name} = {Words.List(names)}. " + (subject.Model.Smoothness[mode].Strength > 0
                ? "The fit there is interpolated from the neighbours."
                : "The fit there is the average slice. If the mode is ordered, smoothing (--smooth, " +
                  "or Smoothing) interpolates it.");
    }
}
