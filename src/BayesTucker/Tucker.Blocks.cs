using BayesTucker.Blocks;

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
        ArgumentNullException.ThrowIfNull(data);
        int[] shape = [.. data.Shape];
        var run = new BlockRun(new ArrayBoxes(data.Storage, shape), blocks, options, cancellation);
        var store = new MemoryBlockStore(run.Grid);
        run.Fit(store, BlockShare.All, progress);
        double[] mean = new double[data.Length], std = new double[data.Length];
        var summary = run.Write(
            store, BlockShare.All, new ArrayBoxes(mean, shape), new ArrayBoxes(std, shape), keepObserved: false);
        return new BlockResult(new DenseTensor(mean, shape), new DenseTensor(std, shape), summary);
    }
}
