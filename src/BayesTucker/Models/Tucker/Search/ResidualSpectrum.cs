using BayesTucker.Classic;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>
/// The leading directions of what a model leaves of the data in one mode, outside the columns that it has already.
/// </summary>
/// <param name="problem">The data.</param>
/// <param name="mode">The mode.</param>
/// <param name="core">The model's core.</param>
/// <param name="factors">The model's factors.</param>
/// <param name="known">Orthonormal columns to stay clear of. There may be none.</param>
internal sealed class ResidualSpectrum(Problem problem, int mode, TensorView core, MatrixView[] factors, MatrixView known)
{
    /// <summary>Empirical: enough for a start, which the sweeps will refine.</summary>
    private const int KrylovSteps = 5;

    /// <summary>Empirical: an eigenvalue stands out if it passes the largest one that random signs give by this factor.</summary>
    private const double NoiseMargin = 1.2;

    /// <summary>Empirical: the missing share up to which the gaps leave the noise nearly white.</summary>
    private const double MostlyObserved = 0.5;

    private readonly Workspace _workspace = problem.Workspace;

    /// <summary>One direction for each of <paramref name="values"/>, which receives the eigenvalues.</summary>
    public MatrixView Directions(double[] values)
    {
        using var scope = _workspace.Scope();
        return Leading(problem.Data.Residual(mode, core, factors), values).Copy();
    }

    /// <summary>
    /// How many of the leading eigenvalues stand out of the noise. Where most cells are missing, the gaps make noise of
    /// uneven size, and only the residual with random signs can tell its edge. Otherwise the law for white noise can
    /// find weaker directions.
    /// </summary>
    public int SignalCount(double[] values)
    {
        using var scope = _workspace.Scope();
        var residual = problem.Data.Residual(mode, core, factors);
        double cells = Shapes.Cells(problem.Data.Shape), missing = 1 - residual.ObservedShare, energy = residual.Energy;
        if (missing <= MostlyObserved)
        {
            double[] whole = Array.ConvertAll(values, value => value + (missing * energy / known.Rows));
            return MarchenkoPastur.SignalCount(whole, energy, known.Rows - known.Columns, cells / known.Rows);
        }

        double edge = NoiseEdge(residual);
        return values.Count(value => value > edge);
    }

    /// <summary>True if the residual has light tails and no direction that stands out.</summary>
    public bool IsPlainNoise()
    {
        using var scope = _workspace.Scope();
        var residual = problem.Data.Residual(mode, core, factors);
        return residual.HasLightTails() && Largest(residual) <= NoiseEdge(residual);
    }

    private double NoiseEdge(IResidual residual) =>
        residual.TryRandomiseSigns() ? NoiseMargin * Largest(residual) : double.PositiveInfinity;

    private double Largest(IResidual residual)
    {
        double[] value = [0];
        Leading(residual, value);
        return value[0];
    }

    private MatrixView Leading(IResidual residual, double[] values) =>
        _workspace.LeadingEigen(known.Rows, values.Length, residual.GramTimes, values, problem.Options.Seed, KrylovSteps, known);
}
