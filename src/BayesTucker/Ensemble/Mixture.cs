using BayesTucker.Distributions;
using BayesTucker.Kernels;
using BayesTucker.Predictors;
using MathNet.Numerics.Random;

namespace BayesTucker.Ensemble;

/// <summary>The predictions of a mixture of any estimates. Its variance is their own plus their disagreement.</summary>
internal sealed class Mixture(Predictor[] members, Mixing mixing) : Predictor(members[0].Shape)
{
    protected override void WriteMoments(
        Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace) =>
        Mix(cells, uncertainty, std is not null, workspace, (e, mixture, scale, _) =>
        {
            mean?[e] = mixture.Mean;
            std?[e] = scale * mixture.Std;
        });

    /// <summary>One number picks a member for each draw, and that member's draw is stretched about the mixture's mean.</summary>
    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        var series =
            Array.ConvertAll(members, member => member.Draws(cells, random.Next(), uncertainty, workspace).GetEnumerator());
        double[] centres = new double[cells.Count], scales = new double[cells.Count];
        double[][] weights = Array.ConvertAll(members, _ => new double[cells.Count]);
        Mix(cells, uncertainty, wantsStd: false, workspace, (e, mixture, scale, own) =>
        {
            (centres[e], scales[e]) = (mixture.Mean, scale);
            for (int k = 0; k < own.Length; k++)
            {
                weights[k][e] = own[k];
            }
        });
        while (Array.TrueForAll(series, draws => draws.MoveNext()))
        {
            double pick = random.NextDouble();
            yield return [.. centres.Select((centre, e) =>
                centre + (scales[e] * (series[Picked(weights, e, pick)].Current[e] - centre)))];
        }
    }

    private static int Picked(double[][] weights, int entry, double pick)
    {
        int k = 0;
        while (k < weights.Length - 1 && (pick -= weights[k][entry]) >= 0)
        {
            k++;
        }

        return k;
    }

    /// <summary>Shows each cell's mixture, the calibration's factor, and the weights, which are lent for the call only.</summary>
    private void Mix(
        Cells cells, Uncertainty uncertainty, bool wantsStd, Workspace workspace,
        Action<int, MixtureMoments, double, double[]> visit)
    {
        // The weights were learnt with the error bars of readings, so the signal has the same ones.
        bool isShared = mixing.Caution is not null && uncertainty == Uncertainty.Observation;
        var parts = Array.ConvertAll(members, member =>
        {
            double[] mean = new double[cells.Count];
            double[]? std = wantsStd || isShared ? new double[cells.Count] : null;
            double[]? measured = isShared ? std : mixing.Caution is null ? null : new double[cells.Count];
            member.Write(cells, uncertainty, mean, std, workspace);
            if (measured is not null && !isShared)
            {
                member.Write(cells, Uncertainty.Observation, null, measured, workspace);
            }

            return (Mean: mean, Std: std, Measured: measured);
        });
        double[] weights = new double[members.Length];
        cells.ForEach((e, index) =>
        {
            for (int k = 0; k < weights.Length; k++)
            {
                weights[k] = mixing.Caution?.Score(parts[k].Measured![e]) ?? 0;
            }

            double scale = mixing.At(index, weights);
            MixtureMoments mixture = default;
            for (int k = 0; k < weights.Length; k++)
            {
                mixture.Add(weights[k], parts[k].Mean[e], parts[k].Std?[e] ?? 0);
            }

            visit(e, mixture, scale, weights);
        });
    }
}
