using BayesTucker.Datasets;
using BayesTucker.IO;
using BayesTucker.Tensors;

namespace BayesTucker.Mpi;

/// <summary>
/// The processes that <c>mpirun</c> started, which fit one model together. Every rank makes the same calls with the same options,
/// one at a time, and gets the same model. If a call fails or is cancelled on one rank, it throws on all.
/// </summary>
public sealed class MpiWorld : IDisposable
{
    private readonly MpiTeam _team;
    private bool _isDisposed;

    private MpiWorld(MpiTeam team) => _team = team;

    /// <summary>This process's number, from 0.</summary>
    public int Rank => _team.Member;

    /// <summary>The number of processes.</summary>
    public int Size => _team.Size;

    /// <summary>False once this rank has given up waiting for the others.</summary>
    internal bool IsInTouch => !_team.IsBroken;

    /// <summary>This rank's share of the processors that it may use.</summary>
    internal int FairThreads => Math.Max(1, Environment.ProcessorCount / _team.Neighbours);

    /// <inheritdoc cref="MpiTeam.Traffic"/>
    internal (long Sums, long Summed, long Sent) Traffic => _team.Traffic;

    private MpiTeam Team => _isDisposed ? throw new ObjectDisposedException(nameof(MpiWorld)) : _team;

    /// <summary>Loads Open MPI and joins the job. A process can do so once.</summary>
    /// <exception cref="DllNotFoundException">Open MPI is not installed.</exception>
    /// <exception cref="NotSupportedException">The MPI is of another kind, or mpirun did not start this process.</exception>
    public static MpiWorld Start() => Start(CancellationToken.None);

    /// <summary>This rank's part when a mode is cut into nearly equal runs. It may be empty.</summary>
    /// <param name="size">The size of the mode.</param>
    public (int First, int Count) SlabOf(int size)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(size);
        return EntryRedistribution.EvenRange(size, Rank, Size);
    }

    /// <summary>Opens a .npy, uncompressed .nii or coordinate file that every rank can see. Each takes its own part.</summary>
    /// <inheritdoc cref="DiskTensor.Open(string, ReadOptions?, CancellationToken)"/>
    public DiskTensor Open(string path, ReadOptions? options = null, CancellationToken cancellation = default) =>
        Team.Together(() => new DiskTensor(path, options, _team, cancellation) { MayHold = true });

    /// <summary>The tensor that the ranks' slabs make when they are stacked along mode 0, for <see cref="Tucker.Fit"/>.</summary>
    /// <param name="slab">This rank's slices, as many as it likes, or null for none. NaN marks a gap.</param>
    /// <param name="weights">Their weights, in the slab's shape.</param>
    /// <exception cref="ArgumentException">The ranks' slices differ in shape.</exception>
    public TensorSource Share(DenseTensor? slab, DenseTensor? weights) => Team.Together(() =>
    {
        var (shape, first) = Stack(slab);
        if (slab is not null && weights is not null)
        {
            Shapes.CheckSame(weights.View.Shape, slab.View.Shape, "weights");
        }

        return new TensorSource(new DenseData(new ArrayBoxes(slab?.Storage ?? [], shape, first), _team)
        {
            OwnSlices = (first, slab?.Shape[0] ?? 0),
            Weights = weights is null ? null : new ArrayBoxes(weights.Storage, shape, first),
        });
    });

    /// <summary>The entries that the ranks list, for <see cref="Tucker.Fit"/>.</summary>
    /// <param name="share">Any of the entries, in the whole tensor's shape. No two ranks may have the same one.</param>
    public TensorSource Share(SparseTensor share) =>
        Team.Together(() => new TensorSource(Dataset.Of(share) with { Team = _team }));

    /// <summary>Fits the tensor that the ranks' slabs make when they are stacked along mode 0. NaN marks a gap.</summary>
    /// <param name="slab">This rank's slices, as many as it likes, or null for none.</param>
    /// <param name="options">The choices of the fit. Dense weights have the slab's shape, and all else the whole's.</param>
    /// <param name="progress">Told after each sweep.</param>
    /// <param name="cancellation">Ends the fit early on every rank.</param>
    /// <exception cref="ArgumentException">The data or an option is not valid on some rank.</exception>
    /// <exception cref="InsufficientMemoryException">The fit needs more memory than some rank may use.</exception>
    public TuckerModel Decompose(
        DenseTensor? slab, TuckerOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) => Tucker.FitModel(
            Share(slab, options?.Weights), options is null ? null : options with { Weights = null }, progress, cancellation);

    /// <summary>Decomposes a tensor that is zero wherever no rank lists an entry.</summary>
    /// <param name="share">Any of the entries, in the whole tensor's shape. No two ranks may have the same one.</param>
    /// <param name="options">The choices of the fit. Weights have the whole tensor's shape.</param>
    /// <param name="progress">Told after each sweep.</param>
    /// <param name="cancellation">Ends the fit early on every rank.</param>
    /// <exception cref="ArgumentException">The data or an option is not valid on some rank.</exception>
    /// <exception cref="InsufficientMemoryException">The fit needs more memory than some rank may use.</exception>
    public TuckerModel Decompose(
        SparseTensor share, TuckerOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) =>
        Tucker.FitModel(Share(share).WithAbsentAsZero(), options, progress, cancellation);

    /// <summary>Fits the entries that are not NaN in the ranks' slabs, which are stacked along mode 0.</summary>
    /// <inheritdoc cref="Decompose(DenseTensor?, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    public TuckerModel Complete(
        DenseTensor? slab, TuckerOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) => Decompose(slab, options, progress, cancellation);

    /// <summary>Fits the entries that the ranks list, and treats all others as unknown.</summary>
    /// <inheritdoc cref="Decompose(SparseTensor, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    public TuckerModel Complete(
        SparseTensor share, TuckerOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) => Tucker.FitModel(Share(share), options, progress, cancellation);

    /// <summary>Waits for the other ranks and ends MPI. A rank that is still fitting gets an exception.</summary>
    public void Dispose()
    {
        if (!_isDisposed)
        {
            _isDisposed = true;
            _team.Leave();
        }
    }

    /// <summary>Joins the job, and stops waiting for other ranks once a signal says that the job is ending.</summary>
    internal static MpiWorld Start(CancellationToken ending) => new(new MpiTeam(new OpenMpi()) { Ending = ending });

    /// <summary>Runs work that ends on every rank or throws on every rank.</summary>
    internal void Together(Action work) => Team.Together(work);

    /// <summary>The whole tensor's shape, and this rank's first slice in it.</summary>
    private (int[] Shape, int First) Stack(DenseTensor? slab)
    {
        double[] counts = new double[Size];
        counts[Rank] = slab?.Shape[0] ?? 0;
        _team.Sum(counts);
        int holder = Array.FindIndex(counts, count => count > 0);
        if (holder < 0 || counts.Sum() > int.MaxValue)
        {
            throw new ArgumentException($"The ranks have {counts.Sum()} slices in all. They need from 1 to {int.MaxValue}.");
        }

        int[] slice = _team.Broadcast<int>([.. slab?.Shape.Skip(1) ?? []], holder);
        return slab?.Shape.Skip(1).SequenceEqual(slice) != false
            ? ([(int)counts.Sum(), .. slice], (int)counts[..Rank].Sum())
            : throw new ArgumentException(
                $"The slices are {Shapes.Describe(slab.View.Shape[1..])} here, but {Shapes.Describe(slice)} on rank {holder}.");
    }
}
