using BayesTucker.Fitting;
using BayesTucker.Tensors;
using MathNet.Numerics.Random;

namespace BayesTucker.Auto;

/// <summary>
/// One automatic fit. It starts with Gaussian noise and lets the bound decide which modes are smooth. Each further setting is
/// tried only if those before call for it, and a test on observed entries then weighs them.
/// </summary>
internal sealed class AutoFit
{
    /// <summary>A weight from which a model repays a full refit.</summary>
    private const double Major = 0.3;

    /// <summary>The cells of complete data that are tested, and those whose residuals are looked at.</summary>
    private const int TestedCells = 4000, SurveyedCells = 50_000;

    /// <summary>Cells in which to look for a model that strays: so many per observed entry, up to a limit.</summary>
    private const int GapsPerEntry = 3, MostGaps = 300_000;

    private static readonly int UsualSweeps = new TuckerOptions().MaxIterations;

    // Averaging the models gains more than the last sweeps of each would. A brief fit has no time to search for the rank.
    private static readonly Effort
        Full = new(UsualSweeps, 1e-4), Cold = new(150, 3e-4), Warm = new(60, 1e-3), Brief = new(20, 1e-3);

    private readonly TuckerOptions _options;
    private readonly IProgress<FitProgress>? _progress;
    private readonly CancellationToken _cancellation;
    private readonly bool _choosesSmoothing;

    public AutoFit(int[] shape, TuckerOptions? options, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        (options ??= new TuckerOptions()).Resolve(shape);
        if (options.WarmStart is not null)
        {
            throw new ArgumentException("An automatic fit takes no warm start, which may have seen the entries it holds out.");
        }

        (_progress, _cancellation, _choosesSmoothing) = (progress, cancellation, options.Smoothing.Equals(Smoothing.None));
        _options = _choosesSmoothing ? options with { Smoothing = Smoothing.Auto } : options;
    }

    private bool HasWeights => _options.Weights is not null || _options.SparseWeights is not null;

    /// <summary>Fits a dense tensor in which NaN marks a gap.</summary>
    public TuckerBlend Fit(DenseTensor data)
    {
        if (HasWeights || ObservedEntries.Count(data.Values) < data.Length)
        {
            return FitObserved(SparseTensor.FromDense(data));
        }

        // Hiding entries would trade the fast dense fit for a slow one on a list.
        int[] shape = [.. data.Shape], cells = Choose(data.Length, SurveyedCells);
        var survey = SparseTensor.FromEntries(shape, cells.Select(cell => (Shapes.IndexAt(cell, shape), data.Storage[cell])));
        return LeaveOneOut(TrialsWithoutGaps(data, survey), survey);
    }

    /// <summary>Fits a list of entries, of which the absent ones are zero.</summary>
    public TuckerBlend FitZeroFilled(SparseTensor data)
    {
        using var run = new FitRun(data.Sizes, _options, null, _cancellation);
        return run.Densified(data) is { } dense
            ? Fit(dense)
            : LeaveOneOut([Run(_options, data.Sizes, fit => fit.FitZeroFilled(data))], data);
    }

    /// <summary>Fits a list of entries, of which the absent ones are unknown.</summary>
    public TuckerBlend FitObserved(SparseTensor data)
    {
        var (entries, weights) = InputCheck.Weigh(ObservedEntries.Of(data), _options);
        InputCheck.RefuseInfinity(entries.Values, entries.IndexOf);
        InputCheck.RefuseEmpty(entries.Count, entries.Sizes);
        if (!HasWeights && entries.Count == Shapes.Cells(entries.Sizes))
        {
            return Fit(entries.ToDense());
        }

        var tests = new TestSet(entries, weights, _options.Seed);
        if (tests.Singles.Count < TestSet.LeastEntries)
        {
            return Contest.Untested(Complete(entries, _options));
        }

        List<TestEntry>[] kinds = tests.Pattern is null ? [tests.Singles] : [tests.Singles, tests.Fibres];
        var contest = new Contest(kinds, tests.Pattern, wasHeldOut: true);
        return contest.Enter(TrialsWithGaps(tests, contest)).Decide(
            (trial, weight) => Complete(entries, Refit(trial, weight)),
            () => tests.SampleGaps((int)Math.Min((long)GapsPerEntry * entries.Count, MostGaps)));
    }

