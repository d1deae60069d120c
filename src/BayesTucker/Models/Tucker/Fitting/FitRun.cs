using System.Globalization;
using System.Runtime.Intrinsics;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Posteriors;
using BayesTucker.Preparing;
using BayesTucker.Search;
using BayesTucker.Tensors;

namespace BayesTucker.Fitting;

/// <summary>Decides whether a fit of data with gaps may raise its rank once more.</summary>
/// <param name="rises">The rises so far.</param>
/// <param name="predict">Gives the present fit's means at some entries.</param>
internal delegate bool GrowthRule(int rises, Func<SparseTensor, double[]> predict);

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
        Workspace = new Workspace(options.Threads, options.Backend) { Cancellation = data.Cancellation };
    }

    public FitSettings Settings { get; }

    public Workspace Workspace { get; }

    public GrowthRule? MayGrow { get; init; }

    public DataChooser Chooser => new(Settings, Workspace);

    public static TuckerModel Fit(Dataset data, TuckerOptions options, IProgress<FitProgress>? progress = null)
    {
        using var run = new FitRun(data, options, progress);
        return OverfitCheck.Checked(run.Fit(data, run.Settings with { IsDiagnosed = true }), data, options, run.Workspace);
    }

    /// <summary>Fits data of the run's shape, with the run's settings or a variant of them.</summary>
    public TuckerModel Fit(Dataset given, FitSettings settings)
    {
        var chooser = new DataChooser(settings, Workspace);
        var (data, energy) = chooser.Choose(given);
        var unfilled = ValueLimits.Given(data, _options).Unfilled;
        var steps = _options.Prepares ? Preparation.Learn(Finite(data, energy), _options) : Preparation.None;
        (var prepared, energy) = _options.Prepares ? chooser.Choose(steps.Apply(data)) : (data, energy);
        settings = MayGrow is null ? settings : settings with
        {
            MayGrow = (rises, core, factors, unit) => MayGrow(rises, entries => Predict(entries, core, factors, unit, steps)),
        };
        var fitted = prepared is DenseData dense ? FitCells(dense, energy, settings) : FitList((ListedData)prepared, settings);
        for (int n = 0; n < settings.Modes.Length; n++)
        {
            fitted = settings.Modes[n].Units is { } units ? fitted.Rescaled(Workspace, n, units) : fitted;
        }

        RefuseOverflow(fitted);
        fitted = fitted with { Preparation = steps, Unfilled = unfilled };
        if (data is ListedData { AbsentIsZero: false } list)
        {
            var scan = new SaturationScan().Add(_options.Saturate ? list.Share.Values : []);
            fitted = settings.IsAdvised && prepared is ListedData centred
                ? ResidualCheck.WithoutOverfitting(fitted, centred, Workspace) : fitted;
            fitted = WithAverageSlices(fitted, list);
            fitted = fitted with { Saturation = scan.Result(list.Shape, list.Team), Excluded = list.Excluded };
        }

        var diagnosis = settings.IsDiagnosed
            ? ResidualCheck.Diagnose(fitted, prepared, settings.IsAdvised, Workspace) : Diagnosis.None;
        if (settings is { IsDiagnosed: true, IsAdvised: true } && data is ListedData { AbsentIsZero: false, Team.Size: 1 })
        {
            var angles = AngleSearch.Warnings(data, _options, _options.Standardize);
            diagnosis = diagnosis with { WarningDetails = [.. diagnosis.WarningDetails, .. angles] };
        }

        return new TuckerModel(fitted with { Diagnosis = diagnosis }, _options);
    }

    public void Dispose() => Workspace.Dispose();

    void IProgress<FitProgress>.Report(FitProgress value) => _progress?.Report(_isReversed ? value.Reversed() : value);

    /// <summary>The members repeat each other's arithmetic on the factors, so its inputs and rounding must agree.</summary>
    public static void RequireAlike(Dataset data, TuckerOptions options)
    {
        if (data.Team.Size == 1)
        {
            return;
        }

        (string Name, string Value)[] own =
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

    /// <summary>Refuses a model whose noise level or products, in the data's unit, could pass the largest double.</summary>
    private static void RefuseOverflow(Fitted fitted)
    {
        double gain = 1, total = 0;
        foreach (var mean in fitted.Means)
        {
            gain *= Math.Max(Elementwise.Largest(mean.Span), 1);
        }

        foreach (double entry in fitted.Core.Span)
        {
            total += Math.Abs(entry);
        }

        if (!double.IsFinite(fitted.NoiseStd + (gain * total)))
        {
            throw new ArgumentException(string.Create(
                CultureInfo.InvariantCulture,
                $"The data is of size {fitted.Scale:G2}, at which its model overflows. Give it in a larger unit."));
        }
    }

    /// <summary>Dense data is searched for an infinite entry only if its sum of squares shows that there may be one.</summary>
    private static Dataset Finite(Dataset data, double energy)
    {
        if (double.IsInfinity(energy))
        {
            data.ForEach((index, value) => InputCheck.RefuseInfinity([value], _ => index));
        }

        return data;
    }

    /// <summary>The prior puts a slice with no entry at zero. The average of the other slices is the better guess.</summary>
    private static Fitted WithAverageSlices(Fitted fitted, ListedData data)
    {
        for (int n = 0; n < fitted.Modes.Length; n++)
        {
            if (fitted.Modes[n] is not { IsFixed: false, Smoothness.Strength: 0, Mean: var rows })
            {
                continue;
            }

            double[] isSeen = new double[rows.Rows], average = new double[rows.Columns];
            foreach (int slice in data.Share.IndexStorage[n])
            {
                isSeen[slice] = 1;
            }

            data.Team.Sum(isSeen);
            int[] slices = [.. Enumerable.Range(0, rows.Rows)], seen = Array.FindAll(slices, i => isSeen[i] > 0);
            Array.ForEach(seen, i => Elementwise.AddScaled(1.0 / seen.Length, rows.Row(i), average));
            Array.ForEach(Array.FindAll(slices, i => isSeen[i] == 0), i => average.CopyTo(rows.Row(i)));
        }

        return fitted;
    }

    /// <summary>The means of a fit in progress at some entries, in the caller's unit.</summary>
    private double[] Predict(SparseTensor entries, TensorView core, MatrixView[] factors, double unit, Preparation steps)
    {
        double[] means = EntryPrediction.Evaluate(Workspace, core, factors, EntryList.Of(entries.IndexStorage, entries.Sizes));
        return steps == Preparation.None ? Array.ConvertAll(means, mean => unit * mean)
            : [.. means.Select((mean, e) => steps.Undo(entries.IndexOf(e), unit * mean, 0).Mean)];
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
        data = team.Size > 1 ? Balanced(data) : data;
        var (entries, limits) =
            (data.Share, chooser.Limits(data.Shape, team.Max(Math.Max(data.Share.Count, 1)), !data.AbsentIsZero));
        var observed = data.AbsentIsZero ? null : chooser.Observe(data, isWeighted);
        var problem = new Problem(
            observed ?? (IObservations)new ZeroFilledObservations(entries, team, Workspace, data.CutMode ?? 0),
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
