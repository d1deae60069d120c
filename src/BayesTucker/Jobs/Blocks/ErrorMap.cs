using System.Numerics.Tensors;
using BayesTucker.HoldOuts;

namespace BayesTucker.Blocks;

/// <summary>
/// Error bars that match the errors on test entries. A model's variance is nearly even over a block, but the errors
/// of an image gather at its edges, which is also where two different fits of it disagree.
/// </summary>
internal static class ErrorMap
{
    private static readonly double[] Shares = [0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.97];

    /// <summary>The likeliest mix of two maps of variance, at the likeliest size, as standard deviations.</summary>
    /// <param name="modelled">The model's predictive standard deviation, which is overwritten.</param>
    /// <param name="disagreement">The squared difference of two fits, averaged over each entry's neighbours.</param>
    /// <param name="test">The test entries.</param>
    /// <param name="errors">The errors there, of a fit that has not seen them.</param>
    public static double[] Of(double[] modelled, double[] disagreement, HoldOut test, double[] errors)
    {
        // Where it is higher than at any test entry, the slice is bare and the model's values are not used.
        TensorPrimitives.Min(modelled, test.Of(modelled).Max(), modelled);
        TensorPrimitives.Multiply(modelled, modelled, modelled);
        double[] first = test.Of(modelled), second = test.Of(disagreement);
        double exchange = second.Average() > 0 ? first.Average() / second.Average() : 0;
        var (share, size, _) = Shares.Select(Score).MinBy(score => score.Loss);
        double[] std = modelled;
        TensorPrimitives.Multiply(modelled, size * (1 - share), std);
        TensorPrimitives.MultiplyAdd(disagreement, size * share * exchange, std, std);
        TensorPrimitives.Sqrt(std, std);
        return std;

        (double Share, double Size, double Loss) Score(double share)
        {
            double[] variances = [.. first.Zip(second, (a, b) => ((1 - share) * a) + (share * exchange * b))];
            double size = errors.Zip(variances, (error, variance) => error * error / variance).Average();
            return (share, size, Math.Log(size) + variances.Average(Math.Log));
        }
    }
}
