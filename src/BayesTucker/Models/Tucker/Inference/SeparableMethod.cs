using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// The expected error is Σ w (y − x̄)² + Σ w Var x. This keeps the first sum exact, and replaces w in the second by its
/// rank-one fit ρ ⊗cₙ, so that Theorem 2 applies. For complete data the fit is exact, and these are the paper's updates.
/// </summary>
internal sealed class SeparableMethod(IObservations data, Workspace workspace) : IMethod
{
    /// <summary>Empirical: each step is a pass over the data, and beyond this many a whole sweep gains more.</summary>
    private const int CoreSteps = 6;

    /// <summary>The modes whose rows proved too unlike for <see cref="RowIteration"/>. It is not tried there again.</summary>
    private readonly bool[] _isUneven = new bool[data.Shape.Length];

    public void UpdateCore(Posterior q, StepControl step)
    {
        using var scope = workspace.Scope();
        double tau = q.Noise.Precision;
        q.Core.SetWeights(q.Core.Outer(tau * data.Density, q.Core.SetBases(q.Factors)).Span);
        if (q.IsNonNegative)
        {
            new SeparableCore(q, data, workspace).ImproveAboveZero();
            return;
        }

        if (data.IsComplete)
        {
            q.Core.Kronecker.Apply(workspace, data.Project(q.Means), q.Core.Mean);
            Elementwise.Scale(tau, q.Core.Mean.Span);
            return;
        }

        var before = workspace.Scaled(q.Core.Mean, 1);
        new SeparableCore(q, data, workspace).Improve(CoreSteps, step.NegligibleGain);
        step.Relax(before.Span, q.Core.Mean.Span);
    }

    public FitError UpdateFactor(Posterior q, int mode, StepControl step)
    {
        var factor = q.Factors[mode];
        if (SmoothSearch.IsDue(factor))
        {
            using var search = workspace.Scope();
            new SmoothSearch(factor, q.Core, Rows(q, mode).System, workspace).Improve(mode);
        }

        return Iterate(q, mode, step) ?? Solve(q, mode, step);
    }

    /// <summary>Adds Σ w Var x to the misfit.</summary>
    private static FitError Error(double misfit, Factor factor, RowSystem system, MatrixView ofMeans) => new(
        misfit,
        misfit + Elementwise.Dot(factor.SecondMoment.Span, system.Shared.Span)
            - Elementwise.Dot(factor.MeanMoment.Span, ofMeans.Span));

    /// <summary>Updates a factor without its rows' equations. Null, with nothing changed, if they are better.</summary>
    private FitError? Iterate(Posterior q, int mode, StepControl step)
    {
        using var scope = workspace.Scope();
        var factor = q.Factors[mode];
        if (_isUneven[mode] || factor is not { IsFixed: false, IsNonNegative: false, Roughness: null }
            || data.RowProducts(mode, q.Core.Mean, q.Means) is not { } products)
        {
            return null;
        }

        var (system, ofMeans) = Rows(q, mode, default);
        var iteration = new RowIteration(system, products, factor, workspace);
        if (!iteration.TrySolve(step.NegligibleGain))
        {
            _isUneven[mode] = true;
            return null;
        }

        factor.Update(system, step, iteration.Solution);
        factor.UpdateMoments(data.Coverage[mode]);
        return Error(iteration.Misfit(step.Relaxation), factor, system, ofMeans);
    }

    private FitError Solve(Posterior q, int mode, StepControl step)
    {
        using var scope = workspace.Scope();
        var factor = q.Factors[mode];
        var (system, ofMeans) = Rows(q, mode);
        if (!factor.IsFixed)
        {
            factor.Update(system, step);
            factor.UpdateMoments(data.Coverage[mode]);
        }

        // The rows' equations already hold every sum that the error needs, which saves a pass over the data.
        var equations = system.Equations;
        double modelEnergy =
            equations.IsShared ? Elementwise.Dot(factor.MeanMoment.Span, ofMeans.Span) : equations.ModelEnergy(factor.Mean);
        return Error(data.Energy - (2 * equations.Overlap(factor.Mean)) + modelEnergy, factor, system, ofMeans);
    }

    private (RowSystem System, MatrixView OfMeans) Rows(Posterior q, int mode) =>
        Rows(q, mode, data.RowEquations(mode, q.Core.Mean, q.Means));

    private (RowSystem System, MatrixView OfMeans) Rows(Posterior q, int mode, RowEquations equations)
    {
        var (shared, ofMeans, extra) = q.Designs(mode);
        return (new RowSystem(equations, shared, extra, data.Coverage[mode], q.Noise.Precision), ofMeans);
    }

    /// <summary>The design is g ↦ (w∘(g ×ₙ Ūₙ)) ×ₙ Ūₙᵀ + ρ(g ×ₙ Aₙ − g ×ₙ Āₙ).</summary>
    private sealed class SeparableCore(Posterior q, IObservations data, Workspace workspace) : CoreSystem(q, workspace)
    {
        protected override void ApplyDesign(TensorView x, bool lessData, TensorView result)
        {
            data.Backproject(x, Posterior.Means, lessData, result);
            var part = Workspace.Multiply(x, Posterior.SecondMoments);
            Elementwise.AddScaled(-1, Workspace.Multiply(x, Posterior.MeanMoments).Span, part.Span);
            Elementwise.AddScaled(data.Density, part.Span, result.Span);
        }
    }
}
