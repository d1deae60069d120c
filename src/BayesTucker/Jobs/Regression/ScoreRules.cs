using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Regression;

/// <summary>What some <see cref="ScoreRules"/> make of a sample, before cross-validation has said how far to trust it.</summary>
/// <param name="Residual">The root mean square of what the scores leave of the sample.</param>
/// <param name="Readings">The number of its entries that are not gaps.</param>
/// <param name="Extreme">Its largest coordinate, in standard deviations of the standards.</param>
/// <param name="GaussianLimit">The largest that is usual if the standards' scores are Gaussian.</param>
/// <param name="Quantities">An estimate of each quantity.</param>
/// <param name="Classes">The probabilities of each set of classes.</param>
/// <param name="IsBlurred">True if its gaps matter more to a set of classes than the scatter within them.</param>
internal sealed record Assessment(
    double Residual, int Readings, double Extreme, double GaussianLimit, RidgeEstimate[] Quantities, double[][] Classes,
    bool IsBlurred);

/// <summary>All that is learnt from one set of standards: a Tucker model, and a rule for each target on its scores.</summary>
internal sealed record ScoreRules(
    TuckerModel Model, UnseenSlices Unseen, ScoreAxes Spread, RidgeRule[] Quantities, Discriminant[] Classes)
{
    /// <summary>Each of the two limits flags one ordinary sample in two hundred.</summary>
    public const double FalseAlarms = 0.005;

    public static ScoreRules Learn(
        TuckerModel model, DenseTensor standards, KnownValues known, Targets targets, int? size, CancellationToken cancellation)
    {
        var (scores, metric) = (SampleScores.Of(model, standards, cancellation), SampleScores.Metric(model));
        RidgeRule Ridge(double[] values) => RidgeRule.Learn(
            [.. scores.Where((_, i) => !double.IsNaN(values[i]))], [.. values.Where(y => !double.IsNaN(y))], metric, size);
        Discriminant Discriminate(ClassSet set, string?[] labels) => Discriminant.Learn(
            [.. scores.Where((_, i) => labels[i] is not null)], [.. labels.OfType<string>().Select(set.NumberOf)],
            set.Labels.Length, metric, size);
        return new ScoreRules(
            model,
            UnseenSlices.Of(standards),
            ScoreAxes.Of(scores, metric),
            [.. known.Quantities.Select(one => Ridge(one.Values))],
            [.. targets.Classes.Zip(known.Classes, (set, one) => Discriminate(set, one.Labels))]);
    }

    public static ScoreRules Read(NamedArrays arrays, TuckerModel model, Targets targets) => new(
        model,
        UnseenSlices.Read(arrays.Part("unseen"), model.Sizes),
        ScoreAxes.Read(arrays.Part("spread"), model.Rank[0]),
        [.. targets.Quantities.Select((_, q) => RidgeRule.Read(arrays.Part($"quantity{q}"), model.Rank[0]))],
        [.. targets.Classes.Select((set, s) => Discriminant.Read(arrays.Part($"classes{s}"), model.Rank[0], set.Labels.Length))]);

    /// <summary>Writes all but the Tucker model.</summary>
    public void Write(NamedArrays arrays)
    {
        Unseen.Write(arrays.Part("unseen"));
        Spread.Write(arrays.Part("spread"));
        foreach (var (q, rule) in Quantities.Index())
        {
            rule.Write(arrays.Part($"quantity{q}"));
        }

        foreach (var (s, rule) in Classes.Index())
        {
            rule.Write(arrays.Part($"classes{s}"));
        }
    }

    public Assessment[] Assess(DenseTensor samples, CancellationToken cancellation)
    {
        double standards = Model.Shape[0], freedom = Math.Max(standards - 1, 1);
        double limit = Math.Sqrt(1 + (1 / standards))
            * StudentT.InvCDF(0, 1, freedom, 1 - (FalseAlarms / (2 * Math.Max(Spread.Count, 1))));
        return Array.ConvertAll(SampleScores.Of(Model, Unseen.HideIn(samples), cancellation), sample =>
        {
            cancellation.ThrowIfCancellationRequested();
            return new Assessment(
                sample.Residual,
                sample.Readings,
                Math.Sqrt(freedom) * Spread.Coordinates(sample).Select(Math.Abs).DefaultIfEmpty().Max(),
                limit,
                Array.ConvertAll(Quantities, rule => rule.Predict(sample)),
                Array.ConvertAll(Classes, rule => rule.Predict(sample)),
                Classes.Any(rule => rule.IsBlurred(sample)));
        });
    }
}
