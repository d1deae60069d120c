using BayesTucker.Datasets;
using BayesTucker.Fitting;
using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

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
    private readonly bool _choosesSmoothing, _choosesNoise;

    private AutoFit(TuckerOptions options, IProgress<FitProgress>? progress)
    {
        (_progress, _choosesSmoothing, _choosesNoise) = (progress, !options.IsSmoothingGiven, !options.IsNoiseGiven);
        options = options with { Auto = false, Weights = null, SparseWeights = null };
        _options = _choosesSmoothing ? options with { Smoothing = Smoothing.Auto } : options;
    }

    public static TuckerBlend Fit(Dataset data, TuckerOptions options, IProgress<FitProgress>? progress)
    {
        if (options.WarmStart is not null)
        {
            throw new ArgumentException("An automatic fit takes no warm start, which may have seen the entries it holds out.");
        }

        // Hiding entries of complete data would trade the fast dense fit for a slow one on a list.
        using var run = new FitRun(data, options with { Noise = NoiseModel.Gaussian });
        data = run.Chooser.Choose(data).Data;
        var auto = new AutoFit(options, progress);
        return data is ListedData { AbsentIsZero: false } gappy ? auto.FitWithGaps(gappy) : auto.FitWithoutGaps(data);
    }

    private TuckerBlend FitWithGaps(ListedData data)
    {
        var tests = new TestSet(data, _options.Seed);
        if (tests.Singles.Count < TestSet.LeastEntries)
        {
            return ModelComparison.Untested(Run(data, _options));
        }

        List<TestEntry>[] kinds = tests.Pattern is null ? [tests.Singles] : [tests.Singles, tests.Fibres];
        var comparison = new ModelComparison(kinds, tests.Pattern, wasHeldOut: true);
        int gaps = (int)Math.Min(GapsPerEntry * data.Team.Sum(data.Share.Count), MostGaps);
        return comparison.Enter(TrialsWithGaps(tests.Rest, comparison))
            .Decide((trial, weight) => Run(data, Refit(trial, weight)), () => tests.SampleGaps(gaps));
    }

    private TuckerBlend FitWithoutGaps(Dataset data)
    {
        double count = data is ListedData list ? data.Team.Sum(list.Share.Count) : Shapes.Cells(data.Shape);
        var survey = Dataset.Of(new HoldOut(data, HoldOut.AtRandom(SurveyedCells / count, _options.Seed)).Entries);
        var tests = new HoldOut(survey, HoldOut.AtRandom((double)TestedCells / survey.Share.Count, ~_options.Seed)).Entries;
        var trials = data is ListedData ? [Run(data, _options)] : TrialsWithoutGaps(data, survey);
        return tests.Count < TestSet.LeastEntries
            ? ModelComparison.Untested(trials.First())
            : new ModelComparison([[.. tests.Entries().Select(test => new TestEntry(test.Index, test.Value))]], null, false)
                .Enter(trials).Decide((trial, _) => trial, () => []);
    }

    private TuckerModel Run(Dataset data, TuckerOptions options) => FitRun.Fit(data, options, _progress);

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
    private IEnumerable<TuckerModel> TrialsWithGaps(ListedData rest, ModelComparison comparison)
    {
        TuckerModel first = Run(rest, With(_options.Noise, Cold)), last = first;
        yield return first;
        if (MayChooseNoise(last) && new Residuals(last, rest).AreUneven)
        {
            yield return last = Run(rest, With(NoiseModel.Slice, Cold));
        }

        if (MayChooseNoise(last) && new Residuals(last, rest).HaveHeavyTails)
        {
            yield return Run(rest, With(NoiseModel.Robust, Cold));
        }

        if (_choosesSmoothing && comparison.FirstLeads && first.Smoothness.Any(mode => mode.Strength > 0))
        {
            yield return Run(rest, With(_options.Noise, Cold) with { Smoothing = Smoothing.None });
        }
    }

    /// <summary>Learnt weights turn complete data into a list, whose sweeps are dear, so they get one brief trial.</summary>
    private IEnumerable<TuckerModel> TrialsWithoutGaps(Dataset data, ListedData survey)
    {
        TuckerModel Decompose(TuckerOptions options) => Run(data, options);
        var first = Decompose(_options);
        yield return first;
        if (MayChooseNoise(first) && new Residuals(first, survey).Suggestion is not NoiseModel.Gaussian and var noise)
        {
            var second = Decompose(With(noise, Brief, first));

            // Outliers may have hidden weak components, which takes a search for the rank.
            yield return ModelComparison.Unmasks(second, first) ? Decompose(With(noise, Warm, second)) : second;
        }
    }

    private bool MayChooseNoise(TuckerModel trial) => _choosesNoise && trial.Fitted.Scale > 0;

    private readonly record struct Effort(int Sweeps, double? Tolerance);
}
