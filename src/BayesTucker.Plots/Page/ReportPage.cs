using BayesTucker.Plots.Charts;
using BayesTucker.Plots.Drawing;

namespace BayesTucker.Plots.Page;

/// <summary>The sections of the page, in their order.</summary>
internal static class ReportPage
{
    public static string Write(Subject subject, string title, IReadOnlyList<string> notes, CancellationToken cancellation)
    {
        var page = new Html(title, cancellation);
        var outliers = subject.Trusted is { } data
            ? OutlierSurvey.Of(subject.Model, data, cancellation, subject.IsAngle) : null;
        Summary.Write(page, subject, outliers, notes);
        ChannelTable.Write(page, subject);
        Checks.Write(page, subject);
        Gaps(page, subject);
        SliceSection.Write(page, subject, outliers);
        ChoiceSection.Write(page, subject);
        CorrelationSection.Write(page, subject);
        if (subject.Model.HasStructure)
        {
            Components(page, subject);
            Structure.Samples(page, subject);
            Structure.CoreLinks(page, subject);
        }
        Noise(page, subject);
        Outliers(page, subject, outliers);
        Convergence(page, subject);
        return page.ToString();
    }

    private static void Gaps(Html page, Subject subject)
    {
        if (GapChart.Draw(subject) is { } figure)
        {
            page.Section("The longest gaps");
            page.Paragraph(
                "Dots are readings. The line is the fill, and a reading would lie in the light band 95 times in 100.",
                subject.Estimate.Screening.BadReadings is [] ? null : "Orange marks are bad readings.");
            page.Image(figure, "A long gap over time, with its fill and band");
        }
    }

    private static void Components(Html page, Subject subject)
    {
        page.Section("Components");
        page.Paragraph(
            subject.Blend is null
                ? null : "From here on, the page describes the best Tucker model, which need not be the whole answer.",
            "A component is a pattern along one mode, and the data is a mixture of their products.",
            "A mode's components can be rotated into each other without changing the fit,",
            "so one of them need not be one substance or source.",
            "The bars give each component's share of the signal's sum of squares, on a logarithmic scale.");
        page.Image(ShareChart.Draw(subject), "Each component's share of the signal");
        page.Paragraph("Below, dark blue is the estimate and light blue its 95% credible band, which may be too narrow to see.");
        for (int mode = 0; mode < subject.Modes.Count; mode++)
        {
            Factors(page, subject, mode);
        }
    }

    private static void Factors(Html page, Subject subject, int mode)
    {
        var (model, axis) = (subject.Model, subject.Modes[mode]);
        int rank = model.Rank[mode], shown = FactorChart.UsualCount;
        page.Subsection(
            $"{axis.Name}: {Words.Count(rank, "component", "components")} over {Words.Count(axis.Size, "index", "indices")}");
        if (model.Options.UncompressedModes?.Contains(mode) == true)
        {
            page.Paragraph("This mode was left uncompressed: each index is a component of its own.");
            return;
        }

        string Rest() => Words.Percent(model.ComponentShares(mode)[shown..].Sum());
        page.Paragraph(
            rank > shown ? $"The first {shown} are shown. The rest hold {Rest()} of the signal." : null,
            model.Smoothness[mode].Strength > 0 ? "This mode was fitted as smooth." : null,
            axis.Size > Profile.MostSteps ? "The curves span the lowest and highest values of neighbouring indices." : null);
        page.Image(FactorChart.Draw(subject, mode, 0, shown), $"The components of {axis.Name}, with credible bands");
    }

    private static void Noise(Html page, Subject subject)
    {
        if (!subject.Model.Options.Noise.HasFlag(NoiseModel.Slice))
        {
            return;
        }

        page.Section("Noise by slice");
        page.Paragraph("Each index of each mode has a noise level of its own. A noisy slice counts for less in the fit.");
        page.Image(NoiseChart.Draw(subject), "The noise level of each slice");
        page.Table(["Mode", "Quietest", "Median", "Noisiest"], subject.Modes.Select(Extremes));

        string[] Extremes(ModeAxis axis, int mode)
        {
            (int Index, double Level)[] sorted = [.. subject.Model.SliceNoiseStd(mode).Index().OrderBy(slice => slice.Item)];
            string At((int Index, double Level) slice) => $"{Words.Number(slice.Level)} at {axis.Label(slice.Index)}";
            double median = (sorted[(sorted.Length - 1) / 2].Level + sorted[sorted.Length / 2].Level) / 2;
            return [axis.Name, At(sorted[0]), Words.Number(median), At(sorted[^1])];
        }
    }

    private static void Outliers(Html page, Subject subject, OutlierSurvey? outliers)
    {
        if (outliers is null)
        {
            return;
        }

        string expected = outliers.Expected < 1 ? "fewer than one" : $"about {Words.Count(outliers.Expected)}";
        page.Section("Outliers");
        page.Paragraph(
            $"Of {Words.Count(outliers.Examined, "entry", "entries")} in the data, "
                + (outliers.Count == 0 ? "none lies" : Words.Count(outliers.Count, "lies", "lie"))
                + $" more than {OutlierSurvey.Threshold} standard deviations of the noise from the fit.",
            $"Gaussian noise alone would put {expected} there.",
            subject.Model.Options.Noise.HasFlag(NoiseModel.Robust)
                ? "The fit used robust noise, so such entries had little pull on it."
                : null,
            outliers.Count > outliers.Worst.Length ? $"These are the furthest {outliers.Worst.Length}." : null);
        if (outliers.Count > 0)
        {
            page.Table(
                [.. subject.Modes.Select(mode => mode.Name), "Observed", "Fitted", "Standard deviations"],
                outliers.Worst.Select(outlier => subject.Modes.Zip(outlier.Index, (mode, i) => mode.Label(i))
                    .Concat([Words.Number(outlier.Value, 5), Words.Number(outlier.Fitted, 5), Words.Number(outlier.Score)])));
        }
    }

    private static void Convergence(Html page, Subject subject)
    {
        var (model, options) = (subject.Model, subject.Model.Options);
        bool Had(FitStage stage) => model.History.Any(sweep => sweep.Stage == stage);
        page.Section("How the fit went");
        page.Paragraph(
            $"The fit {(model.Converged ? "converged" : "stopped")} after {Words.Count(model.Iterations, "sweep", "sweeps")}.",
            "The lower bound scores the model, weighing closeness to the data against size: higher is better.",
            Had(FitStage.Starting) ? "While new components are starting, it may fall or lie below the plot." : null,
            model.History.Count < model.Iterations ? "The sweeps of rejected trial ranks are left out." : null,
            Had(FitStage.Exact) ? "The bound of the exact stage is not comparable with those before it." : null);
        page.Image(ConvergenceChart.Draw(subject), "The lower bound, the rank and the noise level by sweep");
        page.Paragraph(
            $"Settings: prior {options.Prior}, method {options.Method},",
            $"noise {options.Noise.ToString().Replace(", ", " and ", StringComparison.Ordinal)},",
            $"smoothing {options.Smoothing}, seed {options.Seed}.");
    }
}
