using BayesTucker.Kernels;

namespace BayesTucker.Series;

/// <summary>The state of stochastic EM: a series with its gaps filled, from which the next model is learnt.</summary>
/// <param name="series">The series.</param>
/// <param name="filled">The same with the posterior means in its gaps.</param>
/// <param name="variances">The shocks' variances under which it was filled.</param>
/// <param name="errors">A draw of the gaps' errors.</param>
/// <param name="steps">The steps so far.</param>
internal sealed class Completion(GappedSeries series, MatrixView filled, MatrixView variances, double[] errors, int steps)
{
    private readonly Dictionary<int, (MatrixView Mean, LaggedMoments Moments)> _byPeriod = [];

    public MatrixView Filled => filled;

    public MatrixView Variances => variances;

    public static Completion Start(GappedSeries series, int period)
    {
        var variances = new MatrixView(series.Steps, series.Channels);
        variances.Span.Fill(1);
        var filled = series.Interpolated(PeriodicMean.OfReadings(series, period));
        return new Completion(series, filled, variances, new double[series.Gaps.Length], 0);
    }

    /// <summary>The E step of a model that was learnt before.</summary>
    public static Completion From(GroupModel model, GappedSeries series, Workspace workspace)
    {
        using var scope = workspace.Scope();
        return From(series, model.Infer(series, GapPosterior.WidestForMeans, workspace));
    }

    public static Completion From(GappedSeries series, Inferred inferred) =>
        new(series, inferred.Filled, inferred.Variances, inferred.Posterior.Draw(new Random(0)), 1);

    /// <summary>Takes one or more steps.</summary>
    public (GroupModel Model, Completion Next) Run(SeriesSettings settings, int count, Workspace workspace)
    {
        Prepare([settings], workspace);
        var result = Step(settings, workspace);
        return count > 1 ? result.Next.Run(settings, count - 1, workspace) : result;
    }

    /// <summary>Gathers the moments for some settings, whose steps may then run side by side.</summary>
    public void Prepare(SeriesSettings[] rivals, Workspace workspace)
    {
        foreach (var alike in rivals.GroupBy(settings => settings.MeanPeriod))
        {
            _byPeriod[alike.Key] =
                Moments(alike.Key, [.. alike.SelectMany(settings => settings.Lags).Distinct().Order()], workspace);
        }
    }

    /// <summary>The M step and then the E step.</summary>
    public (GroupModel Model, Completion Next) Step(SeriesSettings settings, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var (mean, moments) = _byPeriod[settings.MeanPeriod];
        double[] trust = series.Trust();
        var whole = AutoregressionFit.Fit(moments, settings, trust, workspace);
        var part = settings.HasLongLags ? AutoregressionFit.Fit(moments, settings.Shortened(), trust, workspace) : whole;
        var model = new GroupModel(settings, mean, default, whole, part);
        var shocks = model.Shocks(series, filled, variances, workspace);
        model = model with { ShockSize = shocks.ByPhase(settings.ShockPeriod) };
        MatrixView next = new(series.Steps, series.Channels), refilled = filled.Copy();
        shocks.Variances(model.ShockSize, settings, next, workspace);
        ShockSizes.Normalise(next);
        var posterior = model.Condition(series, next, refilled, GapPosterior.WidestForMeans, workspace);
        return (model, new Completion(series, refilled, next, posterior.Draw(new Random(steps)), steps + 1));
    }

    /// <summary>The series with a draw in its gaps, in scratch.</summary>
    public MatrixView Sample(Workspace workspace)
    {
        var sample = workspace.Copy(filled);
        series.AddAtGaps(errors, sample);
        return sample;
    }

    /// <summary>
    /// The steps to learn from, which leave out the first few for lack of a past, and the weight of every step. That is the
    /// precision of its shocks, scaled so that their mean variance becomes 1.
    /// </summary>
    public (int[] Steps, double[] Weights) Weights()
    {
        var (start, end) = series.ObservedSteps();
        start += Math.Clamp((end - start) / SeriesSettings.StepsForEachLag, 1, SeriesSettings.MostShortLags);
        int[] used = [.. Enumerable.Range(start, Math.Max(0, end - start))];
        double[] sizes = [.. Enumerable.Range(0, series.Steps).Select(t => ShockSizes.Total(variances.Row(t)))];
        double mean = used.Sum(t => sizes[t]) / used.Length;
        return (used, Array.ConvertAll(sizes, size => mean / size));
    }

    private (MatrixView Mean, LaggedMoments Moments) Moments(int period, int[] lags, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var (start, end) = series.ObservedSteps();
        var sample = Sample(workspace);
        var mean = PeriodicMean.Estimate(sample, start, end, period, workspace);
        PeriodicMean.Add(-1, mean, sample);
        var (used, weights) = Weights();
        return (mean, LaggedMoments.Of(sample, used, weights, lags, workspace));
    }
}
