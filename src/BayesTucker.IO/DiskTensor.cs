using BayesTucker.Datasets;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Streaming;
using BayesTucker.Tensors;

namespace BayesTucker.IO;

/// <summary>
/// A tensor that stays in its file, and may have more than 2³¹ entries. It is fitted slab by slab, and the results are written
/// slab by slab to .npy or .nii files.
/// </summary>
/// <example><code>
/// using var file = DiskTensor.Open("clean.npy");
/// file.WriteDenoised(file.Decompose(), "denoised.npy", stdPath: "std.npy");
/// </code></example>
public sealed class DiskTensor : IDisposable
{
    private readonly Team _team;

    /// <summary>The entries are in one of these: every cell, or this member's share of a list.</summary>
    private readonly IBoxSource? _cells;
    private readonly SparseTensor? _share;
    private MappedInput? _weights;

    internal DiskTensor(string path, ReadOptions? options, Team team, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (options, _team) = (options ?? new ReadOptions(), team);
        Annotations annotations;
        if (team == Team.Alone || MappedInput.CanOpen(path, options))
        {
            var mapped = MappedInput.Open(path, options);
            var format = mapped.Geometry is null ? TensorFormat.Npy : TensorFormat.Nifti;
            (_cells, annotations) = (mapped, new Annotations { Geometry = mapped.Geometry, Format = format });
        }
        else
        {
            (_cells, _share, annotations) = Load(path, options, cancellation);
        }

        int[] shape = _cells?.Shape ?? _share!.Sizes;
        Description = new TensorData(null, SparseTensor.FromEntries(shape, []), annotations);
    }

    /// <summary>The size of each mode.</summary>
    public IReadOnlyList<int> Shape => Description.Shape;

    /// <summary>The file's shape, labels and geometry, without its entries.</summary>
    public TensorData Description { get; }

    /// <summary>The entries, for <see cref="Tucker.Fit"/> and <see cref="Tucker.Evaluate"/>.</summary>
    public TensorSource Source => new(
        _cells is null ? new ListedData(_share!, _team) : new DenseData(_cells, _team) { Weights = _weights, MayHold = MayHold });

    /// <summary>True if slabs that fit in memory may be read once and kept.</summary>
    internal bool MayHold { get; set; }

    /// <summary>True in the one process that speaks for the team.</summary>
    internal bool IsFirst => _team.Member == 0;

    /// <summary>Maps a .npy or uncompressed .nii file, and reads only its header.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">Its mask, its missing value, or a shape to fold it to.</param>
    /// <param name="cancellation">Stops the opening.</param>
    /// <exception cref="TensorFormatException">The file is damaged or of another format.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static DiskTensor Open(string path, ReadOptions? options = null, CancellationToken cancellation = default) =>
        new(path, options, Team.Alone, cancellation);

