using BayesTucker.Blocks;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Streaming;
using BayesTucker.Observations;
using BayesTucker.Sharing;
using BayesTucker.Tensors;

namespace BayesTucker.IO;

/// <summary>
/// A tensor that stays in its file, and may have more than 2³¹ entries. It is fitted slab by slab, and the results are written
/// slab by slab to .npy or .nii files.
/// </summary>
public sealed partial class DiskTensor : IDisposable
{
    private readonly string _path;
    private readonly ReadOptions _reading;
    private readonly Team _team;

    /// <summary>The entries are in one of these: every cell, or this member's share of a list.</summary>
    private readonly IBoxSource? _cells;
    private readonly SparseTensor? _share;
    private string? _weightsPath;

    internal DiskTensor(string path, ReadOptions? options, Team team, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (_path, _reading, _team) = (path, options ?? new ReadOptions(), team);
        Annotations annotations;
        if (team == Team.Alone || MappedInput.CanOpen(path, _reading))
        {
            var mapped = MappedInput.Open(path, _reading);
            var format = mapped.Geometry is null ? TensorFormat.Npy : TensorFormat.Nifti;
            (_cells, annotations) = (mapped, new Annotations { Geometry = mapped.Geometry, Format = format });
        }
        else
        {
            (_cells, _share, annotations) = Load(cancellation);
        }

        int[] shape = _cells?.Shape ?? _share!.Sizes;
        Description = new TensorData(null, SparseTensor.FromEntries(shape, []), annotations);
    }

    /// <summary>The size of each mode.</summary>
    public IReadOnlyList<int> Shape => Description.Shape;

    /// <summary>The file's shape, labels and geometry, without its entries.</summary>
    public TensorData Description { get; }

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
        Fit(fit => _share is null ? FitCells(fit) : fit.FitZeroFilled(_share), options, progress, cancellation);

