using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>A point from which a posterior starts.</summary>
/// <param name="Core">The core, divided by <paramref name="Scale"/>.</param>
/// <param name="Factors">The factors.</param>
/// <param name="NoisePrecision">τ, in the unit of <paramref name="Scale"/>.</param>
/// <param name="Scale">The unit of the starting point, which need not be the data's scale.</param>
internal sealed record StartingPoint(TensorView Core, MatrixView[] Factors, double NoisePrecision, double Scale)
{
    /// <summary>False if the data may have come in another unit since, as it may for a caller's model.</summary>
    public bool IsUnitKnown { get; init; } = true;

    /// <summary>Each mode's λ, by default all ones.</summary>
    public double[][]? Precisions { get; init; }

    /// <summary>β.</summary>
    public double CorePrecision { get; init; } = 1;

    /// <summary>Each mode's roughness penalty, by default none.</summary>
    public Smoothness[]? Smoothness { get; init; }

    /// <summary>The number of sweeps for which τ is held.</summary>
    public int HeldSweeps { get; init; }

    /// <summary>Continues from a finished fit.</summary>
    public static StartingPoint From(Fitted fitted, Workspace workspace) =>
        new(fitted.UnitCore(workspace).Copy(), fitted.Means, fitted.NoisePrecision, fitted.Scale)
        {
            Precisions = Array.ConvertAll(fitted.Modes, mode => mode.Precision),
            CorePrecision = fitted.CorePrecision,
            Smoothness = Array.ConvertAll(fitted.Modes, mode => mode.Smoothness),
        };
}
