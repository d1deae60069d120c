using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>What a fit may do in one mode.</summary>
/// <param name="Limit">The highest rank to try.</param>
/// <param name="IsRankFixed">True if the rank must end at the limit.</param>
/// <param name="IsSmooth">True if the factor may learn a roughness penalty.</param>
/// <param name="FixedFactor">The factor, if the caller gave it, with each column divided by its unit.</param>
/// <param name="Units">The unit of each column of a fixed factor.</param>
internal sealed record ModeSettings(int Limit, bool IsRankFixed, bool IsSmooth, MatrixView? FixedFactor, double[]? Units = null);

/// <summary>A caller's options, checked and resolved for one shape.</summary>
/// <param name="Options">The options. What they say of ranks, factors, smoothing and memory is resolved below.</param>
/// <param name="Modes">What the fit may do in each mode.</param>
/// <param name="CoreLimit">The most entries that the core may have, unless the fixed ranks alone need more.</param>
/// <param name="MemoryLimit">The bytes that the fit may use.</param>
internal sealed record FitSettings(TuckerOptions Options, ModeSettings[] Modes, double CoreLimit, double MemoryLimit)
{
    /// <summary>Where to start instead of from the data's spectrum.</summary>
    public StartingPoint? StartingPoint { get; init; }

    /// <summary>True to look in the residuals for assumptions that fail.</summary>
    public bool IsDiagnosed { get; init; }

    /// <summary>False if the diagnosis should not point to the automatic fit.</summary>
    public bool IsAdvised { get; init; } = true;

    /// <summary>
    /// Is shown the rises so far, the core, the factors and their unit before each rise in rank. False ends the search.
    /// </summary>
    public Func<int, TensorView, MatrixView[], double, bool>? MayGrow { get; init; }
}
