using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Posteriors;
using BayesTucker.Solvers;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// The expected error is Σ w (y − x̄)² + Σ w Var x. This keeps the first sum exact, and replaces w in the second by its
/// rank-one fit ρ ⊗cₙ, so that Theorem 2 applies. For complete data the fit is exact, and these are the paper's updates.
/// </summary>
internal sealed class SeparableMethod(IObservations data, Workspace workspace) : IMethod
{
    private const int CoreSteps = 6;

    public void UpdateCore(Posterior q, StepControl step)
    {
        using var scope = workspace.Scope();
        double tau = q.Noise.Precision;
        var (covariance, eigenvalues) = q.Core.SetBases(q.Factors);
        q.Core.SetWeights(q.Core.Outer(tau * data.Density, eigenvalues).Span);
        if (data is ICompleteObservations complete)
        {
            covariance.Apply(workspace, complete.Project(q.Means), q.Core.Mean);
            Elementwise.Scale(tau, q.Core.Mean.Span);
            return;
        }

        var system = new CoreSystem(q, (EntryObservations)data, covariance, workspace);
        var before = workspace.Scaled(q.Core.Mean, 1);
        var residual = workspace.Tensor(q.Core.Mean.Shape);
        system.Apply(q.Core.Mean, lessData: true, residual);
        Elementwise.Scale(-1, residual.Span);
        ConjugateGradient.Improve(workspace, system, q.Core.Mean, residual, CoreSteps, step.NegligibleGain);
        step.Relax(before.Span, q.Core.Mean.Span);
    }

    public FitError UpdateFactor(Posterior q, int mode, StepControl step)
    {
        using var scope = workspace.Scope();
        var factor = q.Factors[mode];
        SmoothSearch.Improve(q, data, mode, workspace);
        var equations = data.RowEquations(mode, q.Core.Mean, q.Means);
        var (shared, ofMeans, extra) = q.Designs(mode);
        if (!factor.IsFixed)
        {
            factor.Update(new RowSystem(equations, shared, extra, data.Coverage[mode], q.Noise.Precision), step);
            factor.UpdateMoments(data.Coverage[mode]);
        }

        // The rows' equations already hold every sum that the error needs, which saves a pass over the data.
        double separable = Elementwise.Dot(factor.MeanMoment.Span, ofMeans.Span);
        double modelEnergy = equations.IsShared ? separable : equations.ModelEnergy(factor.Mean);
        double misfit = data.Energy - (2 * equations.Overlap(factor.Mean)) + modelEnergy;
        return new FitError(misfit, misfit + Elementwise.Dot(factor.SecondMoment.Span, shared.Span) - separable);
    }

    /// <summary>g ↦ β(⊗λ)∘g + τ[(w∘(g ×ₙ Ūₙ)) ×ₙ Ūₙᵀ + ρ(g ×ₙ Aₙ − g ×ₙ Āₙ)].</summary>
    private sealed class CoreSystem(Posterior q, EntryObservations data, KroneckerCovariance covariance, Workspace workspace)
        : IPreconditioned
    {
        private readonly TensorView _prior = q.Core.PriorPrecision(q.Factors);
        private readonly MatrixView[] _means = q.Means, _second = q.SecondMoments, _ofMeans = q.MeanMoments;

        public void Apply(TensorView x, TensorView result) => Apply(x, lessData: false, result);

        public void Apply(TensorView x, bool lessData, TensorView result)
        {
            using var scope = workspace.Scope();
            data.Backproject(x, _means, lessData, result);
            var part = workspace.Multiply(x, _second);
            Elementwise.AddScaled(-1, workspace.Multiply(x, _ofMeans).Span, part.Span);
            Elementwise.AddScaled(data.Density, part.Span, result.Span);
            Elementwise.Scale(q.Noise.Precision, result.Span);
            x.Span.CopyTo(part.Span);
            Elementwise.Multiply(_prior.Span, part.Span);
            Elementwise.AddScaled(1, part.Span, result.Span);
        }

        public void Precondition(TensorView x, TensorView result) => covariance.Apply(workspace, x, result);
    }
}
