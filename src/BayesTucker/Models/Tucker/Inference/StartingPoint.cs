using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// A point from which a posterior starts. One that comes from outside a fit is in units of its own, and the search converts it.
/// </summary>
/// <param name="Core">The core, divided by <see cref="Scale"/>.</param>
/// <param name="Factors">The factors.</param>
/// <param name="NoisePrecision">τ of an entry of weight 1, in the unit of <see cref="Scale"/>.</param>
internal sealed record StartingPoint(TensorView Core, MatrixView[] Factors, double NoisePrecision)
{
    /// <summary>What a 1 in the reconstruction is in the caller's unit.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>False if the data may have come in another unit since, as it may for a caller's model.</summary>
    public bool IsUnitKnown { get; init; } = true;

    /// <summary>Each mode's λ, by default all ones.</summary>
    public double[][]? Precisions { get; init; }

    /// <summary>β.</summary>
    public double CorePrecision { get; init; } = 1;

    /// <summary>Each mode's roughness penalty, by default none.</summary>
    public Smoothness[]? Smoothness { get; init; }

    /// <summary>Each slice's noise precision relative to τ, as an earlier fit learnt it.</summary>
    public double[][]? SlicePrecisions { get; init; }

    /// <summary>The entries' weights as this fit has learnt them so far, by default the problem's first ones.</summary>
    public EntryWeights? Weights { get; init; }

    /// <summary>True if no mean is below zero, and none may go there.</summary>
    public bool IsNonNegative { get; init; }

    /// <summary>The number of sweeps for which τ is held.</summary>
    public int HeldSweeps { get; init; }

    /// <summary>Continues from a finished fit.</summary>
    public static StartingPoint From(Fitted fitted, Workspace workspace) =>
        new(fitted.UnitCore(workspace).Copy(), fitted.Means, fitted.NoisePrecision)
        {
            Scale = fitted.Scale,
            Precisions = Array.ConvertAll(fitted.Modes, mode => mode.Precision),
            CorePrecision = fitted.CorePrecision,
            Smoothness = Array.ConvertAll(fitted.Modes, mode => mode.Smoothness),
            SlicePrecisions = Array.ConvertAll(fitted.Modes, mode => mode.SlicePrecision),
        };

    /// <summary>The same start for data whose numbers are <paramref name="factor"/> times as large.</summary>
    public StartingPoint Times(double factor)
    {
        var core = Core.Copy();
        Elementwise.Scale(factor, core.Span);
        double square = factor * factor;
        return this with { Core = core, NoisePrecision = NoisePrecision / square, CorePrecision = CorePrecision / square };
    }
}
