namespace BayesTucker.Plots.Page;

/// <summary>The top of the page: what was found, and what to beware of, in words.</summary>
internal static class Summary
{
    public static void Write(Html page, Subject subject, OutlierSurvey? outliers, IReadOnlyList<string> notes)
    {
        var model = subject.Model;
        page.Headlines(
            ("Data", Words.Shape(model.Shape)),
            ("Rank", model.HasStructure ? Words.Shape(model.Rank) : "no structure"),
            ("Noise level", Words.Number(model.NoiseStd)),
            ("Explained", Words.Percent(Math.Max(0, model.ExplainedShare))));
        foreach (string warning in Warnings(subject, outliers))
        {
            page.Warning(warning);
        }

        page.Paragraph(Coverage(subject), model.HasStructure ? Rank(subject) : null, Noise(model));
        foreach (string note in notes.Where(note => !string.IsNullOrWhiteSpace(note)))
        {
            page.Note(note);
        }
    }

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
            + "(one standard deviation, in the data's unit).";
        return model.HasStructure && double.IsFinite(model.SnrDecibels)
            ? $"{level} The signal is {Words.Number(Math.Pow(10, model.SnrDecibels / 20), 2)} times as large "
                + $"({Words.Number(model.SnrDecibels)} dB)."
            : level;
    }

    private static IEnumerable<string> Warnings(Subject subject, OutlierSurvey? outliers)
    {
        var model = subject.Model;
        if (!model.HasStructure)
        {
            yield return "No structure was found: the data looks like noise alone, or too little of it was observed. "
                + "The model predicts zero everywhere.";
        }

        if (!model.Converged)
        {
            yield return $"The fit stopped after {Words.Count(model.Iterations, "sweep", "sweeps")}, before it had converged, "
                + "so the rank and the error bars may still change. Allow more sweeps (MaxIterations).";
        }

        if (model.RankLimitReached)
        {
            yield return "A mode kept every component that the rank limit allowed, "
                + "so some signal may have been counted as noise. Raise the limit (--max-rank, or MaxRank).";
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
        int[] empty = [.. Enumerable.Range(0, axis.Size).Where(i => counts[i] == 0)];
        string[] more = empty.Length > Named ? [$"{Words.Count(empty.Length - Named)} more"] : [];
        var names = empty.Take(Named).Select(axis.Label).Concat(more);
        return empty.Length == 0 ? null
            : $"Nothing was observed at {axis.Name} = {Words.List(names)}. " + (subject.Model.Smoothness[mode].Strength > 0
                ? "The fit there is interpolated from the neighbours."
                : "The fit there rests on no data. If the mode is ordered, smoothing (--smooth, or Smoothing) interpolates it.");
    }
}
