using BayesTucker.IO;

namespace BayesTucker.Cli.Output;

/// <summary>
/// Puts pure components and their amounts into a summary. Lines number the components from 1, and fields from 0.
/// </summary>
internal static class ComponentSummary
{
    private const int MostNamed = 8;

    public static Summary Components(this Summary summary, SavedComponents result)
    {
        var (components, data, _) = result;
        var factors = components.Factors;
        summary.Line("Components", $"{components.Count}").Field("components", components.Count)
            .Line("Explained", $"{Words.Percent(components.ExplainedShare)} of the sum of squares")
            .Field("explainedShare", components.ExplainedShare)
            .Line("Noise", $"{components.NoiseStd:G4}").Field("noiseStd", components.NoiseStd)
            .Field("splitHalf", components.SplitHalf);
        for (int r = 0; r < components.Count; r++)
        {
            var peaks = data.Modes.Index().Skip(1)
                .Select(mode => $"{mode.Item} {Label(mode.Item, factors[mode.Index].Column(r).MaximumIndex())}");
            summary.Line(r == 0 ? "Peaks" : "", $"{r + 1}: {string.Join(", ", peaks)}");
        }

        foreach (var (count, consistency, explained, halves) in components.Evidence)
        {
            summary.Line(
                count == 1 ? "Evidence" : "",
                $"{count}: core consistency {consistency:0}, explains {Words.Percent(explained)}" + (double.IsNaN(halves)
                    ? "" : $", split-half {halves:0.000}"));
        }

        return summary.Field("evidence", components.Evidence.Select(one => new Summary()
                .Field("count", one.Count).Field("coreConsistency", one.CoreConsistency)
                .Field("explainedShare", one.ExplainedShare)
                .Field("splitHalf", one.SplitHalf)))
            .Warn(components.WarningDetails).Samples(components.Samples, data.Modes[0], result.Lines);
    }

    public static Summary Samples(
        this Summary summary, SampleAmounts samples, ModeInfo names, IReadOnlyList<CalibrationLine> lines)
    {
        var (amounts, std, all) = (samples.Amounts, samples.AmountStd, Enumerable.Range(0, samples.Count));
        string[] unusual = [.. all.Where(i => samples.IsUnusual[i]).Select(i => Label(names, i))];
        Concentration[][] found = [.. lines.Select(line => line.Predict(samples))];
        summary.Line("Unusual", unusual is []
            ? (samples.Verdict.NotScored is { } why ? $"not scored, because {why}" : "no sample")
            : string.Join(", ", unusual.Take(MostNamed)) + (unusual.Length > MostNamed ? " and more" : ""));
        foreach (var (k, line) in lines.Index())
        {
            summary.Line(k == 0 ? "Calibration" : "", line.ToString()).Warn(line.WarningDetails);
        }

        return summary
            .Field("calibration", lines.Select(line => new Summary()
                .Field("substance", line.Substance).Field("component", line.Component).Field("slope", line.Slope)
                .Field("intercept", line.Intercept).Field("rSquared", line.RSquared)))
            .Field("samples", all.Select(i => new Summary()
                .Field("label", Label(names, i)).Field("amounts", amounts.Row(i)).Field("std", std.Row(i))
                .Field("leverage", samples.Leverage[i]).Field("novelty", samples.Novelty[i])
                .Field("unusual", samples.Verdict.Slices[i].HasAlarm)
                .Field("concentrations", found.Select(
                    of => new Summary().Field("value", of[i].Value).Field("low", of[i].Low).Field("high", of[i].High)))));
    }

    private static string Label(ModeInfo mode, int index) => mode.Labels?[index] ?? $"{index}";
}
