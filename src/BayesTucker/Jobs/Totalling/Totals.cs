namespace BayesTucker;

/// <summary>
/// Sums or means of readings and fills, with the uncertainty that the gaps leave in them. It is immutable and safe to share
/// between threads.
/// </summary>
public sealed class Totals
{
    internal Totals(
        DenseTensor values, DenseTensor std, DenseTensor filledShare, PredictiveDistribution<DenseTensor> distribution) =>
        (Values, Std, FilledShare, Distribution) = (values, std, filledShare, distribution);

    /// <summary>The totals. One that has no entry, or a gap that was left empty, is NaN.</summary>
    public DenseTensor Values { get; }

    /// <summary>The standard deviation of each. Readings count as exact, so it is zero for a total without gaps.</summary>
    public DenseTensor Std { get; }

    /// <summary>The share of each total's entries that were filled.</summary>
    public DenseTensor FilledShare { get; }

    /// <summary>The quantiles of each, and its chance of passing a threshold.</summary>
    public PredictiveDistribution<DenseTensor> Distribution { get; }

    /// <summary>The number of sums of hidden readings that the intervals were calibrated on. It is zero without a test.</summary>
    public int TestedSums { get; internal init; }

    /// <summary>The typical factor by which that test multiplied the spread of the draws.</summary>
    public double IntervalScale { get; internal init; } = 1;

    /// <summary>Reasons to doubt the result, in sentences fit to show to a user.</summary>
    public IReadOnlyList<string> Warnings => Distribution.Warnings;

    /// <summary>The <see cref="Warnings"/>, each as a code for programs, a message and a remedy.</summary>
    public IReadOnlyList<FitWarning> WarningDetails => Distribution.WarningDetails;

    /// <summary>The shape and the test, on one line.</summary>
    public override string ToString() => FormattableString.Invariant($"{Values} of totals, tested on {TestedSums:N0} sums");
}
