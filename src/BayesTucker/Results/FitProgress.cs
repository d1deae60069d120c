namespace BayesTucker;

/// <summary>The state of a fit after one sweep.</summary>
/// <param name="Iteration">The sweep's number within the whole fit, counted from 1.</param>
/// <param name="Stage">What the fit is doing.</param>
/// <param name="Rank">The number of components in each mode.</param>
/// <param name="LowerBound">The bound on the log evidence of the data, after division by its root mean square.</param>
/// <param name="NoiseStd">The noise level, in the data's unit.</param>
public readonly record struct FitProgress(
    int Iteration, FitStage Stage, IReadOnlyList<int> Rank, double LowerBound, double NoiseStd);
