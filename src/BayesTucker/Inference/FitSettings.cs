using BayesTucker.Distributions;
using BayesTucker.Kernels;

namespace BayesTucker.Inference;

/// <summary>What a fit may do in one mode.</summary>
/// <param name="Limit">The highest rank to try.</param>
/// <param name="IsRankFixed">True if the rank must end at the limit.</param>
/// <param name="IsSmooth">True if the factor may learn a roughness penalty.</param>
/// <param name="FixedFactor">The factor, if the caller gave it, with each column divided by its unit.</param>
/// <param name="Units">The unit of each column of a fixed factor.</param>
internal sealed record ModeSettings(int Limit, bool IsRankFixed, bool IsSmooth, MatrixView? FixedFactor, double[]? Units = null);

/// <summary>A caller's options, checked and resolved for one shape.</summary>
internal sealed record FitSettings
{
    public required ModeSettings[] Modes { get; init; }

    /// <summary>The most entries that the core may have, unless the fixed ranks alone need more.</summary>
    public required double CoreLimit { get; init; }

    public required SparsityPrior Prior { get; init; }

    public required LaplaceEstimate LaplaceEstimate { get; init; }

    public required CompletionMethod Method { get; init; }

    public required FactorStart Start { get; init; }

    public required NoiseModel Noise { get; init; }

    public required Gamma NoiseHyperprior { get; init; }

    public required Gamma CoreHyperprior { get; init; }

    public required Gamma SparsityHyperprior { get; init; }

    public required double? Tolerance { get; init; }

    public required int MaxIterations { get; init; }

    public required int Seed { get; init; }

    /// <summary>The bytes that the fit may use.</summary>
    public required double MemoryLimit { get; init; }

    /// <summary>Where to start instead of from the data's spectrum.</summary>
    public StartingPoint? StartingPoint { get; init; }
}
