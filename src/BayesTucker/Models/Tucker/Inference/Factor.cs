using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>q(U) of one mode. Column r has the prior precision λᵣQ, where Q is the identity unless the mode is smooth.</summary>
internal sealed class Factor(MatrixView mean, double[] precision, Roughness? roughness, bool isFixed, Workspace workspace)
{
    /// <summary>
    /// A component that stands out of the noise has at least √I of its I observed rows determined by the data, or one if it is
    /// smooth. It is dead at an empirical tenth or twentieth of that, and never while over a hundredth of them are determined.
    /// </summary>
    private const double DeadPerRoot = 0.1, DeadIfSmooth = 0.05, DeadPerRow = 0.01;

    /// <summary>The covariance's part of <see cref="PriorMoment"/>.</summary>
    private MatrixView _priorSpread = new(mean.Columns, mean.Columns);

    private int _observedRows;

    public MatrixView Mean { get; private set; } = mean;

    public RowCovariance Covariance { get; private set; } = SharedBasisCovariance.Zero(mean.Rows, mean.Columns);

    /// <summary>E[λ].</summary>
    public double[] Precision { get; private set; } = precision;

    public Roughness? Roughness => roughness;

    public Smoothness Smoothness => roughness?.Smoothness ?? default;

    /// <summary>True if the caller gave the factor, which then has no prior and no uncertainty.</summary>
    public bool IsFixed => isFixed;

    /// <summary>True if the mean is kept at or above zero.</summary>
    public bool IsNonNegative { get; init; }

    public int Rank => Mean.Columns;

    /// <summary>Ā = Σ cᵢ ūᵢūᵢᵀ, as of the last <see cref="UpdateMoments"/>.</summary>
    public MatrixView MeanMoment { get; private set; }

    /// <summary>A = Σ cᵢ E[uᵢuᵢᵀ], as of the last <see cref="UpdateMoments"/>.</summary>
    public MatrixView SecondMoment { get; private set; }

    /// <summary>E[UᵀQU].</summary>
    public MatrixView PriorMoment { get; private set; } = new(mean.Columns, mean.Columns);

    /// <summary>The log determinant of the covariance of all of U.</summary>
    public double LogDet { get; private set; }

    /// <summary>The terms of the bound that belong to U, without those in log λ.</summary>
    public double Bound
    {
        get
        {
            double terms = LogDet + ((double)Mean.Rows * Rank);
            for (int r = 0; r < Rank; r++)
            {
                terms -= Precision[r] * PriorMoment[r, r];
            }

            return isFixed ? 0 : terms / 2;
        }
    }

    /// <summary>A component is dead below this <see cref="MeanShare"/>.</summary>
    public double DeadShare =>
        Math.Min(DeadPerRow * _observedRows, roughness is null ? DeadPerRoot * Math.Sqrt(_observedRows) : DeadIfSmooth)
        / Mean.Rows;

    public bool IsAlive(int component) => isFixed || MeanShare(component) > DeadShare;

    /// <summary>The mean's share of a component's second moment: about the share of its rows that the data determines.</summary>
    public double MeanShare(int component) => 1 - (_priorSpread[component, component] / PriorMoment[component, component]);

    public void UpdateMoments(double[] coverage)
    {
        using var scope = workspace.Scope();
        _observedRows = coverage.Length - coverage.AsSpan().Count(0.0);
        MeanMoment = MeanMoment.Resized(Rank, Rank);
        MeanMoment.Span.Clear();
        workspace.AddCongruence(Mean.T, coverage, MeanMoment);
        SecondMoment = SecondMoment.Overwritten(MeanMoment);
        Covariance.AddSum(workspace, coverage, SecondMoment);
    }

