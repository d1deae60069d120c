namespace BayesTucker.Unmixing;

/// <summary>What an unmixing found out about its own quality. <see cref="PureComponents"/> describes each part.</summary>
internal sealed record Findings(CountEvidence[] Evidence, double[] SplitHalf, double ExplainedShare, FitWarning[] Warnings);
