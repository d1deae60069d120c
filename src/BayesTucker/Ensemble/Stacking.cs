using System.Runtime.CompilerServices;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Solvers;
using BayesTucker.Tensors;

namespace BayesTucker.Ensemble;

/// <summary>A member as the stacking sees it.</summary>
/// <param name="Errors">Its errors on the test.</param>
/// <param name="Unseen">A mean squared error that the test could not show.</param>
/// <param name="YieldsFirst">True if it is the one to go when another does as well.</param>
internal sealed record Rival(TestErrors Errors, double Unseen = 0, bool YieldsFirst = false);

/// <summary>The weights of some rivals.</summary>
/// <param name="Kept">The numbers of those that have a weight.</param>
/// <param name="Coefficients">For each of them, the coefficients of its score.</param>
/// <param name="Weights">For each test entry, their weights.</param>
/// <param name="Parts">Each test entry's part of the blend's loss.</param>
internal sealed record Weighting(int[] Kept, double[] Coefficients, double[][] Weights, double[] Parts)
{
    public double Loss { get; } = Parts.Sum();

    /// <summary>A rival's mean weight, which is zero if it was not kept.</summary>
    public double MeanWeight(int rival) => Array.IndexOf(Kept, rival) is >= 0 and int k ? Weights.Average(entry => entry[k]) : 0;
}

/// <summary>
/// Weighs rivals by their errors on a test. The weights are a softmax of scores that are linear in a cell's features. A rival
/// stays only if the blend is worse without it by more than the standard error of that difference.
/// </summary>
internal sealed class Stacking(
    Features features, Features.Cell[] cells, TestLoss loss, IReadOnlyList<Rival> rivals, Workers workers)
{
    /// <summary>
    /// The priors. A weight goes with the inverse of a variance, and the variance of a random walk with the depth, so a slope of
    /// 1 is usual. A channel is expected to shift the odds of two members by less than that.
    /// </summary>
    private const double SlopeStd = 1, OffsetStd = 0.5;

    /// <summary>A gain below this share of the squared error does not repay a member's time and its place in the file.</summary>
    private const double LeastGain = 0.003;

    /// <summary>The evaluations of the loss from a fresh start, and after one rival has left.</summary>
    private const int FirstSteps = 30, LaterSteps = 12;

    /// <summary>The test entries that a thread takes at a time, which is about 100 µs of work.</summary>
    private const int Run = 1024;

    public Weighting Weigh()
    {
        // The start is what would be best if the errors were independent.
        double[] start = new double[rivals.Count * features.Width];
        foreach (var (k, rival) in rivals.Index())
        {
            start[k * features.Width] = -Math.Log(Math.Clamp(loss.MeanSquare(rival.Errors.Errors) + rival.Unseen, 1e-300, 1e300));
        }

        var blend = Improve(Evaluate([.. Enumerable.Range(0, rivals.Count)], start), FirstSteps);
        foreach (int rival in blend.Kept.Reverse().OrderByDescending(k => rivals[k].YieldsFirst)
            .ThenBy(blend.MeanWeight).ToArray())
        {
            if (blend.Kept.Length > 1)
            {
                var rest = Without(blend, rival);
                rest = IsNeeded(blend, rest) ? Improve(rest, LaterSteps) : rest;
                blend = IsNeeded(blend, rest) ? blend : rest;
            }
        }

        return Improve(blend, LaterSteps);
    }

    private bool IsNeeded(Weighting with, Weighting without) =>
        without.Loss > (1 + LeastGain) * with.Loss && loss.SureGain(without.Parts, with.Parts) > 0;

    private Weighting Without(Weighting blend, int rival)
    {
        int place = Array.IndexOf(blend.Kept, rival);
        return Evaluate(
            [.. blend.Kept.Where(k => k != rival)], [.. blend.Coefficients.Where((_, j) => j / features.Width != place)]);
    }

    private Weighting Evaluate(int[] kept, double[] coefficients)
    {
        double[][] weights = Array.ConvertAll(cells, _ => new double[kept.Length]);
        double[] parts = new double[cells.Length];
        Loss(kept, coefficients, new double[coefficients.Length], weights, parts);
        return new Weighting(kept, coefficients, weights, parts);
    }

    /// <summary>Raises the posterior of the coefficients. With the errors' variance unknown, that is a log of the loss.</summary>
    private Weighting Improve(Weighting blend, int steps)
    {
        double count = loss.EffectiveCount(blend.Parts);
        return blend.Kept.Length == 1 || !(blend.Loss > 0) ? blend
            : Evaluate(blend.Kept, QuasiNewton.Minimise(Objective, blend.Coefficients, steps));

        (double, double[]) Objective(double[] coefficients)
        {
            double[] gradient = new double[coefficients.Length];
            double sum = Loss(blend.Kept, coefficients, gradient);
            Elementwise.Scale(count / 2 / sum, gradient);
            return ((count / 2 * Math.Log(sum)) + features.AddPrior(coefficients, SlopeStd, OffsetStd, gradient), gradient);
        }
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
        double[][] errors = Array.ConvertAll(kept, k => rivals[k].Errors.Errors);
        double[] unseen = Array.ConvertAll(kept, k => rivals[k].Unseen), scratch = new double[kept.Length];
        var (sum, gradient) = (0.0, new double[coefficients.Length]);
        for (int e = first, width = features.Width; e < Math.Min(first + Run, cells.Length); e++)
        {
            double[] w = weights?[e] ?? scratch;
            double error = 0, hidden = 0, share = loss.Shares[e];
            cells[e].WriteWeights(coefficients, w);
            for (int k = 0; k < w.Length; k++)
            {
                (error, hidden) = (error + (w[k] * errors[k][e]), hidden + (w[k] * w[k] * unseen[k] / cells.Length));
            }

            for (int k = 0; k < w.Length; k++)
            {
                double slope = (share * error * (errors[k][e] - error)) + (w[k] * unseen[k] / cells.Length) - hidden;
                cells[e].AddGradient(2 * w[k] * slope, gradient.AsSpan(k * width, width));
            }

            double part = (share * error * error) + hidden;
            parts?[e] = part;
            sum += part;
        }

        return (sum, gradient);
    }
}
