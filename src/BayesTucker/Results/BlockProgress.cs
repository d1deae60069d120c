namespace BayesTucker;

/// <summary>How far a fit in blocks has come.</summary>
/// <param name="Finished">The number of blocks that are done, those of an earlier run included.</param>
/// <param name="Total">The number of blocks.</param>
public readonly record struct BlockProgress(int Finished, int Total)
{
    /// <summary>The share of the blocks that are done, from 0 to 1.</summary>
    public double ShareDone => Total > 0 ? (double)Finished / Total : 1;
}
