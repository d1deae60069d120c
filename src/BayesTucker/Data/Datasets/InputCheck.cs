using System.Globalization;
using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

/// <summary>Checks a caller's values and weights, and names the place of a bad one.</summary>
internal static class InputCheck
{
    /// <summary>The noise precision is divided by the weights' size, and must stay in range.</summary>
    private const double LargestWeight = 1e200;

    public static void RefuseInfinity(ReadOnlySpan<double> values, Func<int, int[]> indexOf)
    {
        for (int e = 0; e < values.Length; e++)
        {
            if (double.IsInfinity(values[e]))
            {
                throw new ArgumentException(
                    $"The entry at {Shapes.Place(indexOf(e))} is infinite. Replace it with NaN to treat it as missing.");
            }
        }
    }

    public static void RefuseEmpty(long observed, int[] shape)
    {
        if (observed == 0)
        {
            throw new ArgumentException(
                $"No entry of the {Shapes.Describe(shape)} tensor is observed. "
                + "Check the mask, the weights and the missing value.");
        }
    }

    /// <summary>Refuses a shape whose cells are too many to count, when all of them are observed.</summary>
    public static void RefuseUncountable(int[] shape)
    {
        if (Shapes.Cells(shape) > long.MaxValue)
        {
            throw new ArgumentException(
                $"The shape {Shapes.Describe(shape)} has more than 2^63 cells, so they cannot all count as observed. "
                + "Use completion.");
        }
    }

    /// <summary>The entries that are not NaN and have a weight above zero, with the options' weights moved beside them.</summary>
    public static ListedData Weigh(ListedData data, TuckerOptions options)
    {
        var listed = data.Share;
        data = ObservedEntries.Count(listed.Values) == listed.Count ? data : data.Where(e => !double.IsNaN(listed.Storage[e]));
        var entries = data.Share;
        double[]? weights = data.Weights ?? options switch
        {
            { Weights: { } dense } => WeightsOf(entries, dense),
            { SparseWeights: { } sparse } => WeightsOf(entries, sparse),
            _ => null,
        };
        if (!data.AnyOf(weights is not null))
        {
            return data;
        }

        weights ??= Elementwise.Ones(entries.Count);
        if (Array.FindIndex(weights, weight => !(weight >= 0 && double.IsFinite(weight))) is >= 0 and int bad)
        {
            throw new ArgumentException(string.Create(
                CultureInfo.InvariantCulture,
                $"The weight at {Shapes.Place(entries.IndexOf(bad))} is {weights[bad]}. "
                + $"A weight must be finite, and zero or more."));
        }

        if (weights.DefaultIfEmpty().Max() is (> LargestWeight or (> 0 and < 1 / LargestWeight)) and double largest)
        {
            throw new ArgumentException(string.Create(
                CultureInfo.InvariantCulture,
                $"The largest weight is {largest:G2}. Scale all weights alike, so that it lies between 1e-200 and 1e200."));
        }

        var zeros =
            data.Gather((data with { Share = new(data.Shape, entries.IndexStorage, weights) }).Where(e => weights[e] == 0).Share);
        return (data with { Weights = weights, Excluded = zeros.Count > 0 ? zeros : data.Excluded }).Where(e => weights[e] > 0);
    }

    private static double[] WeightsOf(SparseTensor entries, DenseTensor weights)
    {
        Shapes.CheckSame(weights.View.Shape, entries.Sizes, "weights");
        return entries.ValuesIn(weights);
    }

    private static double[] WeightsOf(SparseTensor entries, SparseTensor weights)
    {
        Shapes.CheckSame(weights.Sizes, entries.Sizes, "weights");
        return entries.ValuesIn(weights, absent: 1);
    }
}
