using BayesTucker.Datasets;
using BayesTucker.Tensors;

namespace BayesTucker.Preparing;

/// <summary>The mean and the standard deviation of each slice of a mode, which give all slices the same unit.</summary>
/// <param name="Mode">The mode.</param>
/// <param name="Centres">The means. A slice with no entry has the average of the others'.</param>
/// <param name="Spreads">The standard deviations. A slice with one entry or none has the median of the others'.</param>
/// <param name="Common">The spread that all slices are given: that of a typical one, so that the unit stays the data's.</param>
internal sealed record SliceUnits(int Mode, double[] Centres, double[] Spreads, double Common)
{
    /// <summary>Slices whose spreads differ by this factor differ by orders of magnitude, as other units do.</summary>
    public const double OtherUnit = 100;

    /// <summary>The entries that give a slice's spread to within a quarter.</summary>
    public const int FewestEntries = 10;

    /// <summary>As many variables as a laboratory's table has.</summary>
    private const int ShortMode = 100;

    /// <summary>The widest spread over the narrowest, among the slices that vary.</summary>
    public double Ratio => Array.FindAll(Spreads, spread => spread > 0) is [_, ..] varying ? varying.Max() / varying.Min() : 1;

    /// <summary>True if the spreads differ by orders of magnitude, and in jumps. Those of a spectrum fade gradually.</summary>
    public bool AreInOtherUnits => Ratio > OtherUnit && Array.FindAll(Spreads, spread => spread > 0) is var varying
        && varying.Zip(varying.Skip(1), (a, b) => Math.Max(a / b, b / a)).Max() > Math.Sqrt(OtherUnit);

    /// <summary>
    /// The mode whose slices are in other units, if there is one. A long mode with more slices than each has cells is one of
    /// samples, among which chance alone gives extremes.
    /// </summary>
    public static SliceUnits? FindOtherUnits(Dataset data, Func<int, bool>? mayBe = null) =>
        Enumerable.Range(0, data.Shape.Length)
        .Where(n => data.Shape[n] <= Math.Max(ShortMode, Math.Sqrt(Shapes.Cells(data.Shape))) && mayBe?.Invoke(n) != false)
        .Select(n => Learn(data, n, FewestEntries)).Where(units => units.AreInOtherUnits).MaxBy(units => units.Ratio);

    /// <summary>Measures the slices. Those with fewer than <paramref name="fewest"/> entries get the median spread.</summary>
    public static SliceUnits Learn(Dataset data, int mode, int fewest = 2)
    {
        var moments = ChannelMoments.Of(data, mode);
        bool IsMeasured(int slice) => moments.Counts[slice] >= Math.Max(fewest, 2);
        double typical = moments.TypicalSpread(IsMeasured) ?? moments.Unit;
        return new SliceUnits(
            mode, moments.Centres, [.. moments.Spreads.Select((spread, i) => IsMeasured(i) ? spread : typical)], typical);
    }

    public static SliceUnits? Read(NamedArrays arrays, int[] shape)
    {
        if (!arrays.Has("standardized_mode"))
        {
            return null;
        }

        int mode = arrays.Integer("standardized_mode", 0, shape.Length - 1);
        return new SliceUnits(
            mode, arrays.Numbers("slice_means", shape[mode]), arrays.Numbers("slice_spreads", shape[mode], x => x >= 0),
            arrays.Number("common_spread", x => x > 0));
    }

    public void Write(NamedArrays arrays)
    {
        arrays.Add("standardized_mode", Mode);
        arrays.Add("slice_means", Centres);
        arrays.Add("slice_spreads", Spreads);
        arrays.Add("common_spread", Common);
    }

    /// <summary>What a step of 1 in the common unit is in a slice's own.</summary>
    public double Gain(int slice) => Spreads[slice] / Common;

    public double Forward(int slice, double value) => Spreads[slice] > 0 ? (value - Centres[slice]) / Gain(slice) : 0;
}
