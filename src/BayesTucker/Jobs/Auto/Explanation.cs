using static System.FormattableString;

namespace BayesTucker.Auto;

/// <summary>Says in sentences what an automatic fit chose, and why.</summary>
internal static class Explanation
{
    /// <summary>A scale this close to 1 is not worth a figure.</summary>
    private const double Unchanged = 0.005;

    public static IEnumerable<string> Of(Blend blend) =>
    [
        blend.Members is [var only]
            ? $"The answer comes from one model, {only.Name}."
            : $"The answer is a blend of {List(blend.Members.Select(member => member.Name))}.",
        .. blend.Members.Where(member => member.Description is not null)
            .Select(member => $"The {member.Name} model is {member.Description}."),
        .. Blend.LeadOf(blend.Members) is not null
            ? [Smoothing(blend.Models), .. Noise(blend.Tests[0], blend.Given)] : Array.Empty<string>(),
        .. Findings(blend),
        .. LimitReasons.Of(blend),
        .. blend.Notes,
        .. blend.Tests.SelectMany(test => Test(test, blend.Mixing.ChannelMode is not null)),
    ];

    public static string List<T>(IEnumerable<T> items) =>
        items.ToArray() is [_, .., var last] all ? $"{string.Join(", ", all[..^1])} and {last}" : string.Concat(items);

    private static IEnumerable<string> Findings(Blend blend)
    {
        if (blend.Mixing.ChannelMode is { } mode)
        {
            yield return $"The slices of mode {mode} are taken as channels, and each counts alike whatever its unit.";
        }
    }

    private static string Smoothing(TuckerModel[] models) =>
        Enumerable.Range(0, models[0].Rank.Count)
            .Where(n => models.Any(model => model.Smoothness[n].Strength > 0)).ToArray() switch
        {
            [] => "No mode is smoothed, because it did not clearly help.",
            [int mode] => $"Mode {mode} is smoothed, because that raised the evidence.",
            var modes => $"Modes {List(modes)} are smoothed, because that raised the evidence.",
        };

    private static IEnumerable<string> Noise(BlendTest test, TuckerOptions given)
    {
        bool Tried(NoiseModel noise) => test.Trials.Any(trial => trial.Noise.HasFlag(noise));
        if (given.Noise != NoiseModel.Gaussian)
        {
            yield return "The noise model was given.";
        }
        else if (test.Count > 0)
        {
            yield return (Tried(NoiseModel.Slice), Tried(NoiseModel.Robust)) switch
            {
                (true, true) => "Slice and robust noise were tried: the residuals differ between slices and have heavy tails.",
                (true, _) => "Slice noise was tried: the residuals differ in size between slices.",
                (_, true) => "Robust noise was tried: the residuals have heavy tails.",
                _ => "Only Gaussian noise was tried: nothing called for another model of it, or memory allowed none.",
            };
        }
    }

    private static IEnumerable<string> Test(BlendTest test, bool hasChannels)
    {
        if (test.Count == 0)
        {
            yield return "There are too few entries to test on, so one model was fitted and its intervals are not calibrated.";
            yield break;
        }

        string entries = test switch
        {
            { Kind: GapKind.Slice } => "held out in whole slices, like those that are empty",
            { FibreMode: { } mode } => $"held out in outages like the real ones, mostly along mode {mode}",
            { WasHeldOut: true } => "held out at random",
            _ => "left out one at a time",
        };

        // An error over several channels has no unit, so only its ratios mean anything.
        bool isRelative = hasChannels && test.Error > 0;
        var errors = test.Trials.OrderBy(trial => trial.Error).Select(trial => isRelative
            ? Invariant($"{trial.Error / test.Error:F2} for {trial.Name}")
            : Invariant($"{trial.Error:G4} for {trial.Name}"));
        var parts = test.Trials.Where(one => one.Weight > 0).OrderByDescending(one => one.Weight)
            .Select(one => Invariant($"{100 * one.Weight:F0}% {one.Name}"));
        string measure = isRelative ? "the error as a multiple of the answer's" : "the RMS error";
        yield return Invariant($"On {test.Count:N0} entries {entries}, {measure} was {List(errors)}.");
        if (test.Outliers > 0)
        {
            yield return Invariant($"Every model missed {test.Outliers:N0} of them by far, so those count less in these errors.");
        }

        yield return $"Such entries get {List(parts)}" + (isRelative ? "." : Invariant($", which gave {test.Error:G4}."));
        yield return Invariant($"Their 95% intervals covered {100 * test.Coverage:F1}%, so ") +
            (Math.Abs(test.IntervalScale - 1) < Unchanged
                ? "they keep their width."
                : Invariant($"their width is multiplied by about {test.IntervalScale:G3}."));
    }
}
