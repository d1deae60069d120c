using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Posteriors;
using BayesTucker.Search;
using BayesTucker.Tensors;

namespace BayesTucker.Fitting;

/// <summary>One call to the front door: it checks the input, chooses how to hold it, and runs the search.</summary>
internal sealed class FitRun : IDisposable
{
    /// <summary>
    /// Dense data whose sum of squares lies outside these is copied to another unit, so that no product overflows.
    /// </summary>
    public const double LeastEnergy = 1e-100, MostEnergy = 1e100;

    /// <summary>A list of nonzeros is made dense if it then has at most this many cells, or four per entry.</summary>
    public const double SmallShape = 1 << 22;

    private readonly TuckerOptions _options;
    private readonly IProgress<FitProgress>? _progress;
    private readonly CancellationToken _cancellation;
    private readonly int[] _shape;

    public FitRun(int[] shape, TuckerOptions? options, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (_shape, _options, _progress, _cancellation) = (shape, options ?? new TuckerOptions(), progress, cancellation);
        Settings = _options.Resolve(shape);
        Workspace = new Workspace(_options.Threads, _options.Backend);
    }

    public FitSettings Settings { get; set; }

    public Workspace Workspace { get; }

    /// <summary>True if entries may differ in weight, so that even complete data must be held as a list.</summary>
    public bool IsWeighted =>
        _options.Noise != NoiseModel.Gaussian || _options.Weights is not null || _options.SparseWeights is not null;

    /// <summary>Fits a dense tensor in which NaN marks a gap.</summary>
    public TuckerModel Fit(DenseTensor data)
    {
        var products = new SlabProducts(new ArraySlabs(data.View), Team.Alone, Workspace, _cancellation);
        int observed = IsWeighted || double.IsNaN(data.Storage[0]) ? ObservedEntries.Count(data.Values) : data.Length;
        double energy = observed < data.Length || IsWeighted ? double.NaN : products.SumOfSquares();
        if (double.IsNaN(energy))
        {
            Limits(observed < data.Length ? observed : ObservedEntries.Count(data.Values), hasGaps: true);
            return FitObserved(SparseTensor.FromDense(data));
        }

        double unit = 1;
        if (energy is not (> LeastEnergy and < MostEnergy))
        {
            InputCheck.RefuseInfinity(data.Values, position => Shapes.IndexAt(position, _shape));
            unit = EntryStore.RootMeanSquare(data.Values, data.Length, Team.Alone) is > 0 and double scale ? scale : 1;
            var scaled = new TensorView(Array.ConvertAll(data.Storage, value => value / unit), _shape);
            products = new SlabProducts(new ArraySlabs(scaled), Team.Alone, Workspace, _cancellation);
            energy = products.SumOfSquares();
        }

        return Search(new DenseObservations(products, _shape, energy, unit, Workspace), null, Limits(0, hasGaps: false));
    }

    /// <summary>Fits a list of entries, of which the absent ones are unknown.</summary>
    public TuckerModel FitObserved(SparseTensor data)
    {
        var (entries, given) = InputCheck.Weigh(ObservedEntries.Of(data), _options);
        InputCheck.RefuseInfinity(entries.Values, entries.IndexOf);
        InputCheck.RefuseEmpty(entries.Count, _shape);
        if (!IsWeighted && entries.Count == Shapes.Cells(_shape))
        {
            return Fit(new DenseTensor(entries.Storage, _shape));
        }

        var limits = Limits(entries.Count, hasGaps: true);
        var observations = new EntryObservations(entries, IsWeighted, Team.Alone, Workspace);
        return Search(observations, IsWeighted ? new EntryWeights(observations, given, _options.Noise, Workspace) : null, limits);
    }

    /// <summary>A list with zero for its absent entries, if the fit needs every cell or the shape is small.</summary>
    public DenseTensor? Densified(SparseTensor data)
    {
        double cells = Shapes.Cells(_shape);
        bool needsEveryCell = IsWeighted || ObservedEntries.Count(data.Values) < data.Count;
        if (needsEveryCell)
        {
            Limits(cells, hasGaps: true);
        }

        bool isSmall = cells <= Math.Max(SmallShape, Math.Min(4.0 * data.Count, Array.MaxLength));
        return needsEveryCell || isSmall ? data.ToDense(absent: 0) : null;
    }

    /// <summary>Fits a list of entries, of which the absent ones are zero.</summary>
    public TuckerModel FitZeroFilled(SparseTensor data)
    {
        if (Densified(data) is { } dense)
        {
            return Fit(dense);
        }

        InputCheck.RefuseInfinity(data.Values, data.IndexOf);
        InputCheck.RefuseUncountable(_shape);
        var limits = Limits(Math.Max(data.Count, 1), hasGaps: false);
        return Search(new ZeroFilledObservations(data, Workspace), null, limits);
    }

    /// <summary>
    /// The limits for data held as <paramref name="entries"/> listed entries. Throws if even a small rank cannot fit.
    /// </summary>
    public RankLimits Limits(double entries, bool hasGaps)
    {
        var limits = new RankLimits(Settings, _shape, entries, hasGaps);
        limits.Check();
        return limits;
    }

    public TuckerModel Search(IObservations data, EntryWeights? weights, RankLimits limits)
    {
        var fitted = RankSearch.Fit(new Problem(data, weights, Settings, Workspace), limits, _progress, _cancellation);
        for (int n = 0; n < Settings.Modes.Length; n++)
        {
            fitted = Settings.Modes[n].Units is { } units ? fitted.Rescaled(Workspace, n, units) : fitted;
        }

        InputCheck.RefuseOverflow(fitted);
        return new TuckerModel(fitted, _options);
    }

    public void Dispose() => Workspace.Dispose();
}
