using System.Globalization;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>The warnings of an unmixing. They number the components from 1.</summary>
internal static class UnmixWarnings
{
    public const string SignedOption = "--signed (UnmixOptions.AllowNegative)";
    public const string CountOption = "--components (UnmixOptions.Components)";

    // Two loadings are proportional if 1 − congruence² is below this, or below twice what their errors alone would give.
    private const double Proportional = 0.01;

    // Krijnen's mark of a degenerate pair: the product of their congruences in all modes.
    private const double Cancelling = -0.85;

    // A decomposition is unique only if each two components differ in three modes (Kruskal).
    private const int DistinctModes = 3;

    /// <summary>Warnings about the number of components.</summary>
    public static IEnumerable<FitWarning> OfCount(List<CountTrial> trials, int count, int limit, bool signed)
    {
        var chosen = trials[count - 1];
        if (chosen.LeavesSignal)
        {
            yield return trials.Skip(count).Any(trial => trial.IsAccepted)
                ? new(
                    WarningCodes.MoreComponents, $"More than noise is left, and the data supports more than {count} components.")
                : new(
                    WarningCodes.NotTrilinear,
                    "The data is not trilinear: the components leave much more than noise unexplained.",
                    "Look for scatter, saturation, shifting peaks or outlying samples"
                        + (signed ? "." : $", and give {SignedOption} if the signal has both signs."));
        }

        if (count > limit)
        {
            yield return new(
                WarningCodes.NoiseComponents,
                $"No more than {limit} components stand above the noise, so some of these {count} describe noise.");
        }
        else if (chosen.Support != Support.Consistent)
        {
            string consequence = chosen.IsAccepted
                ? "so they interact and may not be pure. The count rests on the split-half check."
                : "and the last of them adds little or interacts with the others. There may be fewer.";
            yield return new(
                WarningCodes.LowCoreConsistency,
                Text($"The core consistency of {count} components is {chosen.Evidence.CoreConsistency:0}, {consequence}"));
        }
    }

    /// <summary>Says so if one more component was passed over only because it looks like an artefact.</summary>
    public static IEnumerable<FitWarning> OfArtefact(List<CountTrial> trials, int count)
    {
        if (trials.ElementAtOrDefault(count) is { Artefact: not Artefact.None and var mark })
        {
            yield return new(
                WarningCodes.UncountedComponent,
                "One more component was not counted, because it adds next to nothing and " + (mark == Artefact.PeaksInGap
                    ? "peaks where nothing was measured, as the edge of hidden scatter does."
                    : "the odd and the even samples disagree on it."),
                $"If you expect a trace of a substance, look at it with --components {count + 1} (UnmixOptions.Components).");
        }
    }

    /// <summary>Warnings about single components and pairs of them.</summary>
    public static IEnumerable<FitWarning> OfComponents(
        MatrixView[] loadings, MatrixView[] std, double[] splitHalf, bool isCountGiven)
    {
        int count = loadings[0].Rows;
        var confused =
            from s in Enumerable.Range(0, count)
            from r in Enumerable.Range(0, s)
            let reason = OfPair(loadings, std, r, s)
            where reason is not null
            orderby r, s
            group $"{r + 1} and {s + 1}" by reason.Value;
        foreach (var pairs in confused)
        {
            string others = pairs.Count() > 1 ? $", nor can {string.Join(", ", pairs.Skip(1))}" : "";
            yield return new(
                WarningCodes.ConfusedComponents,
                $"Components {pairs.First()} cannot be told apart{others}: {pairs.Key.Reason}",
                pairs.Key.Remedy);
        }

        // A half with fewer samples than components may disagree however sound the whole is. That excuses a count that the
        // user vouches for, but not one for which there is no other evidence than the data.
        int[] unstable = [.. Enumerable.Range(0, count).Where(r => splitHalf[r] < SplitHalf.Agreement)];
        bool hasEnough = loadings[0].Columns / 2 >= count;
        if (unstable.Length > 0 && (hasEnough || !isCountGiven))
        {
            yield return new(
                WarningCodes.UnstableComponents,
                $"The odd and the even samples give different spectra for component{(unstable.Length > 1 ? "s" : "")} "
                    + Text($"{string.Join(", ", unstable.Select(r => r + 1))} (congruence {splitHalf.Min():F3})."),
                hasEnough
                    ? "Look for a sample of high leverage, or measure more samples."
                    : $"Half of the samples are too few to confirm {count} components. Measure at least {2 * count} samples.");
        }
    }

    /// <summary>Names the indices of a mode at which nothing was observed.</summary>
    public static IEnumerable<FitWarning> OfCoverage(int mode, NormalEquations equations)
    {
        int count = equations.Moment.Rows;
        int[] empty = [.. Enumerable.Range(0, equations.Moment.Columns)
            .Where(i => Enumerable.Range(0, count).All(r => equations.GramAt(i, r, r) == 0))];
        if (empty.Length > 0)
        {
            yield return new(
                WarningCodes.EmptySlices,
                $"Nothing was measured at {empty.Length} of the indices of mode {mode}, the first being {empty[0]}. "
                    + "Their loadings are unknown, as their error bars show.");
        }
    }

    private static (string Reason, string? Remedy)? OfPair(MatrixView[] loadings, MatrixView[] std, int r, int s)
    {
        double[] congruences = Array.ConvertAll(loadings, mode => Loadings.Congruence(mode.Row(r), mode.Row(s)));
        if (congruences.Aggregate((a, b) => a * b) < Cancelling)
        {
            return ("they mostly cancel each other.", "Use fewer components.");
        }

        // The median, since a few indices with hardly any measurements say nothing of the rest.
        double Error(int n, int component) => Math.Pow(std[n].Row(component).ToArray().Order().ElementAt(std[n].Columns / 2), 2)
            * std[n].Columns / Elementwise.Dot(loadings[n].Row(component), loadings[n].Row(component));
        int[] alike = [.. Enumerable.Range(0, loadings.Length)
            .Where(n => 1 - (congruences[n] * congruences[n]) < Math.Max(Proportional, 2 * (Error(n, r) + Error(n, s))))];
        return loadings.Length - alike.Length >= DistinctModes ? null
            : alike[^1] == 0 ? ("their amounts rise and fall together, so each one's spectra may hold some of the other's.",
                "Add samples in which their ratio differs.")
            : ($"their spectra in mode {alike[^1]} are alike, so each one's amounts may hold some of the other's.", null);
    }

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
