using System.Numerics.Tensors;
using BayesTucker.Classic;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Benchmarks.Paper;

/// <summary>
/// ARD-Tucker (Mørup and Hansen, 2009) with Gaussian priors: the most probable core and factors, with a precision for each
/// factor column and one for the core. The noise level is not learnt, but follows from an assumed signal-to-noise ratio.
/// </summary>
internal static class ArdTucker
{
    /// <summary>It stops when a sweep moves the fit's squared error by less than this share, and prunes nothing.</summary>
    private const double Tolerance = 1e-7;

    /// <summary>A column is pruned once its squared length is below this share of the longest one's.</summary>
    private const double Negligible = 1e-10;

    private const int MaxSweeps = 500;

    /// <summary>Fits complete data, starting from its HOSVD at a rank that is too high.</summary>
    public static (DenseTensor Estimate, int[] Rank) Fit(DenseTensor data, int[] maxRank, double snrDecibels, int? threads = null)
    {
        using var workspace = new Workspace(threads);
        double energy = TensorPrimitives.SumOfSquares(data.Values), last = double.PositiveInfinity;
        double noise = energy / data.Length / (1 + Math.Pow(10, snrDecibels / 10));
        MatrixView[] factors = [.. maxRank.Select((r, n) => ModeSubspace.Of(workspace, data.View, n, new Truncation(r)).Basis)];
        var core = Keep(workspace.Project(data.View, factors));
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            using var scope = workspace.Scope();
            int before = core.Length;
            for (int n = 0; n < factors.Length; n++)
            {
                factors[n] = UpdateFactor(workspace, data.View, core, factors, n, noise);
                (core, factors[n]) = Prune(workspace, core, factors[n], n);
            }

            var projected = workspace.Project(data.View, factors);
            core = UpdateCore(
                workspace, projected, factors, noise * core.Length / TensorPrimitives.SumOfSquares<double>(core.Span));
            double error = energy - (2 * Elementwise.Dot(core.Span, projected.Span))
                + Elementwise.Dot(core.Span, workspace.Multiply(core, Grams(workspace, factors)).Span);
            if (core.Length == before && !(Math.Abs(last - error) > Tolerance * error))
            {
                break;
            }

            last = error;
        }

        var estimate = new DenseTensor(new double[data.Length], [.. data.Shape]);
        workspace.Multiply(core, factors, estimate.View);
        return (estimate, [.. factors.Select(factor => factor.Columns)]);
    }

    /// <summary>Ridge regression, in which each column's precision is its size over its squared length.</summary>
    private static MatrixView UpdateFactor(
        Workspace workspace, TensorView x, TensorView core, MatrixView[] factors, int mode, double noise)
    {
        var system = workspace.Contract(workspace.Multiply(core, Grams(workspace, factors), skip: mode), core, mode);
        var lengths = workspace.Multiply(factors[mode].T, factors[mode]);
        for (int r = 0; r < system.Rows; r++)
        {
            system[r, r] += noise * x.Shape[mode] / lengths[r, r];
        }

        if (!workspace.Backend.Cholesky(system))
        {
            return factors[mode];
        }

        workspace.Backend.InvertFromCholesky(system);
        return workspace.Multiply(workspace.Contract(workspace.Project(x, factors, skip: mode), core, mode), system).Copy();
    }

    /// <summary>Ridge regression, which the eigenvectors of the factors' Gram matrices make diagonal.</summary>
    private static TensorView UpdateCore(Workspace workspace, TensorView projected, MatrixView[] factors, double ridge)
    {
        var axes = Grams(workspace, factors);
        double[] spectrum = [1];
        foreach (var gram in axes)
        {
            double[] values = new double[gram.Rows];
            workspace.Backend.SymmetricEigen(gram, values);
            spectrum = [.. spectrum.SelectMany(outer => values.Select(value => outer * value))];
        }

        var rotated = workspace.Multiply(projected, axes);
        TensorPrimitives.Add(spectrum, ridge, spectrum);
        TensorPrimitives.Divide(rotated.Span, spectrum, rotated.Span);
        return Keep(workspace.Project(rotated, axes));
    }

    /// <summary>Also scales the longest column to 1, which the learnt precisions undo, so that no scale drifts away.</summary>
    private static (TensorView Core, MatrixView Factor) Prune(Workspace workspace, TensorView core, MatrixView factor, int mode)
    {
        var gram = workspace.Multiply(factor.T, factor);
        double longest = Enumerable.Range(0, gram.Rows).Max(r => gram[r, r]);
        var kept =
            workspace.Selection([.. Enumerable.Range(0, gram.Rows).Where(r => gram[r, r] >= Negligible * longest)], gram.Rows);
        var (smallCore, smallFactor) = (Keep(workspace.ModeProduct(core, kept, mode)), workspace.Multiply(factor, kept.T).Copy());
        Elementwise.Scale(Math.Sqrt(longest), smallCore.Span);
        Elementwise.Scale(1 / Math.Sqrt(longest), smallFactor.Span);
        return (smallCore, smallFactor);
    }

    private static MatrixView[] Grams(Workspace workspace, MatrixView[] factors) =>
        Array.ConvertAll(factors, factor => workspace.Multiply(factor.T, factor));

    private static TensorView Keep(TensorView scratch) => new(scratch.Span.ToArray(), scratch.Shape.ToArray());
}
