using System.Numerics.Tensors;
using BayesTucker.Kernels;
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

    /// <summary>Moves the core's mean towards the best one that has no entry below zero, as far as raises the bound.</summary>
    public void ImproveAboveZero()
    {
        using var scope = workspace.Scope();
        TensorView mean = q.Core.Mean, gradient = workspace.Tensor(mean.Shape), image = workspace.Tensor(mean.Shape);
        Apply(mean, lessData: true, gradient);
        var direction = NonNegativeCore.Direction(q.Core, _prior, gradient, workspace);
        Apply(direction, lessData: false, image);
        double length = -Elementwise.Dot(gradient.Span, direction.Span) / Elementwise.Dot(direction.Span, image.Span);
        Elementwise.AddScaled(length > 0 ? Math.Min(length, 1) : 0, direction.Span, mean.Span);
        TensorPrimitives.Max(mean.Span, 0, mean.Span);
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
