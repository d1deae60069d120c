using BayesTucker.IO.Streaming;

namespace BayesTucker.IO;

public sealed partial class DiskTensor
{
    /// <summary>
    /// Completes the tensor block by block, and streams the results to files. Only the blocks at work are in memory.
    /// The finished ones are kept in the folder <c>path.blocks</c> until the end, so a stopped call resumes if it is repeated.
    /// </summary>
    /// <param name="path">A .npy or .nii file for the values, or null for none.</param>
    /// <param name="stdPath">Another for their predictive standard deviations, noise included.</param>
    /// <param name="denoise">True to replace the observed entries too.</param>
    /// <param name="blocks">The size and the overlap of the blocks. By default both are chosen from the shape.</param>
    /// <param name="options">The choices of each block's fit.</param>
    /// <param name="progress">Told at the start and after each block.</param>
    /// <param name="cancellation">Stops the fit, and keeps the finished blocks.</param>
    /// <exception cref="ArgumentException">The data or an option is not valid.</exception>
    /// <exception cref="IOException">A file cannot be written, or the folder holds blocks of other data or options.</exception>
    public BlockSummary CompleteInBlocks(
        string? path,
        string? stdPath = null,
        bool denoise = false,
        BlockOptions? blocks = null,
        TuckerOptions? options = null,
        IProgress<BlockProgress>? progress = null,
        CancellationToken cancellation = default) =>
        CompleteInBlocks(new ResumableBlocks(path, stdPath, !denoise, blocks ?? new(), options ?? new()), progress, cancellation);

    internal BlockSummary CompleteInBlocks(
        ResumableBlocks job, IProgress<BlockProgress>? progress, CancellationToken cancellation) =>
        _team.Together(() =>
        {
            var cells = _cells ?? throw new ArgumentException($"Blocks need every cell. Convert {_path} to .npy.");
            return job.Stream(cells, Description.Geometry, _team, progress, cancellation);
        });
}
