using System.Numerics.Tensors;
using BayesTucker.Classic;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Benchmarks.Paper;

/// <summary>
/// iHOOI (Liu, Shang, Fan, Cheng and Cheng, 2014): orthonormal factors, and a core whose unfoldings have small nuclear norms, by
/// ADMM. The rank starts low and grows whenever the fit stalls.
/// </summary>
internal static class Ihooi
{
    /// <summary>
    /// The rank grows when a sweep lowers the misfit by less than the first share. At full rank the second ends the fit.
    /// </summary>
    private const double Stalled = 1e-2, Tolerance = 1e-4;

    private const int FirstRank = 2, MaxSweeps = 1000;

    /// <summary>The low-rank estimate of every entry, and the rank that the nuclear norms leave.</summary>
    /// <param name="data">The data.</param>
    /// <param name="maxRank">The rank at which growth ends.</param>
    /// <param name="shrinkage">What each unfolding's singular values lose, as a share of the observed entries' norm.</param>
    /// <param name="threads">The number of threads.</param>
    public static (DenseTensor Estimate, int[] Rank) Complete(
        DenseTensor data, int[] maxRank, double shrinkage, int? threads = null)
    {
        using var workspace = new Workspace(threads);
        var gaps = new Gaps(data);
        var x = gaps.FilledWithMean();
        double threshold = shrinkage * gaps.ObservedNorm, misfit = double.PositiveInfinity;
        MatrixView[] factors =
            [.. maxRank.Select((r, n) => ModeSubspace.Of(workspace, x.View, n, new Truncation(Math.Min(r, FirstRank))).Basis)];
        var state = new State(workspace.Project(x.View, factors));
        for (int sweep = 1; ; sweep++)
        {
            using var scope = workspace.Scope();
            for (int n = 0; n < factors.Length; n++)
            {
                factors[n] = Polar(workspace, workspace.Contract(workspace.Project(x.View, factors, skip: n), state.Core, n));
            }

            state.Update(workspace, workspace.Project(x.View, factors), threshold);
            workspace.Multiply(state.Core, factors, x.View);
            (double previous, misfit) = (misfit, gaps.Restore(x.Storage));
            bool isFull = factors.Select(factor => factor.Columns).SequenceEqual(maxRank);
            if ((isFull && Math.Abs(previous - misfit) <= Tolerance * misfit) || sweep == MaxSweeps)
            {
                workspace.Multiply(state.Core, factors, x.View);
                return (x, state.Rank(workspace));
            }

            if (!isFull && Math.Abs(previous - misfit) <= Stalled * misfit)
            {
                for (int n = 0; n < factors.Length; n++)
                {
                    var wider = new Truncation(Math.Min(factors[n].Columns + 1, maxRank[n]));
                    factors[n] = ModeSubspace.Of(workspace, workspace.Project(x.View, factors, skip: n), n, wider).Basis;
                }

                (state, misfit) = (new State(workspace.Project(x.View, factors)), double.PositiveInfinity);
            }
        }
    }

    /// <summary>The orthonormal columns that are nearest to some others.</summary>
    private static MatrixView Polar(Workspace workspace, MatrixView a)
    {
        double[] squares = new double[a.Columns];
        var axes = workspace.Multiply(a.T, a);
        workspace.Backend.SymmetricEigen(axes, squares);
        var left = workspace.Multiply(a, axes.T);
        workspace.Orthonormalise(left, seed: 0);
        return workspace.Multiply(left, axes).Copy();
    }

    /// <summary>
    /// The core, with a shrunk copy and a scaled multiplier for each mode. The penalty equals the misfit's weight.
    /// </summary>
    private sealed class State(TensorView start)
    {
        private readonly double[][] _copies = [.. start.Shape.ToArray().Select(_ => start.Span.ToArray())];
        private readonly double[][] _multipliers = [.. start.Shape.ToArray().Select(_ => new double[start.Length])];

        public TensorView Core { get; } = new(start.Span.ToArray(), start.Shape.ToArray());

        public void Update(Workspace workspace, TensorView projected, double threshold)
        {
            projected.Span.CopyTo(Core.Span);
            foreach (var (copy, multiplier) in _copies.Zip(_multipliers))
            {
                Elementwise.AddScaled(1, copy, Core.Span);
                Elementwise.AddScaled(-1, multiplier, Core.Span);
            }

            Elementwise.Scale(1.0 / (1 + _copies.Length), Core.Span);
            for (int n = 0; n < _copies.Length; n++)
            {
                Elementwise.AddScaled(1, Core.Span, _multipliers[n]);
                Halrtc.Shrink(workspace, Shaped(_multipliers[n]), n, threshold).Span.CopyTo(_copies[n]);
                Elementwise.AddScaled(-1, _copies[n], _multipliers[n]);
            }
        }

        public int[] Rank(Workspace workspace) => [.. _copies.Select((copy, n) =>
        {
            double[] squares = new double[Core.Shape[n]];
            workspace.Backend.SymmetricEigen(workspace.Contract(Shaped(copy), Shaped(copy), n), squares);
            return squares.Count(square => square > 1e-12 * TensorPrimitives.Max<double>(squares));
        })];

        private TensorView Shaped(double[] values) => new(values, Core.Shape.ToArray());
    }
}
