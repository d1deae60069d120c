using BayesTucker.Constraints;
using BayesTucker.Kernels;
using BayesTucker.Monitoring;
using BayesTucker.Preparing;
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
    FitProgress[] History,
    int Iterations,
    bool Converged,
    bool RankLimitReached,
    bool HasStructure,
    long ObservedCount,
    double ExplainedShare);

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

    /// <summary>The gaps that are too long to fill.</summary>
    public LongGaps? Unfilled { get; init; }

    /// <summary>The observed entries whose weight was zero, with that weight.</summary>
    public SparseTensor? Excluded { get; init; }

    /// <summary>What was done to the data before the fit. All the rest describes the data after it.</summary>
    public Preparation Preparation { get; init; } = Preparation.None;

    /// <summary>What the residuals showed.</summary>
    public Diagnosis Diagnosis { get; init; } = Diagnosis.None;

    /// <summary>What was screened out, and what the monitor knows of the readings.</summary>
    public TrackRecord Record { get; init; } = TrackRecord.None;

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

    /// <summary>The core's mean divided by the scale, in scratch.</summary>
    public TensorView UnitCore(Workspace workspace)
    {
        var core = workspace.Scaled(Core, 1);
        Elementwise.Divide(core.Span, Scale > 0 ? Scale : 1);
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
        return With(mode, part);
    }

    /// <summary>The posterior after each row u of one factor becomes Tu, and the core becomes G ×ₙ S.</summary>
    /// <param name="workspace">Gives the scratch.</param>
    /// <param name="mode">The mode n.</param>
    /// <param name="forward">T.</param>
    /// <param name="back">S.</param>
    /// <param name="precision">The λ of the new components.</param>
    public Fitted Transformed(Workspace workspace, int mode, MatrixView forward, MatrixView back, double[] precision)
    {
        using var scope = workspace.Scope();
        var old = Modes[mode];
        var (rows, covariance) = (old.Covariance.Rows(0, old.Mean.Rows), CoreCovariance.Copy());
        rows.Transform(workspace, forward);
        covariance.Transform(workspace, back, mode);
        var factor = old with { Mean = workspace.Multiply(old.Mean, forward.T).Copy(), Covariance = rows, Precision = precision };
        return With(mode, factor) with { Core = workspace.ModeProduct(Core, back, mode).Copy(), CoreCovariance = covariance };
    }

    /// <summary>The same posterior with one mode replaced.</summary>
    public Fitted With(int mode, FittedMode factor) => this with { Modes = [.. Modes[..mode], factor, .. Modes[(mode + 1)..]] };
}
