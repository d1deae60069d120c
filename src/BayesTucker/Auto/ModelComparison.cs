using BayesTucker.Posteriors;

namespace BayesTucker.Auto;

/// <summary>Compares the trial models on each kind of test entry, and makes the blend.</summary>
/// <param name="tests">Single entries, and then whole fibres if there is a pattern.</param>
/// <param name="pattern">The fibres among the real gaps.</param>
/// <param name="wasHeldOut">False if the trials have seen the entries.</param>
internal sealed class ModelComparison(List<TestEntry>[] tests, GapPattern? pattern, bool wasHeldOut)
{
    /// <summary>A noise level that falls to this share was mostly outliers.</summary>
    private const double Unmasked = 0.25;

    private readonly List<TuckerModel> _trials = [];
    private readonly Stacking[] _kinds = Array.ConvertAll(tests, entries => new Stacking(entries, []));

    /// <summary>True if no later trial predicts the single entries better than the first.</summary>
    public bool FirstLeads => _kinds[0].Forecasts.MinBy(_kinds[0].Error) == _kinds[0].Forecasts[0];

    private double Unit => _trials[0].Fitted.Scale is > 0 and double scale ? scale : 1;

    /// <summary>True if a later trial shows that most of the first one's noise was outliers.</summary>
    public static bool Unmasks(TuckerModel later, TuckerModel first) => later.NoiseStd < Unmasked * first.NoiseStd;

    /// <summary>The blend of one model, on data too small to test it.</summary>
    public static TuckerBlend Untested(TuckerModel model) =>
        new([model], [new BlendTest(null, false, 0, [BlendTrial.Of(model, double.NaN, 1)], double.NaN, double.NaN, 1)], null);

    /// <summary>Tests the trials as they are made, for as long as they fit in memory.</summary>
    public ModelComparison Enter(IEnumerable<TuckerModel> trials)
    {
        try
        {
            foreach (var trial in trials)
            {
                _trials.Add(trial);
                Array.ForEach(_kinds, kind => kind.Forecasts.Add(Forecast.Of(trial, kind.Tests, Unit, wereSeen: !wasHeldOut)));
            }
        }
        catch (InsufficientMemoryException) when (_trials.Count > 0)
        {
            // There is no room for a weight for every entry, so the trials so far are all there are.
        }

        return this;
    }

    /// <summary>Weighs the trials, and blends those that earn a weight.</summary>
    /// <param name="finish">Makes the final model from a trial and its largest weight.</param>
    /// <param name="sampleGaps">Gives some of the real gaps.</param>
    public TuckerBlend Decide(Func<TuckerModel, double, TuckerModel> finish, Func<List<int[]>> sampleGaps)
    {
        TuckerModel[] models = [.. _trials];
        double[] unseen = new double[models.Length];

        // A model that has seen outliers grows components to chase them, and no formula for leaving entries out undoes that.
        unseen[0] = !wasHeldOut && Unmasks(models[^1], models[0]) ? double.MaxValue : 0;
        double[][] weights = Array.ConvertAll(_kinds, kind => kind.Weigh(unseen));
        bool IsUsed(int k) => weights.Any(kind => kind[k] > 0);
        void FinishUsed()
        {
            foreach (int k in Enumerable.Range(0, models.Length).Where(k => IsUsed(k) && models[k] == _trials[k]))
            {
                models[k] = finish(_trials[k], weights.Max(kind => kind[k]));
            }
        }

        // It is the final models that may stray, so the weights are set again once those exist.
        FinishUsed();
        if (wasHeldOut && models.Length > 1)
        {
            var gaps = sampleGaps().ToLookup(index => pattern?.IsInEmptyFibre(index) == true ? 1 : 0);
            weights = [.. _kinds.Select((kind, g) => kind.Weigh(kind.Straying(Means(models, [.. gaps[g]]))))];
            FinishUsed();
        }

        var kept = Enumerable.Range(0, models.Length).Where(IsUsed).OrderByDescending(k => weights.Sum(kind => kind[k]));
        return new TuckerBlend([.. kept.Select(k => models[k])], [.. weights.Select(Report)], pattern);
    }

    private double[][] Means(TuckerModel[] models, List<int[]> indices)
    {
        using var workspace = models[0].NewWorkspace();
        var (entries, unit) = (EntryList.Of(indices, models[0].Sizes), Unit);
        return Array.ConvertAll(models, model =>
        {
            double[] means = model.Fitted.MeanAt(workspace, entries);
            model.Saturation.Limit(means);
            return Array.ConvertAll(means, mean => mean / unit);
        });
    }

    private BlendTest Report(double[] weights, int g)
    {
        var kind = _kinds[g];
        var blend = Forecast.Blend(kind.Forecasts, weights);
        var (coverage, scale) = kind.Calibrate(blend);
        var trials = _trials.Select((model, k) => BlendTrial.Of(model, Unit * kind.Error(kind.Forecasts[k]), weights[k]));
        return new BlendTest(
            g == 0 ? null : pattern!.Mode, wasHeldOut, kind.Tests.Count, [.. trials], Unit * kind.Error(blend), coverage, scale);
    }
}
