using System.Numerics;
using System.Numerics.Tensors;
using BayesTucker.Kernels;

namespace BayesTucker.Field;

/// <summary>
/// Kriging that adapts to the place. Each kernel predicts, and is weighed by how well it explains the readings near the target.
/// Those readings also scale its variance. One thread reuses an instance from one set of neighbours to the next.
/// </summary>
internal sealed class MixtureKriging(KernelMixture mixture, FieldMetric metric)
{
    /// <summary>
    /// The power of the likelihood. No kernel is exactly right, so the full likelihood would be too sure of one.
    /// </summary>
    private const double Tempering = 0.5;

    /// <summary>
    /// The local kernels were learnt among the readings. They have full say up to the first multiple of the usual variance, and
    /// none from the second on, where the error is six times what it is among the readings.
    /// </summary>
    private const double Near = 2, Deep = 36;

    private readonly KrigingSystem[] _systems = [.. mixture.Kernels.Select(_ => new KrigingSystem())];
    private SiteList _neighbours = null!;
    private double[] _evidence = [], _scratch = [];
    private int _solved;

    /// <summary>
    /// Three rows for each kernel and a column for each neighbour: one, its squared innovation, and its log deviation.
    /// </summary>
    private MatrixView Evidence => new(_evidence, 0, 3 * _systems.Length, _neighbours.Count);

    public void Condition(SiteList neighbours)
    {
        (_neighbours, _solved) = (neighbours, 0);
        Scratch.AtLeast(ref _evidence, 3 * _systems.Length * neighbours.Count);
    }

    /// <summary>The mean and variance of a new reading at each target, in standard units.</summary>
    public void Predict(SiteList targets, Span<double> mean, Span<double> variance)
    {
        Solve(1);
        _systems[0].Predict(targets, mean, variance);
        int n = _neighbours.Count, count = targets.Count, kernels = 1;
        if (n == 0)
        {
            return;
        }

        Span<double> say = stackalloc double[count];
        for (int j = 0; j < count && _systems.Length > 1; j++)
        {
            double closeness = Math.Sqrt(Deep * mixture.UsualVariance[targets.Sites[j].Channel] / variance[j]);
            say[j] = Math.Clamp((closeness - 1) / (Math.Sqrt(Deep / Near) - 1), 0, 1);
            kernels = say[j] > 0 ? _systems.Length : kernels;
        }

        Solve(kernels);
        int rows = n + (5 * kernels);
        var all = new MatrixView(Scratch.AtLeast(ref _scratch, rows * count), 0, rows, count);
        MatrixView weights = all.RowRange(0, n), sums = all.RowRange(n, 3 * kernels);
        MatrixView means = all.RowRange(n + sums.Rows, kernels), variances = all.RowRange(rows - kernels, kernels);
        Weigh(targets, weights);
        SmallProducts.Multiply(Evidence.RowRange(0, sums.Rows), weights, sums);
        mean[..count].CopyTo(means.Row(0));
        variance[..count].CopyTo(variances.Row(0));
        for (int k = 1; k < kernels; k++)
        {
            _systems[k].Predict(targets, means.Row(k), variances.Row(k));
        }

        for (int j = 0; j < count; j++)
        {
            (mean[j], variance[j]) =
                Combine(sums.ColumnRange(j, 1), means.ColumnRange(j, 1), variances.ColumnRange(j, 1), say[j]);
        }
    }

    /// <summary>The moments of the mixture at one target.</summary>
    private (double Mean, double Variance) Combine(MatrixView sums, MatrixView means, MatrixView variances, double say)
    {
        Span<double> shares = stackalloc double[means.Rows];
        double best = double.NegativeInfinity, total = 0, mean = 0, variance = 0;
        for (int k = 0; k < shares.Length; k++)
        {
            double freedom = KernelMixture.Freedom + sums[3 * k, 0],
                scale = (KernelMixture.Freedom + sums[(3 * k) + 1, 0]) / freedom;
            variances[k, 0] *= scale;
            shares[k] = -Tempering * (sums[(3 * k) + 2, 0] + (freedom / 2 * Math.Log(scale)));
            best = Math.Max(best, shares[k]);
        }

        for (int k = 0; k < shares.Length; k++)
        {
            total += shares[k] = mixture.Shares[k] * Math.Exp(shares[k] - best);
        }

        for (int k = 0; k < shares.Length; k++)
        {
            shares[k] = (say * shares[k] / total) + (k == 0 ? 1 - say : 0);
            mean += shares[k] * means[k, 0];
        }

        for (int k = 0; k < shares.Length; k++)
        {
            variance += shares[k] * (variances[k, 0] + ((means[k, 0] - mean) * (means[k, 0] - mean)));
        }

        return (mean, variance);
    }

    /// <summary>Conditions the first so many kernels, unless that is done.</summary>
    private void Solve(int kernels)
    {
        for (; _solved < kernels; _solved++)
        {
            var system = _systems[_solved];
            system.Condition(mixture.Kernels[_solved], _neighbours, _neighbours.Values);
            Span<double> logs = Evidence.Row((3 * _solved) + 2);
            for (int i = 0; i < logs.Length; i++)
            {
                logs[i] = system.Factor[i, i];
            }

            Evidence.Row(3 * _solved).Fill(1);
            TensorPrimitives.Multiply<double>(system.Innovations, system.Innovations, Evidence.Row((3 * _solved) + 1));
            TensorPrimitives.Log(logs, logs);
        }
    }

    /// <summary>The weight of each neighbour at each target: a bell of the distance, (1 + d²/2h²)⁻⁴.</summary>
    private void Weigh(SiteList targets, MatrixView weights)
    {
        Vector3[] places = Array.ConvertAll(targets.Sites, metric.Place);
        double rate = 1 / (2 * mixture.Bandwidth * mixture.Bandwidth);
        for (int i = 0; i < weights.Rows; i++)
        {
            var place = metric.Place(_neighbours.Sites[i]);
            var row = weights.Row(i);
            for (int j = 0; j < row.Length; j++)
            {
                double root = 1 + (rate * Vector3.DistanceSquared(place, places[j])), square = root * root;
                row[j] = 1 / (square * square);
            }
        }
    }
}
