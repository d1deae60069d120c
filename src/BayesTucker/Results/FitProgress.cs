namespace BayesTucker;

/// <summary>The state of a fit after one sweep.</summary>
/// <param name="Iteration">The sweep's number within the whole fit, counted from 1.</param>
/// <param name="Stage">What the fit is doing.</param>
/// <param name="Rank">The number of components in each mode.</param>
/// <param name="LowerBound">The bound on the log evidence of the data, after division by its root mean square.</param>
/// <param name="NoiseStd">The noise level, in the data's unit.</param>
public readonly record struct FitProgress(
    int Iteration, FitStage Stage, IReadOnlyList<int> Rank, double LowerBound, double NoiseStd)
{
    /// <summary>
    /// How much of the call is done, from 0 to 1, for a progress bar. It never goes back. In blocks it is exact. Otherwise the
    /// number of sweeps is not known beforehand, so it is an estimate that stays below 1. A model's history has 0 here.
    /// </summary>
    public double ShareDone { get; init; }

    /// <summary>Compares all but <see cref="ShareDone"/>, so that a report equals its record in a model's history.</summary>
    /// <param name="other">Another sweep.</param>
    public bool Equals(FitProgress other) => Sweep.Equals(other.Sweep);

    /// <inheritdoc/>
    public override int GetHashCode() => Sweep.GetHashCode();

    private (int, FitStage, IReadOnlyList<int>, double, double) Sweep => (Iteration, Stage, Rank, LowerBound, NoiseStd);
}
