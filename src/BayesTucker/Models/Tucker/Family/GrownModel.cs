using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Preparing;
using BayesTucker.Training;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.TuckerTrials;

/// <summary>Carries a Tucker model over to data that has grown.</summary>
internal static class GrownModel
{
    /// <summary>Why the model is no start for the grown data, or null if it is one.</summary>
    public static string? ObstacleTo(this IndexMap moved, TuckerModel model) =>
        model.Options.UncompressedModes?.Any(moved.HasChanged) == true
            ? "An uncompressed mode has changed, and with it the core."
            : null;

    /// <summary>The factors that the caller had fixed, which a model's options do not keep.</summary>
    public static Matrix<double>?[]? FixedFactors(this IndexMap moved, TuckerModel model)
    {
        bool IsGiven(int n) => model.Fitted.Modes[n].IsFixed && model.Options.UncompressedModes?.Contains(n) != true;
        int[] given = [.. Enumerable.Range(0, moved.Shape.Length).Where(IsGiven)];
        return given is [] ? null
            : Array.FindIndex(given, moved.HasChanged) is >= 0 and int k
                ? throw new ArgumentException(
                    $"Mode {given[k]} has a fixed factor, which has no rows for other indices. Fit afresh.")
            : [.. model.Factors.Select((factor, n) => IsGiven(n) ? factor : null)];
    }

    /// <summary>A start of the new shape, with a row of zeros for each new index.</summary>
    public static TuckerModel Widened(this IndexMap moved, TuckerModel model) => new(
        model.Fitted with
        {
            Modes = [.. model.Fitted.Modes.Select((old, n) => Widened(old, moved.Shape[n], moved.Places[n]))],
            Excluded = null,
            Preparation = Preparation.None,
            Diagnosis = Diagnosis.None,
        },
        model.Options);

    private static FittedMode Widened(FittedMode old, int size, int[] places)
    {
        var mean = new MatrixView(size, old.Mean.Columns);
        double[] precisions = [.. Enumerable.Repeat(1 / Fitted.MeanVariance(old), size)];
        foreach (var (i, place) in places.Index())
        {
            old.Mean.Row(i).CopyTo(mean.Row(place));
            precisions[place] = old.SlicePrecision[i];
        }

        return old with { Mean = mean, Covariance = SharedBasisCovariance.Zero(size, mean.Columns), SlicePrecision = precisions };
    }
}
