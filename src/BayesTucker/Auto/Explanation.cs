using static System.FormattableString;

namespace BayesTucker.Auto;

/// <summary>Says in sentences what an automatic fit chose, and why.</summary>
internal static class Explanation
{
    /// <summary>A scale this close to 1 is not worth a figure.</summary>
    private const double Unchanged = 0.005;

    public static IEnumerable<string> Of(TuckerBlend blend) =>
        [Smoothing(SmoothModes(blend.Models)), .. Trials(blend.Tests[0]), .. blend.Tests.SelectMany(Test)];

    private static string Name(BlendTrial trial) => (trial.Noise, trial.IsSmooth) switch
    {
        (NoiseModel.Gaussian, false) => "plain",
        (_, false) => $"unsmoothed {Name(trial with { IsSmooth = true })}",
        (NoiseModel.Gaussian, _) => "gaussian",
        (NoiseModel.Slice, _) => "slice",
        (NoiseModel.Robust, _) => "robust",
        _ => "slice+robust",
    };

    private static int[] SmoothModes(IReadOnlyList<TuckerModel> models) =>
        [.. Enumerable.Range(0, models[0].Rank.Count).Where(n => models.Any(model => model.Smoothness[n].Strength > 0))];

    private static string Smoothing(int[] modes) =>
        modes switch
        {
            [] => "No mode is smoothed, because it did not help.",
            [int mode] => $"Mode {mode} is smoothed, because that raised the evidence.",
            _ => $"Modes {string.Join(", ", modes[..^1])} and {modes[^1]} are smoothed, because that raised the evidence.",
        };

    private static IEnumerable<string> Trials(BlendTest test)
    {
        bool Tried(NoiseModel noise) => test.Trials.Any(trial => trial.Noise.HasFlag(noise));
        if (test.Trials[0].Noise != NoiseModel.Gaussian)
        {
            yield return $"The noise model was given as {Name(test.Trials[0])}.";
        }
        else if (test.Count > 0)
        {
            yield return (Tried(NoiseModel.Slice), Tried(NoiseModel.Robust)) switch
            {
                (true, true) => "Slice and robust noise were tried: the residuals differ between slices and have heavy tails.",
                (true, _) => "Slice noise was tried: the residuals differ in size between slices.",
                (_, true) => "Robust noise was tried: the residuals have heavy tails.",
                _ => "Only gaussian noise was tried: the residuals called for no other, or memory allowed none.",
            };
        }
    }

    private static IEnumerable<string> Test(BlendTest test)
    {
        if (test.Count == 0)
        {
            yield return "There are too few entries to test on, so one model was fitted and its intervals are not calibrated.";
            yield break;
        }

        string entries = test switch
        {
            { FibreMode: { } mode } => $"held out as whole fibres along mode {mode}, like many of the gaps",
            { WasHeldOut: true } => "held out at random",
            _ => "left out one at a time",
        };
        var errors = test.Trials.Select(trial => Invariant($"{Name(trial)} {trial.Error:G4}"));
        var parts = test.Trials.Where(one => one.Weight > 0).Select(one => Invariant($"{100 * one.Weight:F0}% {Name(one)}"));
        yield return Invariant($"RMS error on {test.Count:N0} entries {entries}: {string.Join(", ", errors)}.");
        yield return Invariant($"Such entries get {string.Join(", ", parts)}, which gave {test.Error:G4}.");
        yield return Invariant($"Their 95% intervals covered {100 * test.Coverage:F1}%, so ") +
            (Math.Abs(test.IntervalScale - 1) < Unchanged
                ? "they keep their width."
                : Invariant($"their width is multiplied by {test.IntervalScale:G3}."));
    }
}
