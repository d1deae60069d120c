using BayesTucker.Blocks;
using BayesTucker.Datasets;

namespace BayesTucker;

public static partial class Tucker
{
    /// <summary>
    /// Completes and denoises a tensor block by block, as in the paper's MRI experiment. This suits images and volumes,
    /// whose parts have a lower rank than the whole. The blocks run in parallel.
    /// </summary>
    /// <param name="data">The tensor, which is left unchanged. NaN marks a gap, and there need be none.</param>
    /// <param name="blocks">The size and the overlap of the blocks. By default both are chosen from the shape.</param>
    /// <param name="options">The choices of each block's fit. Fixed factors and a warm start are refused.</param>
    /// <param name="progress">Told after each block.</param>
    /// <param name="cancellation">Ends the fit early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The data or an option is not valid. The message names the place.</exception>
    /// <exception cref="InsufficientMemoryException">A block needs more memory than it may use.</exception>
    public static BlockResult CompleteInBlocks(
        DenseTensor data,
        BlockOptions? blocks = null,
        TuckerOptions? options = null,
        IProgress<BlockProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        options = (options ?? new()) with { Blocks = blocks ?? options?.Blocks ?? new() };
        var run = new BlockRun(Dataset.Of(data) with { Cancellation = cancellation }, options);
        return run.FitInMemory(BlockListeners.Of(progress));
    }
}
