namespace BayesTucker.Unmixing;

/// <summary>Finds which component is a substance, from the samples in which its concentration is known.</summary>
internal static class Calibrating
{
    // A working calibration in analytical chemistry has an R² well above this.
    private const double PoorFit = 0.95;

    public static CalibrationLine Line(SampleAmounts samples, string substance, IReadOnlyList<double> known, int? component)
    {
        int[] standards = [.. Enumerable.Range(0, known.Count).Where(i => !double.IsNaN(known[i]))];
        if (Problem(samples, known, standards, component) is { } problem)
        {
            throw new ArgumentException($"Cannot calibrate {substance}. {problem}");
        }

        CalibrationLine Through(int r, FitWarning[] warnings) => new(
            substance, r, [.. standards.Select(i => new Standard(known[i], samples.Values[r, i], samples.Std[r, i]))], warnings);

        // An amount rises with the concentration, unless the data has signs.
        bool signed = samples.Values.Data.Any(amount => amount < 0);
        CalibrationLine[] lines =
        [
            .. (component is { } named ? [named] : Enumerable.Range(0, samples.Values.Rows))
                .Select(r => Through(r, []))
                .Where(line => signed ? line.Slope != 0 : line.Slope > 0)
                .OrderByDescending(line => line.RSquared),
        ];
        int unusual = standards.Count(i => samples.IsUnusual[i]);
        return lines is [var best, ..]
            ? Through(best.Component, [.. Warnings(best, lines.ElementAtOrDefault(1), unusual)])
            : throw new ArgumentException(
                $"Cannot calibrate {substance}. No amount rises with its concentrations. Check that they go with their samples.");
    }

    private static string? Problem(SampleAmounts samples, IReadOnlyList<double> known, int[] standards, int? component) =>
        known.Count != samples.Count
            ? $"There are {samples.Count} samples but {known.Count} concentrations. Give NaN for each unknown one."
        : known.Any(double.IsInfinity) ? "A known concentration is infinite."
        : standards.All(i => known[i] == 0) ? "No sample has a known concentration other than zero."
        : component < 0 || component >= samples.Values.Rows
            ? $"Its component is not one of the {samples.Values.Rows} that were found."
        : component is null && samples.Values.Rows > 1 && standards.Length == 1
            ? "One standard cannot show which component it is. Give two or more, or name its component (--assign)."
        : null;

    private static IEnumerable<FitWarning> Warnings(CalibrationLine line, CalibrationLine? runnerUp, int unusual)
    {
        if (line.RSquared < PoorFit)
        {
            yield return new(
                WarningCodes.PoorCalibration,
                $"Component {line.Component + 1} follows the concentrations of {line.Substance} poorly "
                    + FormattableString.Invariant($"(R² {line.RSquared:F2}). The substance may have no component of its own."));
        }
        else if (runnerUp?.RSquared >= PoorFit)
        {
            yield return new(
                WarningCodes.AmbiguousCalibration,
                $"Components {line.Component + 1} and {runnerUp.Component + 1} both follow the concentrations of "
                    + $"{line.Substance}.",
                $"Check by its spectra that component {line.Component + 1} is that substance.");
        }

        if (line.Standards.Count == 1)
        {
            yield return new(
                WarningCodes.OneStandard,
                $"With one standard, the intervals of {line.Substance} hold the noise but no error of preparation.");
        }

        if (unusual > 0)
        {
            yield return new(
                WarningCodes.UnusualStandards, $"The components do not explain {unusual} of the standards of {line.Substance}.");
        }
    }
}
