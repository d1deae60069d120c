using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>
/// The inference orders components by their size against the prior, which mixes strong ones with weak ones. This turns a mode to
/// the axes of the reconstruction's HOSVD, in which the components are orthogonal and dropping the last ones loses least.
/// </summary>
internal static class PrincipalAxes
{
    /// <summary>The part of the rows' covariance that keeps a component whose mean is zero from being singular.</summary>
    private const double Ridge = 1e-8;

    /// <summary>The change of basis u → Tu, its inverse transpose for the core, and the λ that suit the new axes.</summary>
    /// <param name="workspace">Holds the matrices in its scratch.</param>
    /// <param name="mode">The mode.</param>
    /// <param name="others">Ḡ₍ₙ₎ (⊗ₖ≠ₙ ŪₖᵀŪₖ) Ḡ₍ₙ₎ᵀ.</param>
    public static (MatrixView Forward, MatrixView Back, double[] Precision) Of(
        Workspace workspace, FittedMode mode, MatrixView others)
    {
        int rank = mode.Mean.Columns;
        var root = workspace.Multiply(mode.Mean.T, mode.Mean);
        mode.Covariance.AddSum(workspace, [.. Enumerable.Repeat(Ridge, mode.Mean.Rows)], root);
        if (!SmallCholesky.Factor(root))
        {
            return (workspace.Identity(rank), workspace.Identity(rank), mode.Precision);
        }

        var (forward, back) = workspace.JointAxes(root, others, workspace.Numbers(rank));
        double[] precision = new double[rank];
        for (int r = 0; r < rank; r++)
        {
            // Each axis is scaled so that the prior gives its column and its slice of the core the same variance.
            double column = PriorStd(forward.Row(r), mode.Precision), slice = PriorStd(back.Row(r), mode.Precision);
            Elementwise.Scale(Math.Sqrt(slice / column), forward.Row(r));
            Elementwise.Scale(Math.Sqrt(column / slice), back.Row(r));
            precision[r] = 1 / (column * slice);
        }

        return (forward, back, precision);
    }

    private static double PriorStd(ReadOnlySpan<double> combination, double[] precision)
    {
        double variance = 0;
        for (int r = 0; r < precision.Length; r++)
        {
            variance += combination[r] * combination[r] / precision[r];
        }

        return Math.Sqrt(variance);
    }
}
