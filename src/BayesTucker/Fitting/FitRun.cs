using System.Runtime.Intrinsics;
using BayesTucker.Datasets;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Posteriors;
using BayesTucker.Search;
using BayesTucker.Tensors;

namespace BayesTucker.Fitting;

/// <summary>The fit of one model: it checks the options, lays the data out as the chooser says, and runs the search.</summary>
internal sealed class FitRun : IDisposable, IProgress<FitProgress>
{
    /// <summary>
    /// Dense data whose sum of squares lies outside these is read in another unit, so that no product overflows.
    /// </summary>
    private const double LeastEnergy = 1e-100, MostEnergy = 1e100;

    /// <summary>
    /// Entries are redistributed if a member has more than this many times its fair share, and the others idle.
    /// </summary>
    private const double Imbalance = 1.2;

    /// <summary>Slabs are kept in memory if they take no more than half of it.</summary>
    private const double BytesPerHeldCell = 2 * sizeof(double);

    private readonly TuckerOptions _options;
    private readonly IProgress<FitProgress>? _progress;
    private bool _isReversed;

    public FitRun(Dataset data, TuckerOptions options, IProgress<FitProgress>? progress = null)
    {
        data.Cancellation.ThrowIfCancellationRequested();
        (_options, _progress) = (options, progress);
        var settings = options.Resolve(data.Shape);
        RequireAlike(data, options);
        double ownMemory = settings.MemoryLimit / (options.MemoryLimit is null ? data.Team.Neighbours : 1);
        Settings = settings with { MemoryLimit = -data.Team.Max(-ownMemory) };
        Workspace = new Workspace(options.Threads, options.Backend);
    }

    public FitSettings Settings { get; }

    public Workspace Workspace { get; }

    public DataChooser Chooser => new(Settings, Workspace);

    public static TuckerModel Fit(Dataset data, TuckerOptions options, IProgress<FitProgress>? progress = null)
    {
        using var run = new FitRun(data, options, progress);
        return run.Fit(data, run.Settings);
    }

    /// <summary>Fits data of the run's shape, with the run's settings or a variant of them.</summary>
    public TuckerModel Fit(Dataset given, FitSettings settings)
    {
        var (data, energy) = new DataChooser(settings, Workspace).Choose(given);
        var fitted = data is DenseData dense ? FitCells(dense, energy, settings) : FitList((ListedData)data, settings);
        for (int n = 0; n < settings.Modes.Length; n++)
        {
            fitted = settings.Modes[n].Units is { } units ? fitted.Rescaled(Workspace, n, units) : fitted;
        }

        InputCheck.RefuseOverflow(fitted);
        if (data is ListedData { AbsentIsZero: false } list)
        {
            var scan = new SaturationScan().Add(_options.Saturate ? list.Share.Values : []);
            fitted = fitted with { Saturation = scan.Result(list.Shape, list.Team), Excluded = list.Excluded };
        }

        return new TuckerModel(fitted, _options);
    }

    public void Dispose() => Workspace.Dispose();

    void IProgress<FitProgress>.Report(FitProgress value) => _progress?.Report(_isReversed ? value.Reversed() : value);

    /// <summary>The members repeat each other's arithmetic on the factors, so its inputs and rounding must agree.</summary>
    public static void RequireAlike(Dataset data, TuckerOptions options)
    {
        (string Name, string Value)[] own = data.Team.Size == 1 ? [] :
        [
            ("shape", Shapes.Describe(data.Shape)),
            .. OptionValues.Fingerprints(options with { Weights = null, SparseWeights = null })
                .Select(option => ($"option {option.Name}", option.Value)),
            ("processor's vector width", $"{Vector512.IsHardwareAccelerated} {Vector256.IsHardwareAccelerated}"),
        ];
        foreach (var (name, _) in own.Where(item => data.Team.Broadcast(item.Value) != item.Value))
        {
            throw new ArgumentException(
                $"The {name} must be the same on every rank, but rank 0 and rank {data.Team.Member} differ.");
        }
    }

