using System.Runtime.CompilerServices;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Solvers;
using BayesTucker.Tensors;

namespace BayesTucker.Ensemble;

/// <summary>
/// Weighs models by their errors on a test. The weights are a softmax of scores that are linear in a cell's features and in the
/// logarithm of the model's own standard deviation there. A model stays only if the blend is worse without it by more than the
/// standard error of that difference, and the blend never does worse on the test than the best model alone.
/// </summary>
internal sealed class Stacking(
    Features features, Features.Cell[] cells, TestLoss loss, IReadOnlyList<TestErrors> models, Workers workers)
{
    /// <summary>
    /// The priors. A weight goes with the inverse of a variance, and the variance of a random walk with the depth, so a slope of
    /// 1 is usual. A channel is expected to shift the odds of two members by less than that.
    /// </summary>
    private const double SlopeStd = 1, OffsetStd = 0.5;

    /// <summary>
    /// The prior on the logarithm of the power of the standard deviation. That power would be 2 if the error bars were exact,
    /// and 0 if they said nothing, so it is centred on 1.
    /// </summary>
    private const double LogPowerStd = 0.5;

    /// <summary>A gain below this share of the squared error does not repay a member's time and its place in the file.</summary>
    private const double LeastGain = 0.003;

    /// <summary>The evaluations of the loss from a fresh start, and after one model has left.</summary>
    private const int FirstSteps = 40, LaterSteps = 12;

    /// <summary>The test entries that a thread takes at a time, which is about 100 µs of work.</summary>
    private const int Run = 1024;

    /// <summary>Each model's logarithms of its standard deviations, less their mean, and that mean.</summary>
    private readonly (double[] Centred, double Mean)[] _logStds = [.. models.Select(LogStds)];

    public Weighting Weigh()
    {
        // The start is what would be best if the errors were independent.
        double[] losses = [.. models.Select(model => loss.MeanSquare(model.Errors))];
        double[] start = new double[(models.Count * features.Width) + 1];
        foreach (var (k, own) in losses.Index())
        {
            start[k * features.Width] = -Math.Log(Math.Clamp(own, 1e-300, 1e300));
        }

        var blend = Improve(Evaluate([.. Enumerable.Range(0, models.Count)], start), FirstSteps);
        foreach (int model in blend.Kept.Reverse().OrderBy(blend.MeanWeight).ToArray())
        {
            if (blend.Kept.Length > 1)
            {
                var rest = Without(blend, model);
                rest = IsNeeded(blend, rest) ? Improve(rest, LaterSteps) : rest;
                blend = IsNeeded(blend, rest) ? blend : rest;
            }
        }

        blend = Improve(blend, FirstSteps);
        int best = Enumerable.Range(0, losses.Length).MinBy(k => double.IsNaN(losses[k]) ? double.PositiveInfinity : losses[k]);
        return blend.Loss <= losses[best] ? blend : Evaluate([best], new double[features.Width + 1]);
    }

    /// <summary>
    /// Minus the log posterior of the coefficients, and its gradient. With the errors' variance unknown, the likelihood is a
    /// logarithm of the loss.
    /// </summary>
    /// <param name="kept">The models that have a weight.</param>
    /// <param name="coefficients">As in <see cref="Weighting"/>.</param>
    /// <param name="count">The number of independent errors that the test is worth.</param>
    public (double Value, double[] Gradient) Objective(int[] kept, double[] coefficients, double count)
    {
        double[] gradient = new double[coefficients.Length];
        double sum = Loss(kept, coefficients, gradient), logPower = coefficients[^1] / LogPowerStd;
        Elementwise.Scale(count / 2 / sum, gradient);
        gradient[^1] += logPower / LogPowerStd;
        double prior = features.AddPrior(coefficients.AsSpan(..^1), SlopeStd, OffsetStd, gradient) + (logPower * logPower / 2);
        return ((count / 2 * Math.Log(sum)) + prior, gradient);
    }

    private static (double[] Centred, double Mean) LogStds(TestErrors model)
    {
        double[] logs = Array.ConvertAll(model.Stated, variance => Caution.LogStd(Math.Sqrt(variance)));
        double mean = logs.Average();
        return (Array.ConvertAll(logs, log => log - mean), mean);
    }

    private bool IsNeeded(Weighting with, Weighting without) =>
        without.Loss > (1 + LeastGain) * with.Loss && loss.SureGain(without.Parts, with.Parts) > 0;

    private Weighting Without(Weighting blend, int model)
    {
        int place = Array.IndexOf(blend.Kept, model);
        return Evaluate(
            [.. blend.Kept.Where(k => k != model)], [.. blend.Coefficients.Where((_, j) => j / features.Width != place)]);
    }

    private Weighting Evaluate(int[] kept, double[] coefficients)
    {
        double[][] weights = Array.ConvertAll(cells, _ => new double[kept.Length]);
        double[] parts = new double[cells.Length];
        Loss(kept, coefficients, new double[coefficients.Length], weights, parts);
        return new Weighting(kept, coefficients, Array.ConvertAll(_logStds, logs => logs.Mean), weights, parts);
    }

    private Weighting Improve(Weighting blend, int steps)
    {
        double count = loss.EffectiveCount(blend.Parts);
        return blend.Kept.Length == 1 || !(blend.Loss > 0) ? blend
            : Evaluate(blend.Kept, QuasiNewton.Minimise(point => Objective(blend.Kept, point, count), blend.Coefficients, steps));
    }

    private double Loss(int[] kept, double[] coefficients, double[] gradient, double[][]? weights = null, double[]? parts = null)
    {
        var runs = new (double Loss, double[] Gradient)[(cells.Length + Run - 1) / Run];
        workers.For(runs.Length, (run, _) => runs[run] = LossOfRun(run * Run, kept, coefficients, weights, parts));
        Array.ForEach(runs, run => Elementwise.AddScaled(1, run.Gradient, gradient));
        return runs.Sum(run => run.Loss);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Loss, double[] Gradient) LossOfRun(
        int first, int[] kept, double[] coefficients, double[][]? weights, double[]? parts)
    {
        double[][] errors = Array.ConvertAll(kept, k => models[k].Errors);
        double[][] logs = Array.ConvertAll(kept, k => _logStds[k].Centred);
        var (sum, gradient, scratch) = (0.0, new double[coefficients.Length], new double[kept.Length]);
        double power = Math.Exp(coefficients[^1]);
        for (int e = first, width = features.Width; e < Math.Min(first + Run, cells.Length); e++)
        {
            double[] w = weights?[e] ?? scratch;
            double error = 0, share = loss.Shares[e];
            for (int k = 0; k < w.Length; k++)
            {
                w[k] = -power * logs[k][e];
            }

            cells[e].ToWeights(coefficients.AsSpan(..^1), w);
            for (int k = 0; k < w.Length; k++)
            {
                error += w[k] * errors[k][e];
            }

            for (int k = 0; k < w.Length; k++)
            {
                double slope = 2 * w[k] * share * error * (errors[k][e] - error);
                cells[e].AddGradient(slope, gradient.AsSpan(k * width, width));
                gradient[^1] -= slope * power * logs[k][e];
            }

            parts?[e] = share * error * error;
            sum += share * error * error;
        }

        return (sum, gradient);
    }
}