    /// <summary>The update in which the rows' covariances (Λ + τcᵢS)⁻¹ share one eigenproblem.</summary>
    /// <param name="system">What the data says.</param>
    /// <param name="step">How far to move the mean.</param>
    /// <param name="solution">The means of independent rows, if they are known already. No equations are then read.</param>
    public void Update(RowSystem system, StepControl step, MatrixView? solution = null)
    {
        using var scope = workspace.Scope();
        var rows = Covariance as SharedBasisCovariance ?? SharedBasisCovariance.Zero(Mean.Rows, Rank);
        Span<double> strengths = workspace.Numbers(Rank), priorSpread = workspace.Numbers(Rank);
        rows.Reset(workspace.WhitenedEigen(system.Shared, Precision, strengths));
        Elementwise.Scale(system.NoisePrecision, strengths);
        Covariance = rows;
        LogDet = roughness is null
            ? UpdateIndependentRows(system, rows, strengths, priorSpread, step, solution)
            : new SmoothRows(system, rows.Basis, strengths, Precision, roughness, workspace)
                .Update(Mean, rows.Coefficients, priorSpread, step);
        LogDet -= Mean.Rows * Elementwise.SumOfLogs(Precision);
        _priorSpread.Span.Clear();
        rows.AddCombination(workspace, priorSpread, _priorSpread);
        UpdatePriorMoment();
    }

    /// <summary>The paper's update, in which each row has a covariance of its own.</summary>
    public void UpdateExactly(RowSystem system)
    {
        using var scope = workspace.Scope();
        Covariance = Covariance as PerRowCovariance ?? new PerRowCovariance(new MatrixView(Mean.Rows, Rank * Rank));
        LogDet = system.Solve(workspace, workspace.Diagonal(Precision), Mean, Covariance.Coefficients);
        _priorSpread.Span.Clear();
        Covariance.AddSum(workspace, Elementwise.Ones(Mean.Rows), _priorSpread);
        UpdatePriorMoment();
    }

    /// <summary>Replaces each row u by Tu.</summary>
    public void Transform(MatrixView t, double logDet)
    {
        using var scope = workspace.Scope();
        LogDet += 2 * logDet * Mean.Rows;
        Mean = Mean.Overwritten(workspace.Multiply(Mean, t.T));
        Covariance.Transform(workspace, t);
        _priorSpread = _priorSpread.Overwritten(workspace.Multiply(workspace.Multiply(t, _priorSpread), t.T));
        PriorMoment = PriorMoment.Overwritten(workspace.Multiply(workspace.Multiply(t, PriorMoment), t.T));
    }

    /// <summary>Drops every component but the given ones.</summary>
    public void Keep(int[] components)
    {
        using var scope = workspace.Scope();
        Transform(workspace.Selection(components, Rank), 0);
        Precision = Array.ConvertAll(components, r => Precision[r]);
    }

    private double UpdateIndependentRows(
        RowSystem system, SharedBasisCovariance rows, ReadOnlySpan<double> strengths, Span<double> priorSpread, StepControl step,
        MatrixView? solution)
    {
        var before = workspace.Copy(Mean);
        priorSpread.Clear();
        for (int i = 0; i < Mean.Rows; i++)
        {
            var spread = rows.Coefficients.Row(i);
            for (int q = 0; q < spread.Length; q++)
            {
                priorSpread[q] += spread[q] = 1 / (1 + (system.Coverage[i] * strengths[q]));
            }
        }

        if (solution is { } known)
        {
            known.CopyTo(Mean);
        }
        else if (IsNonNegative)
        {
            system.SolveAboveZero(workspace, workspace.Diagonal(Precision), Mean);
        }
        else if (system.Equations.IsShared)
        {
            var projected = workspace.Multiply(system.Equations.Sums, rows.Basis);
            Elementwise.Multiply(rows.Coefficients.Span, projected.Span);
            Elementwise.Scale(system.NoisePrecision, projected.Span);
            workspace.Backend.Multiply(projected, rows.Basis.T, Mean);
        }
        else
        {
            system.Solve(workspace, workspace.Diagonal(Precision), Mean);
        }

        (IsNonNegative ? step with { Relaxation = 1 } : step).Relax(before.Span, Mean.Span);
        return Elementwise.SumOfLogs(rows.Coefficients.Span);
    }

    private void UpdatePriorMoment()
    {
        _priorSpread.CopyTo(PriorMoment);
        workspace.Backend.Multiply(Mean.T, roughness?.Penalise(workspace, Mean) ?? Mean, PriorMoment, accumulate: true);
        PriorMoment.Symmetrise();
    }
}
