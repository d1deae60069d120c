namespace BayesTucker;

/// <summary>How far a fit in blocks has come.</summary>
/// <param name="Finished">The number of blocks that are done, those of an earlier run included.</param>
/// <param name="Total">The number of blocks.</param>
public readonly record struct BlockProgress(int Finished, int Total);
