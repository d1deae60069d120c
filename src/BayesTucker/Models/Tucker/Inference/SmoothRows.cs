using BayesTucker.Kernels;
using BayesTucker.Solvers;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// One update of a smooth factor. In the basis W, which whitens Λ and diagonalises τS, the columns are independent,
/// and column q has the banded precision Q + e_q diag(c). The cost is therefore linear in the mode's length.
/// </summary>
internal sealed class SmoothRows : IPreconditioned
{
    /// <summary>Empirical: a cap on the steps towards the mean, which the next sweep continues.</summary>
    private const int Steps = 15;

    private const int Width = Roughness.Band + 1;

    private readonly RowSystem _system;
    private readonly MatrixView _basis;
    private readonly double[] _precision;
    private readonly Roughness _roughness;
    private readonly Workspace _workspace;

    /// <summary>Row q holds the factor of column q's precision.</summary>
    private readonly MatrixView _factors;

    public SmoothRows(
        RowSystem system,
        MatrixView basis,
        ReadOnlySpan<double> strengths,
        double[] precision,
        Roughness roughness,
        Workspace workspace)
    {
        (_system, _basis, _precision, _roughness, _workspace) = (system, basis, precision, roughness, workspace);
        var band = workspace.Matrix(system.Coverage.Length, Width);
        roughness.WriteBand(band);
        _factors = workspace.Matrix(strengths.Length, band.Span.Length);
        for (int q = 0; q < strengths.Length; q++)
        {
            BandCholesky.Factor(band.Span, strengths[q], system.Coverage, _factors.Row(q));
        }
    }

    /// <summary>Updates the mean and the rows' spread, and then the roughness penalty.</summary>
    /// <param name="mean">The factor's mean.</param>
    /// <param name="spread">Receives each column's variances in the basis.</param>
    /// <param name="priorSpread">Receives tr(QΣ_q) for each column, under the new penalty.</param>
    /// <param name="step">How far to move the mean.</param>
    /// <returns>Σ log det Σ_q.</returns>
    public double Update(MatrixView mean, MatrixView spread, Span<double> priorSpread, StepControl step)
    {
        var before = _workspace.Copy(mean);
        if (_roughness.Smoothness.Order == 0 && !_system.Equations.IsShared)
        {
            _system.Solve(_workspace, _workspace.Diagonal(_precision), mean);
        }
        else
        {
            ImproveMean(mean, Steps, step.NegligibleGain);
        }

        step.Relax(before.Span, mean.Span);
        MatrixView traces = _workspace.Matrix(_factors.Rows, Width), inverse = _workspace.Matrix(mean.Rows, Width);
        Span<double> total = MeanTraces(mean);
        for (int q = 0; q < _factors.Rows; q++)
        {
            BandCholesky.SelectedInverse(_factors.Row(q), inverse.Span);
            for (int i = 0; i < mean.Rows; i++)
            {
                // Halving the diagonal lets one triangle, doubled, stand for the whole band.
                spread[i, q] = inverse[i, 0];
                inverse[i, 0] /= 2;
            }

            for (int power = 0; power < Width; power++)
            {
                total[power] += traces[q, power] = 2 * Elementwise.Dot(_roughness.Powers[power].Span, inverse.Span);
            }
        }

        _roughness.Choose(total);
        for (int q = 0; q < _factors.Rows; q++)
        {
            priorSpread[q] = _roughness.Trace(traces.Row(q));
        }

        return LogDet();
    }

    /// <summary>Takes a few steps with the mean, and returns the bound, up to a constant, with the best covariance.</summary>
    public double BoundAfter(int steps, MatrixView mean)
    {
        var (x, sums) = ImproveMean(mean, steps, negligibleGain: 0);
        var image = _system.Equations.IsShared ? sums : _workspace.Tensor(x.Shape);
        if (!_system.Equations.IsShared)
        {
            Apply(x, image);
        }

        return Elementwise.Dot(sums.Span, x.Span) + ((LogDet() - Elementwise.Dot(image.Span, x.Span)) / 2);
    }

    /// <summary>Σ log det Σ_q.</summary>
    private double LogDet()
    {
        using var scope = _workspace.Scope();
        var pivots = _workspace.Copy(_factors.Flattened().RowAsMatrix(0, _factors.Span.Length / Width, Width).ColumnRange(0, 1));
        return Elementwise.SumOfLogs(pivots.Span);
    }

    public void Apply(TensorView x, TensorView result)
    {
        using var scope = _workspace.Scope();
        _system.Apply(_workspace, x.AsMatrix(), result.AsMatrix());
        Elementwise.AddScaled(1, TimesPrecision(_roughness.Penalise(_workspace, x.AsMatrix())).Span, result.Span);
    }

    public void Precondition(TensorView x, TensorView result)
    {
        using var scope = _workspace.Scope();
        var columns = _workspace.Multiply(_basis.T, x.AsMatrix().T);
        for (int q = 0; q < columns.Rows; q++)
        {
            BandCholesky.Solve(_factors.Row(q), columns.Row(q));
        }

        _workspace.Backend.Multiply(columns.T, _basis.T, result.AsMatrix());
    }

    /// <summary>Complete data needs no steps, since the preconditioner is exact there.</summary>
    private (TensorView Mean, TensorView Sums) ImproveMean(MatrixView mean, int steps, double negligibleGain)
    {
        TensorView x = mean.AsTensor(_workspace, [mean.Rows, mean.Columns]), sums = _workspace.Tensor(x.Shape);
        _system.WriteSums(sums.AsMatrix());
        if (_system.Equations.IsShared)
        {
            Precondition(sums, x);
        }
        else
        {
            ConjugateGradient.Solve(_workspace, this, x, sums.Span, steps, negligibleGain);
        }

        return (x, sums);
    }

    /// <summary>Σ λᵣ ūᵣᵀLᵖūᵣ for each p, in scratch.</summary>
    private Span<double> MeanTraces(MatrixView mean)
    {
        Span<double> traces = _workspace.Numbers(Width);
        using var scope = _workspace.Scope();
        var weighted = TimesPrecision(_workspace.Copy(mean));
        for (int power = 0; power < Width; power++)
        {
            mean = power == 0 ? mean : Roughness.Laplacian(_workspace, mean);
            traces[power] = Elementwise.Dot(weighted.Span, mean.Span);
        }

        return traces;
    }

    private MatrixView TimesPrecision(MatrixView u)
    {
        for (int i = 0; i < u.Rows; i++)
        {
            Elementwise.Multiply(_precision, u.Row(i));
        }

        return u;
    }
}
