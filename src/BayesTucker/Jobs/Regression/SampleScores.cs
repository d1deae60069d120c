using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Regression;

/// <summary>A sample as a Tucker model sees it.</summary>
/// <param name="Mean">Its scores.</param>
/// <param name="Covariance">Their covariance, which gaps raise.</param>
/// <param name="Residual">The root mean square of what the scores leave of it.</param>
/// <param name="Readings">The number of its entries that are not gaps.</param>
internal sealed record SampleScores(Vector<double> Mean, Matrix<double> Covariance, double Residual, int Readings)
{
    /// <summary>The variance of its residual over that of the noise, on which the covariance rests. It is at least 1.</summary>
    public double Misfit { get; init; } = 1;

    public static int[] CountReadings(DenseTensor samples)
    {
        int cells = samples.Length / samples.Shape[0];
        return [.. Enumerable.Range(0, samples.Shape[0])
            .Select(i => (int)ObservedEntries.Count(samples.Values.Slice(i * cells, cells)))];
    }

    /// <summary>Standards and new samples take this one path, so that their scores can be compared.</summary>
    public static SampleScores[] Of(TuckerModel model, DenseTensor samples, CancellationToken cancellation)
    {
        var projection = model.Project(samples, 0, cancellation);
        var (scores, distances) = (projection.Scores, projection.Distances.Novelty);
        double noise = model.NoiseStd * Math.Sqrt(model.Fitted.NoiseInflation);

        // What gaps hide of the scores comes from their prior, which R scores of n standards determine only so well: a prediction
        // from them has (n + R)/(n − R) times the variance. Beyond R = n/2 the further scores are too weak to count.
        double standards = model.Shape[0], rank = Math.Min(model.Rank[0], standards / 2);
        var fitted = model.Factors[0];
        var doubt = (fitted.TransposeThisAndMultiply(fitted) / standards).PseudoInverse() * (2 * rank / (standards - rank));
        Matrix<double> Widened(Matrix<double> covariance) => covariance + (covariance * doubt * covariance);
        return [.. CountReadings(samples).Select((readings, i) => new SampleScores(
            scores.Row(i), Widened(projection.Model.FactorCovariance(0, i)), distances[i] * noise, readings)
        {
            Misfit = double.MaxNumber(Math.Pow(distances[i], 2), 1),
        })];
    }

    /// <summary>The matrix M for which uᵀMu is, up to one factor, the sum of squares of the signal with the scores u.</summary>
    public static Matrix<double> Metric(TuckerModel model)
    {
        using var workspace = model.NewWorkspace();
        var core = model.Fitted.UnitCore(workspace);
        var grams = Array.ConvertAll(model.Fitted.Means, factor => workspace.Multiply(factor.T, factor));
        return workspace.Contract(workspace.Multiply(core, grams, 0), core, 0).ToMatrix();
    }

    /// <summary>The variance of a weighted sum of the scores.</summary>
    public double VarianceAlong(Vector<double> weights) => weights * (Covariance * weights);

    /// <summary>What its gaps add to an average standard's variance. They weigh the more, the worse it fits.</summary>
    public double Excess(double variance, double usual) => Math.Max(variance - usual, 0) * Misfit;
}
