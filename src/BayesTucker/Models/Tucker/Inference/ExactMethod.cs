using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// The paper's completion. With Bₙᵢ = E[uᵢuᵢᵀ] read as a row of R² numbers, every expectation is a Tucker product with
/// the factors Bₙ, summed over the observed entries.
/// </summary>
internal sealed class ExactMethod(
    IObservations data, WeightSums weights, Workspace workspace, int fullCore = ExactMethod.FullCore) : IMethod
{
    /// <summary>A full covariance takes K³ time, a billion operations here. A larger core's has Theorem 2's form.</summary>
    public const int FullCore = 1024;

    /// <summary>Empirical: the steps reuse the sums of one pass over the data, so many of them pay.</summary>
    private const int CoreSteps = 25;

    public void UpdateCore(Posterior q, StepControl step)
    {
        using var scope = workspace.Scope();
        if (q.Core.Mean.Length <= fullCore)
        {
            SolveDirectly(q);
            return;
        }

        q.Core.SetBases(q.Factors);
        q.Core.SetWeights(workspace.Scaled(weights.Project(VarianceFactors(q)), q.Noise.Precision).Span);
        int mode = Enumerable.Range(0, q.Factors.Length).MinBy(n => data.Shape[n] / Math.Pow(q.Factors[n].Rank, 2));
        new ExactCore(this, q, mode, data, workspace).Improve(CoreSteps, step.NegligibleGain);
    }

    public FitError UpdateFactor(Posterior q, int mode, StepControl step)
    {
        using var scope = workspace.Scope();
        var factor = q.Factors[mode];
        var ofMeans = data.RowEquations(mode, q.Core.Mean, q.Means);
        var designs = ExpectedDesigns(q, mode);
        var average = workspace.Multiply(Enumerable.Repeat(1.0 / designs.Rows, designs.Rows).ToArray().AsRow(), designs);
        var system = new RowSystem(
            ofMeans with { Designs = designs }, average.RowAsMatrix(0, factor.Rank, factor.Rank),
            workspace.Zeros(factor.Rank, factor.Rank), data.Coverage[mode], q.Noise.Precision);
        if (factor.Roughness is not null)
        {
            factor.Update(system, step);
        }
        else if (!factor.IsFixed)
        {
            factor.UpdateExactly(system);
        }

        factor.UpdateMoments(data.Coverage[mode]);
        double known = data.Energy - (2 * ofMeans.Overlap(factor.Mean));
        return new FitError(
            Misfit: known + ofMeans.ModelEnergy(factor.Mean),
            Expected: known + Elementwise.Dot(PairFactor(factor).Span, designs.Span));
    }

    private static int[] Doubled(IEnumerable<int> rank) => [.. rank.SelectMany(size => new[] { size, size })];

    private MatrixView PairFactor(Factor factor) => factor.Covariance.SecondMoments(workspace, factor.Mean);

    private MatrixView[] VarianceFactors(Posterior q) =>
        [.. q.Factors.Select((factor, n) => q.Core.Covariance.VarianceFactor(workspace, n, factor.Mean, factor.Covariance))];

    /// <summary>Φᵢ = Σ w ⊗ₖ≠ₙ Bₖ over slice i, as one flattened square matrix per row, in scratch.</summary>
    private MatrixView SliceMoments(Posterior q, int mode)
    {
        var sums = weights.BySlice(mode, Array.ConvertAll(q.Factors, PairFactor));
        int[] pairs = Doubled(q.Rank.Where((_, n) => n != mode));
        for (int i = 0; i < sums.Rows; i++)
        {
            using var scope = workspace.Scope();
            FullCovariance.ToMatrix(workspace, sums.RowRange(i, 1).AsTensor(workspace, pairs)).Span.CopyTo(sums.Row(i));
        }

        return sums;
    }

    /// <summary>G₍ₙ₎ in scratch.</summary>
    private MatrixView Unfold(TensorView core, int mode)
    {
        var unfolding = workspace.Matrix(core.Shape[mode], core.Length / core.Shape[mode]);
        Transposition.Permute(core.Span, [core.Before(mode), core.Shape[mode], core.After(mode)], [1, 0, 2], unfolding.Span);
        return unfolding;
    }

    /// <summary>Σ w E[v vᵀ] over each slice, flattened, in scratch: Ḡ₍ₙ₎ΦᵢḠ₍ₙ₎ᵀ and the part of the core's covariance.</summary>
    private MatrixView ExpectedDesigns(Posterior q, int mode)
    {
        int rank = q.Factors[mode].Rank;
        var designs = workspace.Zeros(data.Shape[mode], rank * rank);
        using var scope = workspace.Scope();
        MatrixView core = Unfold(q.Core.Mean, mode), moments = SliceMoments(q, mode);
        var variances = weights.ByRow(mode, q.Core.Covariance.VarianceCore(workspace), VarianceFactors(q));
        for (int i = 0; i < designs.Rows; i++)
        {
            using var row = workspace.Scope();
            var design = designs.RowAsMatrix(i, rank, rank);
            var moment = moments.RowAsMatrix(i, core.Columns, core.Columns);
            workspace.Backend.Multiply(workspace.Multiply(core, moment), core.T, design);
            q.Core.Covariance.AddCombination(workspace, mode, variances.Row(i), design);
        }

        return designs;
    }

    private void SolveDirectly(Posterior q)
    {
        var sums = workspace.Scaled(data.Project(q.Means), q.Noise.Precision);
        var pairs = weights.Project(Array.ConvertAll(q.Factors, PairFactor));
        var precision = FullCovariance.ToMatrix(workspace, pairs.Reshaped(Doubled(q.Rank)));
        var covariance = workspace.Matrix(sums.Length, sums.Length);
        var prior = q.Core.PriorPrecision(q.Factors);
        Elementwise.Scale(q.Noise.Precision, precision.Span);
        for (int i = 0; i < sums.Length; i++)
        {
            precision[i, i] += prior.Span[i];
        }

        JitteredCholesky.Factor(precision.CopyTo, covariance, workspace.Backend.Cholesky);
        sums.Span.CopyTo(q.Core.Mean.Span);
        SmallCholesky.Solve(covariance, q.Core.Mean.Span);
        double logDet = -2 * covariance.LogDiagonal();
        workspace.Backend.InvertFromCholesky(covariance);
        q.Core.SetCovariance(FullCovariance.FromMatrix(covariance, q.Rank), logDet);
    }

    /// <summary>The design is g ↦ Σᵢ Bₙᵢ g₍ₙ₎ Φᵢ.</summary>
    private sealed class ExactCore(ExactMethod method, Posterior q, int mode, IObservations data, Workspace workspace)
        : CoreSystem(q, workspace)
    {
        private readonly MatrixView _slices = method.SliceMoments(q, mode), _rows = method.PairFactor(q.Factors[mode]);

        protected override void ApplyDesign(TensorView x, bool lessData, TensorView result)
        {
            var core = method.Unfold(x, mode);
            MatrixView sum = Workspace.Zeros(core.Rows, core.Columns), part = Workspace.Matrix(core.Rows, core.Columns);
            for (int i = 0; i < _rows.Rows; i++)
            {
                Workspace.Backend.Multiply(core, _slices.RowAsMatrix(i, core.Columns, core.Columns), part);
                Workspace.Backend.Multiply(_rows.RowAsMatrix(i, core.Rows, core.Rows), part, sum, accumulate: true);
            }

            Transposition.Permute(sum.Span, [core.Rows, x.Before(mode), x.After(mode)], [1, 0, 2], result.Span);
            if (lessData)
            {
                Elementwise.AddScaled(-1, data.Project(Posterior.Means).Span, result.Span);
            }
        }
    }
}