    /// <summary>The paper's BTC. Only the observed entries are held in memory.</summary>
    /// <inheritdoc cref="Tucker.Decompose(DenseTensor, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    public TuckerModel Complete(
        TuckerOptions? options = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default) =>
        Fit(fit => _share is null ? FitCells(fit) : fit.FitObserved(_share), options, progress, cancellation);

    /// <summary>Writes the predictive mean of every entry. An old file stays whole unless the new one is complete.</summary>
    /// <param name="model">A model of this tensor's shape.</param>
    /// <param name="path">A .npy or .nii file for the values, or null for none.</param>
    /// <param name="stdPath">Another for their predictive standard deviations, noise included.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">A file cannot be written.</exception>
    public void WriteDenoised(
        TuckerModel model, string? path, string? stdPath = null, CancellationToken cancellation = default) =>
        Write(model, path, stdPath, keepObserved: false, null, cancellation);

    /// <summary>Writes the observed entries, and the predictive mean in each gap.</summary>
    /// <inheritdoc cref="WriteDenoised"/>
    public void WriteFilled(TuckerModel model, string? path, string? stdPath = null, CancellationToken cancellation = default) =>
        Write(model, path, stdPath, keepObserved: true, null, cancellation);

    /// <summary>Closes the file.</summary>
    public void Dispose() => (_cells as IDisposable)?.Dispose();

    /// <summary>Whether a file can be mapped, and would leave too little memory for a result if it were loaded.</summary>
    internal static bool IsTooLarge(string path, ReadOptions options)
    {
        const double BytesPerCell = 20;
        double most = Math.Min(Array.MaxLength, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / BytesPerCell);
        bool mayBeLarge = File.Exists(path) && new FileInfo(path) is var file && (file.Length > most || file.LinkTarget != null);
        if (!mayBeLarge || !MappedInput.CanOpen(path, options))
        {
            return false;
        }

        using var mapped = MappedInput.Open(path, options);
        return Shapes.Cells(mapped.Shape) > most;
    }

    /// <summary>Takes a file of weights to be read slab by slab with the data, if both can be mapped.</summary>
    internal bool TryWeighBy(string path)
    {
        _weightsPath = _cells is MappedInput && MappedInput.CanOpen(path, new ReadOptions()) ? path : null;
        using var weights = OpenWeights(reversed: false);
        Shapes.CheckSame(weights?.Shape ?? Description.Sizes, Description.Sizes, "weights");
        return weights is not null;
    }

    /// <summary>Checks, before a long fit, that a result could be written.</summary>
    internal void CheckWritable(string path)
    {
        MappedOutput.Check(path, Description.Sizes);
        BoxSlabs.CheckSlices(Description.Sizes, Outermost(path), GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
    }

    /// <summary>An entry to which the options of the fit give no weight counts as a gap.</summary>
    internal void Write(
        TuckerModel model, string? path, string? stdPath, bool keepObserved, TuckerOptions? options,
        CancellationToken cancellation) =>
        _team.Together(() =>
        {
            ArgumentNullException.ThrowIfNull(model);
            Shapes.CheckSame(model.Sizes, Description.Sizes, "model");
            using var file = OpenWeights(reversed: false);
            var weights = options?.Weights is { } dense ? new ArrayBoxes(dense.Storage, model.Sizes)
                : options?.SparseWeights is { } listed ? new ListedBoxes(listed, absent: 1)
                : (IBoxSource?)file;
            SharedOutput.Write([path, stdPath], model.Sizes, Description.Geometry, _team, sinks =>
            {
                if (sinks[0] is { } values)
                {
                    Writer(path!).WriteMean(values, keepObserved ? Cells(Outermost(path!)) : null, weights);
                }

                if (sinks[1] is { } std)
                {
                    Writer(stdPath!).WriteStd(std);
                }
            }, cancellation);

            SlabWriter Writer(string name) => new(model, Outermost(name), _team, cancellation);
        });

    /// <summary>The mode whose slices are runs of bytes in a result.</summary>
    private int Outermost(string path) => MappedOutput.IsImage(path) ? Shape.Count - 1 : 0;

    /// <summary>A source that has at least this member's run of a mode.</summary>
    private IBoxSource Cells(int mode) =>
        _cells ?? new ListedBoxes(EntryRedistribution.BySlices(_share!, mode, _team).SendSorted(_share!).Entries, double.NaN);

    /// <summary>Of the files that cannot be mapped, only a coordinate list can be read without holding it whole.</summary>
    private (IBoxSource? Cells, SparseTensor? Share, Annotations Annotations) Load(CancellationToken cancellation)
    {
        var data = TensorFile.Read(_path, _reading with { Share = (_team.Member, _team.Size), Missing = null }, cancellation);
        if (_reading.Missing is { } sentinel)
        {
            _ = Gaps.MarkSentinel(data, sentinel);
        }

        if (data.Format == TensorFormat.Coordinates)
        {
            return (null, data.Sparse, data.Annotations);
        }

        var (first, count) = EntryRedistribution.EvenRange(data.Sparse?.Count ?? 0, _team.Member, _team.Size);
        return (
            data.Dense is { } dense ? new ArrayBoxes(dense.Storage, data.Sizes) : null,
            data.Sparse?.Select([.. Enumerable.Range(first, count)]),
            data.Annotations.WithNote("Every rank read the whole file. Of a .npy, .nii or .tns file, each holds only its part."));
    }

    private TuckerModel Fit(
        Func<SharedFit, TuckerModel> run, TuckerOptions? options, IProgress<FitProgress>? progress,
        CancellationToken cancellation) =>
        _team.Together(() =>
        {
            options ??= new TuckerOptions();
            using var fit = new SharedFit(Description.Sizes, options, _team, progress, cancellation) { MayHold = MayHold };
            return run(fit);
        });

    private TuckerModel FitCells(SharedFit fit)
    {
        bool isReversed = _cells is MappedInput { Order: ElementOrder.ColumnMajor };
        using var reversed = isReversed ? MappedInput.OpenReversed(_path, _reading) : null;
        using var weights = OpenWeights(isReversed);
        return fit.Fit(fit.SlabsOf(reversed ?? _cells!), weights is null ? null : fit.SlabsOf(weights), isReversed);
    }

    private MappedInput? OpenWeights(bool reversed) =>
        _weightsPath is null ? null : reversed ? MappedInput.OpenReversed(_weightsPath, new()) : MappedInput.Open(_weightsPath);
}
