using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>The posterior of one mode when a fit has ended.</summary>
/// <param name="Mean">The factor's mean.</param>
/// <param name="Covariance">The covariances of its rows.</param>
/// <param name="Precision">λ, one per component.</param>
/// <param name="SlicePrecision">Each index's noise precision, relative to τ.</param>
/// <param name="Smoothness">The learnt roughness penalty.</param>
/// <param name="IsFixed">True if the caller gave the factor.</param>
internal sealed record FittedMode(
    MatrixView Mean, RowCovariance Covariance, double[] Precision, double[] SlicePrecision, Smoothness Smoothness, bool IsFixed);

/// <summary>How a fit went.</summary>
/// <param name="History">The sweeps that led to the result, without those of rejected trials.</param>
/// <param name="Iterations">The number of all sweeps.</param>
/// <param name="Converged">True if the tolerance was met.</param>
/// <param name="RankLimitReached">True if a mode kept every component that a limit allowed.</param>
/// <param name="HasStructure">False if the data looks like noise alone, in which case the core is zero.</param>
/// <param name="ObservedCount">The number of observed entries.</param>
/// <param name="ExplainedShare">One less the misfit's share of the data's sum of squares.</param>
internal sealed record FitSummary(
    FitProgress[] History, int Iterations, bool Converged, bool RankLimitReached, bool HasStructure, long ObservedCount, double ExplainedShare);

/// <summary>The whole posterior when a fit has ended. Nothing in it changes again.</summary>
/// <param name="Core">The core's mean, in the data's unit.</param>
/// <param name="CoreCovariance">The covariance of the core divided by <paramref name="Scale"/>.</param>
/// <param name="Modes">The factors.</param>
/// <param name="Scale">The data's root mean square, which is the unit of every precision and covariance.</param>
/// <param name="NoisePrecision">τ.</param>
/// <param name="CorePrecision">β.</param>
/// <param name="NoiseInflation">The noise variance times τ: 1 for Gaussian noise, and more with heavy tails.</param>
/// <param name="Summary">How the fit went.</param>
internal sealed record Fitted(
    TensorView Core, CoreCovariance CoreCovariance, FittedMode[] Modes, double Scale,
    double NoisePrecision, double CorePrecision, double NoiseInflation, FitSummary Summary)
{
    /// <summary>The levels that no measurement passes.</summary>
    public Saturation Saturation { get; init; }

    public int[] Shape => Array.ConvertAll(Modes, mode => mode.Mean.Rows);

    public MatrixView[] Means => Array.ConvertAll(Modes, mode => mode.Mean);

    /// <summary>The root mean square of the noise level over all cells, in the data's unit.</summary>
    public double NoiseStd => Scale * Math.Sqrt(UnitNoiseVariance);

    /// <summary>The square of that, in the unit of the scale.</summary>
    public double UnitNoiseVariance => Modes.Aggregate(1 / NoisePrecision, (product, mode) => product * MeanVariance(mode));

    /// <summary>The degrees of freedom ν of the noise, whose inflation is ν/(ν − 2). Infinite for Gaussian noise.</summary>
    public double NoiseFreedom => NoiseInflation > 1 ? 2 * NoiseInflation / (NoiseInflation - 1) : double.PositiveInfinity;

    /// <summary>The mean of a mode's slice variances.</summary>
    public static double MeanVariance(FittedMode mode) => mode.SlicePrecision.Average(precision => 1 / precision);

    /// <summary>Keeps predictions of measurements within the saturation, and leaves those of the signal alone.</summary>
    public void Limit(Span<double> values, Uncertainty kind) => (kind == Uncertainty.Observation ? Saturation : default).Limit(values);

    /// <summary>The core's mean divided by the scale, in scratch.</summary>
    public TensorView UnitCore(Workspace workspace)
    {
        var core = workspace.Tensor(Core.Shape);
        System.Numerics.Tensors.TensorPrimitives.Divide(Core.Span, Scale > 0 ? Scale : 1, core.Span);
        return core;
    }

    /// <summary>The posterior of a range of slices of a mode.</summary>
    public Fitted Slab(int start, int count, int mode = 0)
    {
        var part = Modes[mode] with
        {
            Mean = Modes[mode].Mean.RowRange(start, count),
            Covariance = Modes[mode].Covariance.Rows(start, count),
            SlicePrecision = Modes[mode].SlicePrecision[start..(start + count)],
        };
        return this with { Modes = [.. Modes[..mode], part, .. Modes[(mode + 1)..]] };
    }
}
