namespace BayesTucker;

/// <summary>How well one number of pure components describes the data.</summary>
/// <param name="Count">The number of components.</param>
/// <param name="CoreConsistency">
/// 100 if the components do not interact at all. It falls steeply, often below zero, once there are too many.
/// </param>
/// <param name="ExplainedShare">The share of the observed entries' sum of squares that they explain.</param>
/// <param name="SplitHalf">
/// The lowest congruence (cosine) between a spectrum from the odd samples and the same one from the even samples.
/// Above 0.95 the halves agree. It is NaN with fewer than four samples.
/// </param>
public readonly record struct CountEvidence(int Count, double CoreConsistency, double ExplainedShare, double SplitHalf);
