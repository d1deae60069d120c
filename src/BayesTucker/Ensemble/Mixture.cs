using BayesTucker.Kernels;
using BayesTucker.Mixings;
using BayesTucker.Predictors;
using MathNet.Numerics.Random;

namespace BayesTucker.Ensemble;

/// <summary>The predictions of a mixture of any estimates. Its variance is their own plus their disagreement.</summary>
internal sealed class Mixture(Predictor[] members, Mixing mixing) : Predictor(members[0].Shape)
{
    protected override void WriteMoments(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        var (means, stds) = Parts(cells, uncertainty, std is not null, workspace);
        double[] weights = new double[members.Length];
        cells.ForEach((e, index) =>
        {
            double scale = mixing.At(index, weights), centre = Mean(weights, means, e), spread = 0;
            for (int k = 0; std is not null && k < weights.Length; k++)
            {
                // Summed without a square that could overflow.
                spread = double.Hypot(spread, Math.Sqrt(weights[k]) * double.Hypot(stds[k]![e], means[k][e] - centre));
            }

            mean?[e] = centre;
            std?[e] = scale * spread;
        });
    }

    /// <summary>One number picks a member for each draw, and that member's draw is stretched about the mixture's mean.</summary>
    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        var series =
            Array.ConvertAll(members, member => member.Draws(cells, random.Next(), uncertainty, workspace).GetEnumerator());
        double[][] means = Parts(cells, uncertainty, wantsStd: false, workspace).Means;
        double[] weights = new double[members.Length];
        while (Array.TrueForAll(series, draws => draws.MoveNext()))
        {
            double pick = random.NextDouble();
            double[] draw = new double[cells.Count];
            cells.ForEach((e, index) =>
            {
                double scale = mixing.At(index, weights), centre = Mean(weights, means, e);
                draw[e] = centre + (scale * (series[Picked(weights, pick)].Current[e] - centre));
            });
            yield return draw;
        }
    }

    private static double Mean(double[] weights, double[][] means, int entry)
    {
        double mean = 0;
        for (int k = 0; k < means.Length; k++)
        {
            mean += weights[k] * means[k][entry];
        }

        return mean;
    }

    private static int Picked(double[] weights, double pick)
    {
        int k = 0;
        while (k < weights.Length - 1 && (pick -= weights[k]) >= 0)
        {
            k++;
        }

        return k;
    }

    private (double[][] Means, double[]?[] Stds) Parts(Cells cells, Uncertainty uncertainty, bool wantsStd, Workspace workspace)
    {
        double[][] means = Array.ConvertAll(members, _ => new double[cells.Count]);
        double[]?[] stds = Array.ConvertAll(members, _ => wantsStd ? new double[cells.Count] : null);
        for (int k = 0; k < members.Length; k++)
        {
            members[k].Write(cells, uncertainty, means[k], stds[k], workspace);
        }

        return (means, stds);
    }
}
