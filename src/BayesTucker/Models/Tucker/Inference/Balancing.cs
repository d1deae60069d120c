using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// U → UT with G → G ×ₙ T⁻¹ leaves the reconstruction alone but changes the bound, and the paper's updates creep along
/// that direction. This jumps to the best T, which also puts the components in order.
/// </summary>
internal static class Balancing
{
    /// <summary>An eigenvalue below this share of the largest is rounding error.</summary>
    private const double Resolved = 1e-24;

    /// <summary>With E[UᵀQU] = LLᵀ and LᵀCL = V diag(s²) Vᵀ, the best T is L⁻ᵀV diag(t).</summary>
    /// <param name="workspace">The fit's workspace.</param>
    /// <param name="factor">The mode's factor.</param>
    /// <param name="core">The core.</param>
    /// <param name="mode">The mode.</param>
    /// <param name="coreMoment">C = β E[G₍ₙ₎ (⊗ₖ≠ₙ Λₖ) G₍ₙ₎ᵀ]. Its diagonal is overwritten with that of the balanced C.</param>
    /// <param name="sparsity">The prior, which decides t.</param>
    public static void Apply(Workspace workspace, Factor factor, Core core, int mode, MatrixView coreMoment, Sparsity sparsity)
    {
        using var scope = workspace.Scope();
        int rank = factor.Rank;
        Span<double> products = workspace.Numbers(rank);
        var (forward, back, logDet) = factor.IsNonNegative
            ? OwnAxes(workspace, factor.PriorMoment, coreMoment, products)
            : JointAxes(workspace, factor.PriorMoment, coreMoment, products);
        for (int r = 0; r < rank; r++)
        {
            double product = Math.Max(products[r], Resolved * products[0]);
            double moment = sparsity.Balance(product, factor.Mean.Rows, core.Mean.Length / rank);
            Elementwise.Scale(Math.Sqrt(moment), forward.Row(r));
            Elementwise.Scale(1 / Math.Sqrt(moment), back.Row(r));
            logDet += Math.Log(moment) / 2;
            coreMoment[r, r] = product / moment;
        }

        factor.Transform(forward, logDet);
        core.Transform(back, mode, -logDet);
    }

    /// <summary>λ → cλ, U → U/√c, G → G√c and β → β/c² changes only the hyperpriors' terms. This jumps to the best c.</summary>
    public static void Rescale(Workspace workspace, Factor factor, Core core, int mode, Sparsity sparsity)
    {
        int power = factor.IsFixed ? 1 : 2;
        double c = sparsity.BestScale(mode, power, core);
        Elementwise.Scale(c, factor.Precision);
        core.Precision /= Math.Pow(c, power);
        if (c != 1 && !factor.IsFixed)
        {
            using var scope = workspace.Scope();
            factor.Transform(workspace.Identity(factor.Rank, 1 / Math.Sqrt(c)), -factor.Rank * Math.Log(c) / 2);
            core.Transform(workspace.Identity(factor.Rank, Math.Sqrt(c)), mode, factor.Rank * Math.Log(c) / 2);
        }
    }

    private static (MatrixView Forward, MatrixView Back, double LogDet) JointAxes(
        Workspace workspace, MatrixView priorMoment, MatrixView coreMoment, Span<double> products)
    {
        var root = workspace.Matrix(products.Length, products.Length);
        JitteredCholesky.Factor(priorMoment.CopyTo, root, SmallCholesky.Factor);
        var (forward, back) = workspace.JointAxes(root, coreMoment, products);
        return (forward, back, -root.LogDiagonal());
    }

    /// <summary>Turning non-negative components would change their signs, so they are only rescaled.</summary>
    private static (MatrixView Forward, MatrixView Back, double LogDet) OwnAxes(
        Workspace workspace, MatrixView priorMoment, MatrixView coreMoment, Span<double> products)
    {
        MatrixView forward = workspace.Identity(products.Length), back = workspace.Identity(products.Length);
        for (int r = 0; r < products.Length; r++)
        {
            products[r] = priorMoment[r, r] * coreMoment[r, r];
            forward[r, r] = 1 / (back[r, r] = Math.Sqrt(priorMoment[r, r]));
        }

        return (forward, back, forward.LogDiagonal());
    }
}
