using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>Refuses data and options that have no pure components to give.</summary>
internal static class UnmixCheck
{
    // Room for scatter and other signal that is not trilinear.
    private const int SpareRank = 8;

    public static void Check(this UnmixOptions options, int[] shape)
    {
        ArgumentNullException.ThrowIfNull(options.Fit);
        string? problem =
            shape.Count(size => size > 1) < 3
                ? (shape is [1, _, _, ..] ? "A single sample" : $"A {Shapes.Describe(shape)} array")
                    + " does not determine pure components, because many sets of spectra fit a matrix equally well. "
                    + "Give several samples with two modes each, such as sample × emission × excitation."
            : options.Components is < 1 or > CountSearch.MostComponents
                ? $"{UnmixWarnings.CountOption} is {options.Components}. It must be from 1 to {CountSearch.MostComponents}."
            : options.Fit.Prepares
                ? "Centring, standardising or a transform would spoil the sum of components that is sought. Leave it out."
            : options.Fit is not { Auto: false, Blocks: null }
                ? "Pure components are sought in the core of one Tucker model, which an automatic fit or blocks do not give."
            : options.Fit is not { Bounds: null, Angles: null, MaxGap: null }
                ? "Bounds, angles and a longest gap apply to fills, and unmixing makes none. Leave them out."
            : options.Fit.FixedFactors?.Any(factor => factor is not null) == true
                ? "A fixed factor holds a subspace, which pure components need not keep to. "
                    + "To keep known spectra, measure the samples against a saved unmixing."
            : null;
        if (problem is not null)
        {
            throw new ArgumentException(problem);
        }
    }

    /// <summary>The options of the Tucker fit, which need not spend time on directions that no component can use.</summary>
    public static TuckerOptions Denoising(this UnmixOptions options) =>
        options.Fit is { MaxRank: null, Rank: null, UncompressedModes: null, WarmStart: null }
            ? options.Fit with { MaxRank = [CountSearch.MostComponents + SpareRank] }
            : options.Fit;

    public static void RefuseNoise(TuckerModel model)
    {
        if (!model.HasStructure)
        {
            throw new ArgumentException("The data looks like noise alone, so it has no pure components.");
        }
    }

    /// <summary>Noise about a signal that is never negative leaves less than half of the squares below zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void RefuseNegative(DenseTensor data, double unit)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(data.Values);
        var (above, below) = (Vector<double>.Zero, Vector<double>.Zero);
        for (int i = 0; i <= vectors.Length; i++)
        {
            var x = (i < vectors.Length ? vectors[i] : Padded(data.Values[(i * Vector<double>.Count)..])) * (1 / unit);
            above += Vector.GreaterThan(x, Vector<double>.Zero).As<long, double>() & (x * x);
            below += Vector.LessThan(x, Vector<double>.Zero).As<long, double>() & (x * x);
        }

        if (Vector.Sum(below) / Vector.Sum(above + below) is > 0.5 and double share)
        {
            throw new ArgumentException(string.Create(
                CultureInfo.InvariantCulture,
                $"The data is mostly negative ({100 * share:0}% of its sum of squares), but spectra and amounts are not. "
                + $"Check the blank and the sign, or give {UnmixWarnings.SignedOption}."));
        }
    }

    private static Vector<double> Padded(ReadOnlySpan<double> rest)
    {
        Span<double> lanes = stackalloc double[Vector<double>.Count];
        rest.CopyTo(lanes);
        return new Vector<double>(lanes);
    }
}
