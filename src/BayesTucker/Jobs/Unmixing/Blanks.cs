using System.Numerics.Tensors;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>Takes the solvent's own signal out of the samples.</summary>
internal static class Blanks
{
    /// <summary>One sample's worth of values: the mean of the blanks that have each entry.</summary>
    public static double[]? Average(DenseTensor? blanks, int[] sample)
    {
        if (blanks is null)
        {
            return null;
        }

        if (!blanks.Shape.SequenceEqual(sample) && !blanks.Shape.Skip(1).SequenceEqual(sample))
        {
            throw new ArgumentException(
                $"The blank has the shape {Shapes.Describe(blanks.View.Shape)}, but a sample has {Shapes.Describe(sample)}. "
                + "Measure it on the samples' grid.");
        }

        if (Array.FindIndex(blanks.Storage, double.IsInfinity) is >= 0 and int bad)
        {
            throw new ArgumentException(
                $"The blank is infinite at {Shapes.Place(Shapes.IndexAt(bad, blanks.View.Shape))}. Replace that value with NaN.");
        }

        int cells = Shapes.Length(sample);
        double MeanAt(int cell) => Enumerable.Range(0, blanks.Length / cells).Select(i => blanks.Storage[(i * cells) + cell])
            .Where(value => !double.IsNaN(value)).DefaultIfEmpty(double.NaN).Average();
        return [.. Enumerable.Range(0, cells).Select(MeanAt)];
    }

    public static DenseTensor Subtract(DenseTensor samples, double[]? blank)
    {
        if (blank is null)
        {
            return samples;
        }

        var result = TensorAlgebra.Uninitialised([.. samples.Shape]);
        for (int start = 0; start < samples.Length; start += blank.Length)
        {
            TensorPrimitives.Subtract(samples.Values.Slice(start, blank.Length), blank, result.Storage.AsSpan(start));
        }

        return result;
    }
}
