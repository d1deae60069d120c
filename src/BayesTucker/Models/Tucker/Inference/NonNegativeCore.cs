using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// The core's Newton step under the bound G ≥ 0, by the alternating direction method of multipliers. Its penalty is a multiple of
/// the prior's precision, so Theorem 2's bases solve each of its linear systems, and it never looks at the data.
/// </summary>
internal static class NonNegativeCore
{
    /// <summary>The step is taken anew in every sweep, so it need only be near its end.</summary>
    private const int Steps = 40;

    /// <summary>The step from the core's mean to a point with no entry below zero, in scratch.</summary>
    /// <param name="core">The core, whose covariance stands for the inverse of the Hessian.</param>
    /// <param name="prior">The prior's precision of each entry.</param>
    /// <param name="gradient">That of minus the bound, at the mean.</param>
    /// <param name="workspace">The fit's workspace.</param>
    public static TensorView Direction(Core core, TensorView prior, TensorView gradient, Workspace workspace)
    {
        TensorView mean = core.Mean, step = workspace.Scaled(mean, 0), dual = workspace.Scaled(mean, 0);
        TensorView pull = workspace.Tensor(mean.Shape), free = workspace.Tensor(mean.Shape),
            weights = workspace.Scaled(core.Kronecker.Weights, 1);

        // The method converges fastest with a penalty near the geometric mean of the Hessian's eigenvalues.
        double penalty = Math.Exp(-Elementwise.SumOfLogs(weights.Span) / weights.Length);
        var stiffness = workspace.Scaled(prior, penalty / core.Precision);
        Span<double> g = gradient.Span, k = stiffness.Span, z = step.Span, u = dual.Span, x = free.Span,
            m = mean.Span, b = pull.Span;
        for (int i = 0; i < m.Length; i++)
        {
            weights.Span[i] /= 1 + (penalty * weights.Span[i]);
            u[i] = m[i] > 0 ? 0 : -Math.Max(g[i], 0) / k[i];
        }

        var inverse = new KroneckerCovariance(core.Kronecker.Bases, weights);
        for (int round = 0; round < Steps; round++)
        {
            for (int i = 0; i < m.Length; i++)
            {
                b[i] = (k[i] * (z[i] - u[i])) - g[i];
            }

            inverse.Apply(workspace, pull, free);
            for (int i = 0; i < m.Length; i++)
            {
                z[i] = Math.Max(x[i] + u[i], -m[i]);
                u[i] += x[i] - z[i];
            }
        }

        return step;
    }
}