    private TuckerModel Complete(SparseTensor entries, TuckerOptions options) =>
        Run(options, entries.Sizes, fit => fit.FitObserved(entries));

    private TuckerModel Run(TuckerOptions options, int[] sizes, Func<FitRun, TuckerModel> fit)
    {
        using var run = new FitRun(sizes, options, _progress, _cancellation);
        return fit(run);
    }

    /// <summary>The options of one fit. Its sweeps grow in step with a cap that the caller has raised.</summary>
    private TuckerOptions With(NoiseModel noise, Effort effort, TuckerModel? start = null) => _options with
    {
        Noise = noise,
        WarmStart = start,
        Tolerance = _options.Tolerance ?? effort.Tolerance,
        MaxIterations = Math.Min(_options.MaxIterations, effort.Sweeps * Math.Max(_options.MaxIterations / UsualSweeps, 1)),
    };

    /// <summary>A model that stands alone is fitted as closely as a plain one.</summary>
    private TuckerOptions Refit(TuckerModel trial, double weight)
    {
        var effort = weight == 1 ? Full with { Tolerance = null } : weight >= Major ? Full : Brief;
        return With(trial.Options.Noise, effort, trial) with { Smoothing = trial.Options.Smoothing };
    }

    /// <summary>Each noise model starts afresh, because a warm start keeps the rank of the model that it came from.</summary>
    private IEnumerable<TuckerModel> TrialsWithGaps(TestSet tests, Contest contest)
    {
        var (rest, weights) = tests.Rest();
        TuckerModel first = Complete(rest, With(_options.Noise, Cold)), last = first;
        yield return first;
        if (MayChooseNoise(last) && new Residuals(last, rest, weights).AreUneven)
        {
            yield return last = Complete(rest, With(NoiseModel.Slice, Cold));
        }

        if (MayChooseNoise(last) && new Residuals(last, rest, weights).HaveHeavyTails)
        {
            yield return Complete(rest, With(NoiseModel.Robust, Cold));
        }

        if (_choosesSmoothing && contest.FirstLeads && first.Smoothness.Any(mode => mode.Strength > 0))
        {
            yield return Complete(rest, With(_options.Noise, Cold) with { Smoothing = Smoothing.None });
        }
    }

    /// <summary>Learnt weights turn complete data into a list, whose sweeps are dear, so they get one brief trial.</summary>
    private IEnumerable<TuckerModel> TrialsWithoutGaps(DenseTensor data, SparseTensor survey)
    {
        TuckerModel Decompose(TuckerOptions options) => Run(options, [.. data.Shape], fit => fit.Fit(data));
        var first = Decompose(_options);
        yield return first;
        if (MayChooseNoise(first) && new Residuals(first, survey, null).Suggestion is not NoiseModel.Gaussian and var noise)
        {
            var second = Decompose(With(noise, Brief, first));

            // Outliers may have hidden weak components, which takes a search for the rank.
            yield return Contest.Unmasks(second, first) ? Decompose(With(noise, Warm, second)) : second;
        }
    }

    private bool MayChooseNoise(TuckerModel trial) => _options.Noise == NoiseModel.Gaussian && trial.Fitted.Scale > 0;

    private TuckerBlend LeaveOneOut(IEnumerable<TuckerModel> trials, SparseTensor entries)
    {
        var tests = Choose(entries.Count, TestedCells).Select(e => new TestEntry(entries.IndexOf(e), entries.Storage[e]));
        return entries.Count < TestSet.LeastEntries
            ? Contest.Untested(trials.First())
            : new Contest([[.. tests]], null, wasHeldOut: false).Enter(trials).Decide((trial, _) => trial, () => []);
    }

    /// <summary>Some of the numbers below <paramref name="count"/>: one from each of that many equal runs.</summary>
    private int[] Choose(int count, int most)
    {
        var (random, runs) = (new Xoshiro256StarStar(_options.Seed, threadSafe: false), Math.Min(count, most));
        int Start(int run) => (int)((long)run * count / runs);
        return [.. Enumerable.Range(0, runs).Select(run => random.Next(Start(run), Start(run + 1)))];
    }

    private readonly record struct Effort(int Sweeps, double? Tolerance);
}
