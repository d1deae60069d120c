using BayesTucker.Distributions;
using BayesTucker.HoldOuts;

namespace BayesTucker.Ensemble;

/// <summary>The weights of some of the models on a test.</summary>
/// <param name="Kept">The numbers of those that have a weight.</param>
/// <param name="Coefficients">For each of them, the coefficients of its score. The logarithm of the power comes last.</param>
/// <param name="MeanLogStds">For every model, the mean logarithm of its standard deviation, from which the scores count.</param>
/// <param name="Weights">For each test entry, the weights.</param>
/// <param name="Parts">Each test entry's part of the blend's loss.</param>
internal sealed record Weighting(int[] Kept, double[] Coefficients, double[] MeanLogStds, double[][] Weights, double[] Parts)
{
    public double Loss { get; } = Parts.Sum();

    /// <summary>A model's weight falls with this power of its own standard deviation.</summary>
    public double StdPower => Math.Exp(Coefficients[^1]);

    /// <summary>A model's mean weight, which is zero if it was not kept.</summary>
    public double MeanWeight(int model) => Array.IndexOf(Kept, model) is >= 0 and int k ? Weights.Average(entry => entry[k]) : 0;

    /// <summary>The coefficients of a model's score for a standard deviation of 1, or null if it was not kept.</summary>
    public double[]? ScoresOf(int model)
    {
        int width = (Coefficients.Length - 1) / Kept.Length, k = Array.IndexOf(Kept, model);
        return k < 0 ? null
            : [Coefficients[k * width] + (StdPower * MeanLogStds[model]), .. Coefficients.AsSpan((k * width) + 1, width - 1)];
    }

    /// <summary>The errors of the mixture.</summary>
    public TestErrors Blend(IReadOnlyList<TestErrors> models)
    {
        double[] errors = new double[Weights.Length], variances = new double[Weights.Length];
        for (int e = 0; e < errors.Length; e++)
        {
            MixtureMoments mixture = default;
            for (int k = 0; k < Kept.Length; k++)
            {
                mixture.Add(Weights[e][k], models[Kept[k]].Errors[e], Math.Sqrt(models[Kept[k]].Variances[e]));
            }

            (errors[e], variances[e]) = (mixture.Mean, mixture.Std * mixture.Std);
        }

        return new TestErrors(errors, variances);
    }
}
