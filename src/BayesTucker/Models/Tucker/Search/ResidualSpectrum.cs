using BayesTucker.Classic;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>
/// The leading directions of what a model leaves of the data in one mode, outside the columns that it has already.
/// The residual lies in scratch until this is disposed of.
/// </summary>
internal sealed class ResidualSpectrum : IDisposable
{
    /// <summary>Empirical: enough for a start, which the sweeps will refine.</summary>
    private const int KrylovSteps = 5;

    /// <summary>Empirical: an eigenvalue stands out if it passes the largest one that random signs give by this factor.</summary>
    private const double NoiseMargin = 1.2;

    /// <summary>Empirical: the missing share up to which the gaps leave the noise nearly white.</summary>
    private const double MostlyObserved = 0.5;

    private readonly Problem _problem;
    private readonly Workspace.Frame _scope;
    private readonly IResidual _residual;
    private readonly MatrixView _known;
    private double? _noiseEdge;

    /// <param name="problem">The data.</param>
    /// <param name="mode">The mode.</param>
    /// <param name="core">The model's core.</param>
    /// <param name="factors">The model's factors.</param>
    /// <param name="known">Orthonormal columns to stay clear of. There may be none.</param>
    public ResidualSpectrum(Problem problem, int mode, TensorView core, MatrixView[] factors, MatrixView known)
    {
        (_problem, _known, _scope) = (problem, known, problem.Workspace.Scope());
        _residual = problem.Data.Residual(mode, core, factors);
    }

    private double NoiseEdge => _noiseEdge ??=
        _residual.RandomisedGramTimes is { } gramTimes ? NoiseMargin * Largest(gramTimes) : double.PositiveInfinity;

    /// <summary>One direction for each of <paramref name="values"/>, which receives the eigenvalues.</summary>
    public MatrixView Directions(double[] values)
    {
        using var scope = _problem.Workspace.Scope();
        return Leading(_residual.GramTimes, values).Copy();
    }

    /// <summary>
    /// How many of the leading eigenvalues stand out of the noise. Where most cells are missing, the gaps make noise of
    /// uneven size, and only the residual with random signs can tell its edge. Otherwise the law for white noise can
    /// find weaker directions.
    /// </summary>
    public int SignalCount(double[] values)
    {
        double cells = Shapes.Cells(_problem.Data.Shape), missing = 1 - _residual.ObservedShare, energy = _residual.Energy;
        if (missing <= MostlyObserved)
        {
            double[] whole = Array.ConvertAll(values, value => value + (missing * energy / _known.Rows));
            return MarchenkoPastur.SignalCount(whole, energy, _known.Rows - _known.Columns, cells / _known.Rows);
        }

        double edge = NoiseEdge;
        return values.Count(value => value > edge);
    }

    /// <summary>True if the residual has light tails and no direction that stands out.</summary>
    public bool IsPlainNoise() => _residual.HasLightTails() && Largest(_residual.GramTimes) <= NoiseEdge;

    public void Dispose() => _scope.Dispose();

    private double Largest(Action<MatrixView, MatrixView> gramTimes)
    {
        using var scope = _problem.Workspace.Scope();
        double[] value = [0];
        Leading(gramTimes, value);
        return value[0];
    }

    private MatrixView Leading(Action<MatrixView, MatrixView> gramTimes, double[] values) =>
        _problem.Workspace.LeadingEigen(
            _known.Rows, values.Length, gramTimes, values, _problem.Options.Seed, KrylovSteps, _known);
}