    /// <summary>The paper's BTD. With gaps, weights or a noise model, the observed entries are held in memory.</summary>
    /// <inheritdoc cref="Tucker.Decompose(DenseTensor, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    public TuckerModel Decompose(
        TuckerOptions? options = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default) =>
        Tucker.FitModel(Source.WithAbsentAsZero(), options, progress, cancellation);

    /// <summary>The paper's BTC. Only the observed entries are held in memory.</summary>
    /// <inheritdoc cref="Tucker.Decompose(DenseTensor, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    public TuckerModel Complete(
        TuckerOptions? options = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default) =>
        Tucker.FitModel(Source, options, progress, cancellation);

    /// <summary>Writes the predictive mean of every entry. An old file stays whole unless the new one is complete.</summary>
    /// <param name="model">A model of this tensor's shape.</param>
    /// <param name="path">A .npy or .nii file for the values, or null for none.</param>
    /// <param name="stdPath">Another for their predictive standard deviations, noise included.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">A file cannot be written.</exception>
    public void WriteDenoised(
        TuckerModel model, string? path, string? stdPath = null, CancellationToken cancellation = default) =>
        Write(model, path, stdPath, denoise: true, cancellation);

    /// <summary>Writes the observed entries, and the predictive mean in each gap.</summary>
    /// <inheritdoc cref="WriteDenoised"/>
    public void WriteFilled(TuckerModel model, string? path, string? stdPath = null, CancellationToken cancellation = default) =>
        Write(model, path, stdPath, denoise: false, cancellation);

    /// <summary>Writes any estimate of this tensor. An old file stays whole unless the new one is complete.</summary>
    /// <param name="estimate">An estimate of this tensor's shape.</param>
    /// <param name="path">A .npy or .nii file for the values, or null for none.</param>
    /// <param name="stdPath">Another for their predictive standard deviations, noise included.</param>
    /// <param name="denoise">True to replace the observed entries too.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">A file cannot be written.</exception>
    public void Write(
        ITensorEstimate estimate, string? path, string? stdPath = null, bool denoise = false,
        CancellationToken cancellation = default) => _team.Together(() =>
    {
        ArgumentNullException.ThrowIfNull(estimate);
        var predictor = estimate.Predictor;
        Shapes.CheckSame(predictor.Shape, Description.Sizes, "model");
        SharedOutput.Write([path, stdPath], predictor.Shape, Description.Geometry, _team, sinks =>
        {
            if (sinks[0] is { } values)
            {
                var observed = denoise ? null : Source.Data.Boxes(Outermost(path!));
                predictor.Stream(values, null, observed, predictor.Tiles(Outermost(path!), _team), cancellation);
            }

            if (sinks[1] is { } std)
            {
                predictor.Stream(null, std, null, predictor.Tiles(Outermost(stdPath!), _team), cancellation);
            }
        }, cancellation);
    });

    /// <summary>Writes a quantile of every entry. An old file stays whole unless the new one is complete.</summary>
    /// <param name="estimate">An estimate of this tensor's shape.</param>
    /// <param name="probability">Above 0 and below 1.</param>
    /// <param name="path">A .npy or .nii file.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void WriteQuantile(
        ITensorEstimate estimate, double probability, string path,
        CancellationToken cancellation = default) => _team.Together(() =>
    {
        ArgumentNullException.ThrowIfNull(estimate);
        ArgumentNullException.ThrowIfNull(path);
        PredictiveDistribution<DenseTensor>.Checked(probability, nameof(probability));
        var predictor = estimate.Predictor;
        Shapes.CheckSame(predictor.Shape, Description.Sizes, "model");
        SharedOutput.Write(
            [path], predictor.Shape, Description.Geometry, _team,
            sinks => predictor.StreamQuantile(sinks[0]!, probability, predictor.Tiles(Outermost(path), _team), cancellation),
            cancellation);
    });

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
        CancellationToken cancellation = default)
    {
        string[] paths = [.. new[] { path, stdPath }.OfType<string>()];
        SharedOutput.CheckDistinct(paths);
        Array.ForEach(paths, CheckWritable);
        using var checkpoint = new Checkpoint(
            (paths.FirstOrDefault() ?? throw new ArgumentException("Name a file for the results.")) + ".blocks");
        var result =
            checkpoint.Fit(Source, (options ?? new()) with { Blocks = blocks ?? options?.Blocks }, progress, cancellation);
        Write(result, path, stdPath, denoise, cancellation);
        checkpoint.Finish();
        return result.Summary;
    }

    /// <summary>Closes the file.</summary>
    public void Dispose()
    {
        (_cells as IDisposable)?.Dispose();
        _weights?.Dispose();
    }

    /// <summary>Whether a file can be mapped, and would leave too little memory for a result if it were loaded.</summary>
    internal static bool IsTooLarge(string path, ReadOptions options)
    {
        // The data and a result take 16 bytes per cell, and the fit a little more.
        const double BytesPerCell = 20;
        return HasMoreCells(
            path, options, Math.Min(Array.MaxLength, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / BytesPerCell));
    }

    /// <summary>
    /// Whether a file can be mapped, and is so large that loading it would take as long as a fit's passes over it.
    /// </summary>
    internal static bool IsLarge(string path, ReadOptions options) => HasMoreCells(path, options, 1 << 26);

    /// <summary>Takes a file of weights to be read slab by slab with the data, if both can be mapped.</summary>
    internal bool TryWeighBy(string path)
    {
        _weights = _cells is MappedInput && MappedInput.CanOpen(path, new ReadOptions()) ? MappedInput.Open(path) : null;
        Shapes.CheckSame(_weights?.Shape ?? Description.Sizes, Description.Sizes, "weights");
        return _weights is not null;
    }

    /// <summary>Checks, before a long fit, that a result could be written.</summary>
    internal void CheckWritable(string path)
    {
        MappedOutput.Check(path, Description.Sizes);
        BoxSlabs.CheckSlices(Description.Sizes, Outermost(path), GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
    }

    private static bool HasMoreCells(string path, ReadOptions options, double most)
    {
        bool mayBeLarge = File.Exists(path) && new FileInfo(path) is var file && (file.Length > most || file.LinkTarget != null);
        if (!mayBeLarge || !MappedInput.CanOpen(path, options))
        {
            return false;
        }

        using var mapped = MappedInput.Open(path, options);
        return Shapes.Cells(mapped.Shape) > most;
    }

    /// <summary>The mode whose slices are runs of bytes in a result.</summary>
    private int Outermost(string path) => MappedOutput.IsImage(path) ? Shape.Count - 1 : 0;

    /// <summary>Of the files that cannot be mapped, only a coordinate list can be read without holding it whole.</summary>
    private (IBoxSource? Cells, SparseTensor? Share, Annotations Annotations) Load(
        string path, ReadOptions options, CancellationToken cancellation)
    {
        var data = TensorFile.Read(
            path, options with { Share = (_team.Member, _team.Size), Missing = null, MissingValues = null }, cancellation);
        Gaps.MarkSentinels(data.Storage, options.Sentinels);

        if (data.Format == TensorFormat.Coordinates)
        {
            return (null, data.Sparse, data.Annotations);
        }

        var (first, count) = EntryRedistribution.EvenRange(data.Sparse?.Count ?? 0, _team.Member, _team.Size);
        return (
            data.Dense is { } dense ? new ArrayBoxes(dense) : null,
            data.Sparse?.Select([.. Enumerable.Range(first, count)]),
            data.Annotations.WithNote("Every rank read the whole file. Of a .npy, .nii or .tns file, each holds only its part."));
    }
}