    private Fitted FitCells(DenseData data, double energy, FitSettings settings)
    {
        (_isReversed, settings) = (data.IsReversed, data.IsReversed ? settings.Reversed() : settings);
        var slabs = data.Slabs(data.Cells, settings.MemoryLimit);
        var limits = new DataChooser(settings, Workspace).Limits(slabs.Shape, 0, hasGaps: false);
        double unit = 1;
        if (energy is not (> LeastEnergy and < MostEnergy))
        {
            var (magnitude, index) = Scans().Largest();
            InputCheck.RefuseInfinity([magnitude], _ => _isReversed ? index.Reversed() : index);
            unit = data.Team.Max(magnitude) is > 0 and double largest ? largest : 1;
            slabs = data.Slabs(new MappedBoxes(data.Cells, (_, value) => value / unit), settings.MemoryLimit);
            energy = Products().SumOfSquares();
        }

        double cells = slabs.Count * Shapes.Cells(slabs.Shape.AsSpan(1));
        if (data.MayHold && slabs is not ArraySlabs
            && cells <= Math.Min(Array.MaxLength, settings.MemoryLimit / BytesPerHeldCell))
        {
            slabs = Scans().Hold();
        }

        var observations = new DenseObservations(Products(), slabs.Shape, energy, unit, Workspace);
        var fitted = RankSearch.Fit(new Problem(observations, null, settings, Workspace), limits, this, data.Cancellation);
        return _isReversed ? fitted.Reversed() : fitted;

        SlabScans Scans() => new(slabs, Workspace, data.Cancellation);

        SlabProducts Products() => new(slabs, data.Team, Workspace, data.Cancellation);
    }

    private Fitted FitList(ListedData data, FitSettings settings)
    {
        var (team, chooser) = (data.Team, new DataChooser(settings, Workspace));
        bool isWeighted = chooser.IsWeighted(data);
        double count = data.AbsentIsZero ? Shapes.Cells(data.Shape) : team.Sum(data.Share.Count);
        data = team.Size > 1 ? Balanced(data) : data;
        var (entries, limits) =
            (data.Share, chooser.Limits(data.Shape, team.Max(Math.Max(data.Share.Count, 1)), !data.AbsentIsZero));
        var second = team.Size > 1 ? new SecondPartition(entries, data.CutMode!.Value, count, isWeighted, team) : null;
        var observed = data.AbsentIsZero ? null
            : chooser.SubtractsGaps(data) ? new MostlyObserved(entries, isWeighted, Workspace)
            : second is null ? new EntryObservations(entries, isWeighted, team, Workspace)
            : new SharedObservations(entries, second, isWeighted, team, Workspace);
        var problem = new Problem(
            observed ?? (IObservations)new ZeroFilledObservations(entries, second, team, Workspace),
            isWeighted ? new EntryWeights(observed!, data.Weights?.ToArray(), _options.Noise, Workspace) : null,
            settings,
            Workspace);
        return RankSearch.Fit(problem, limits, _progress, data.Cancellation);
    }

    /// <summary>The core's sums run along the longest mode, so a cut across it would repeat their work in every member.</summary>
    private static ListedData Balanced(ListedData data)
    {
        int longest = Array.LastIndexOf(data.Shape, data.Shape.Max()), cut = FibreTree.EndingIn(longest, data.Shape)[0];
        double fairShare = data.Team.Sum(data.Share.Count) / data.Team.Size;
        if (data.CutMode is { } mode && mode != longest && !data.AnyOf(data.Share.Count > Imbalance * fairShare))
        {
            return data;
        }

        var (entries, weights) = EntryRedistribution.ByEntries(data.Share, cut, data.Team).SendSorted(data.Share, data.Weights);
        return data with { Share = entries, Weights = weights, CutMode = cut };
    }
}
