using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Benchmarks.Paper;

/// <summary>Minimises a weighted sum of the unfoldings' nuclear norms by ADMM (Liu, Musialski, Wonka and Ye, 2013).</summary>
internal static class Halrtc
{
    /// <summary>The first sweeps shrink nearly everything away, so a small step among them is no sign of the end.</summary>
    private const int MinSweeps = 42, MaxSweeps = 300;

    private const double PenaltyGrowth = 1.05, Tolerance = 1e-5;

    /// <summary>The data with its gaps filled. Each mode's weight is proportional to its size to the given power.</summary>
    public static DenseTensor Complete(DenseTensor data, double weightPower = 0, int? threads = null)
    {
        using var workspace = new Workspace(threads);
        var gaps = new Gaps(data);
        var x = gaps.FilledWithMean();
        double[] weights = [.. data.Shape.Select(size => Math.Pow(size, weightPower))], next = new double[x.Length];
        double[][] duals = Array.ConvertAll(weights, _ => new double[x.Length]);
        double penalty = 1 / gaps.ObservedNorm;
        for (int sweep = 1; sweep <= MaxSweeps; sweep++)
        {
            penalty *= PenaltyGrowth;
            Array.Clear(next);
            for (int n = 0; n < x.Order; n++)
            {
                // Until the next estimate is known, each dual Y is held as Y − ρM, where M is the shrunk X + Y/ρ.
                using var scope = workspace.Scope();
                var shifted = workspace.Tensor(x.View.Shape);
                TensorPrimitives.MultiplyAdd(duals[n], 1 / penalty, x.Values, shifted.Span);
                var shrunk = Shrink(workspace, shifted, n, weights[n] / weights.Sum() / penalty);
                Elementwise.AddScaled(-penalty, shrunk.Span, duals[n]);
                Elementwise.AddScaled(-1 / (penalty * x.Order), duals[n], next);
            }

            gaps.Restore(next);
            Array.ForEach(duals, dual => Elementwise.AddScaled(penalty, next, dual));
            double step = TensorPrimitives.Distance(next, x.Values) / TensorPrimitives.Norm(x.Values);
            next.CopyTo(x.Storage, 0);
            if (sweep >= MinSweeps && step < Tolerance)
            {
                break;
            }
        }

        return x;
    }

    /// <summary>Lowers each singular value of one unfolding by the threshold, but not below zero.</summary>
    public static TensorView Shrink(Workspace workspace, TensorView x, int mode, double threshold)
    {
        double[] squares = new double[x.Shape[mode]];
        var vectors = workspace.Zeros(squares.Length, squares.Length);
        workspace.AddGram(x, mode, vectors);
        workspace.Backend.SymmetricEigen(vectors, squares);
        var kept = vectors.RowRange(0, Math.Max(squares.Count(square => square > threshold * threshold), 1));
        double[] shares = [.. squares.Take(kept.Rows).Select(square => Math.Max(1 - (threshold / Math.Sqrt(square)), 0))];
        if (2 * kept.Rows < squares.Length)
        {
            var back = workspace.Multiply(kept.T, workspace.Diagonal(shares));
            return workspace.ModeProduct(workspace.ModeProduct(x, kept, mode), back, mode);
        }

        var filter = workspace.Zeros(squares.Length, squares.Length);
        workspace.AddCongruence(kept.T, shares, filter);
        return workspace.ModeProduct(x, filter, mode);
    }
}
