using BayesTucker.Kernels;
using BayesTucker.Solvers;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>The precision that the core's mean sees, g ↦ β(⊗λ)∘g + τ Σ w E[v vᵀ] g, preconditioned by its covariance.</summary>
internal abstract class CoreSystem(Posterior q, Workspace workspace) : IPreconditioned
{
    private readonly TensorView _prior = q.Core.PriorPrecision(q.Factors);

    protected Posterior Posterior => q;

    protected Workspace Workspace => workspace;

    public void Apply(TensorView x, TensorView result) => Apply(x, lessData: false, result);

    public void Precondition(TensorView x, TensorView result) => q.Core.Kronecker.Apply(workspace, x, result);

    /// <summary>Moves the core's mean towards its update.</summary>
    public void Improve(int steps, double negligibleGain)
    {
        using var scope = workspace.Scope();
        var residual = workspace.Tensor(q.Core.Mean.Shape);
        Apply(q.Core.Mean, lessData: true, residual);
        Elementwise.Scale(-1, residual.Span);
        ConjugateGradient.Improve(workspace, this, q.Core.Mean, residual, steps, negligibleGain);
    }

    /// <summary>Writes Σ w E[v vᵀ] x, less Σ w y v̄ if <paramref name="lessData"/>.</summary>
    protected abstract void ApplyDesign(TensorView x, bool lessData, TensorView result);

    private void Apply(TensorView x, bool lessData, TensorView result)
    {
        using var scope = workspace.Scope();
        ApplyDesign(x, lessData, result);
        Elementwise.Scale(q.Noise.Precision, result.Span);
        var part = workspace.Scaled(x, 1);
        Elementwise.Multiply(_prior.Span, part.Span);
        Elementwise.AddScaled(1, part.Span, result.Span);
    }
}
