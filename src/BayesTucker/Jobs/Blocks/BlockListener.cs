namespace BayesTucker.Blocks;

/// <summary>Is told how far a fit in blocks has come: at the start with no record, and then with each block's.</summary>
internal delegate void BlockListener(BlockProgress progress, BlockRecord? finished);

/// <summary>Passes the news of blocks on to a caller, in the form that the caller takes.</summary>
internal static class BlockListeners
{
    public static BlockListener Of(IProgress<BlockProgress>? listener) => (progress, _) => listener?.Report(progress);

    /// <summary>One that takes both forms gets the count, which also gives the total.</summary>
    public static BlockListener Of(IProgress<FitProgress>? listener) => listener is IProgress<BlockProgress> counter
        ? Of(counter)
        : (progress, block) =>
        {
            if (block is not null)
            {
                var report = new FitProgress(
                    progress.Finished, FitStage.Blocks, new IndexList(block.Rank), block.LowerBound, block.NoiseStd);
                listener?.Report(report with { ShareDone = progress.ShareDone });
            }
        };
}
