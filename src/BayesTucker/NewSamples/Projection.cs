using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

/// <summary>What a model makes of slices that it has not seen. It is immutable.</summary>
public sealed class Projection
{
    internal Projection(TuckerModel model, int mode, double[] novelty, double[] distance) =>
        (Model, Mode, Novelty, ScoreDistance) = (model, mode, Array.AsReadOnly(novelty), Array.AsReadOnly(distance));

    /// <summary>
    /// The model with the new slices in place of the fitted ones. It fills them, gives their error bars, noise levels and
    /// outliers, and draws them. Its history and lower bound remain those of the fit.
    /// </summary>
    public TuckerModel Model { get; }

    /// <summary>The mode that the slices are new in.</summary>
    public int Mode { get; }

    /// <summary>A row for each new slice, comparable with the rows of the fitted factor.</summary>
    public Matrix<double> Scores => Model.Factors[Mode];

    /// <summary>The standard deviation of each score. <see cref="TuckerModel.FactorCovariance"/> has the covariances.</summary>
    public Matrix<double> ScoreStd => Model.FactorStd(Mode);

    /// <summary>
    /// How far each slice lies from what the model expects, per observed entry and in units of a typical slice's noise.
    /// It is near 1 for a slice like the fitted ones, larger for one that holds something new, and NaN for an empty one.
    /// </summary>
    public IReadOnlyList<double> Novelty { get; }

    /// <summary>
    /// The size of each slice's scores, in units of the fitted slices' scores. It is near 1 for a usual slice, and large for one
    /// that has the known components in unusual amounts.
    /// </summary>
    public IReadOnlyList<double> ScoreDistance { get; }
}
