using BayesTucker.Datasets;
using BayesTucker.Preparing;
using BayesTucker.Tensors;

namespace BayesTucker.Analysis;

/// <summary>What the modes of some data are: time, axes of a grid, or channels.</summary>
/// <param name="OrderedModes">The modes that show order, or that are part of time.</param>
/// <param name="Series">The time axis, if a mode shows order.</param>
/// <param name="Field">The axes, if two or more do.</param>
/// <param name="Channels">The mode whose slices each count in a unit of their own.</param>
/// <param name="HasOtherUnits">True if those are different units, as the caller said or as the data shows.</param>
internal sealed record Arrangement(
    int[] OrderedModes, SeriesLayout? Series, FieldLayout? Field, SliceUnits? Channels, bool HasOtherUnits)
{
    /// <summary>A matrix with this many rows for each column is a table, whose columns are channels.</summary>
    private const int TableRows = 4;

    /// <summary>A slice with fewer cells, such as one sample of a table, is too small to have a unit of its own.</summary>
    private const int FewestCells = 2 * SliceUnits.FewestEntries;

    /// <summary>In any tensor, a short mode whose slices differ tenfold in spread is one of variables.</summary>
    private const double FewVariables = 16, OrderOfMagnitude = 10;

    /// <summary>
    /// The spreads of a field change gradually along an axis. Those of adjacent sensors differ by more than this.
    /// </summary>
    private const double Jump = 1.25;

    /// <summary>The mode whose slices are in different units, if there is one.</summary>
    public int? OtherUnitsMode => HasOtherUnits ? Channels!.Mode : null;

    /// <summary>Looks at the data, which has neighbours only if it is given as readings too.</summary>
    public static Arrangement Of(Dataset data, DenseTensor? readings, int? standardised)
    {
        var given = standardised is { } mode ? SliceUnits.Learn(data, mode) : null;
        if (readings is null)
        {
            var found = given ?? SliceUnits.FindOtherUnits(data);
            var columns = Enumerable.Range(0, data.Shape.Length).Where(n => IsColumns(data.Shape, n))
                .Select(n => SliceUnits.Learn(data, n, SliceUnits.FewestEntries))
                .Where(own => own.Ratio > SliceUnits.OtherUnit);
            return new([], null, null, found ?? columns.FirstOrDefault(), found is not null);
        }

        var orders = Orders(readings);
        var series =
            TimeAxisSearch.Find(readings, orders).FirstOrDefault(layout => given is null || layout.IsChannel(given.Mode));
        var units = given ?? SliceUnits.FindOtherUnits(data, n => series?.IsChannel(n) != false);
        orders = units is null ? orders
            : Orders(new Preparation(Units: units).Apply(Dataset.Of(readings)).Gather().ToDense());
        var field = FieldLayout.Of(data.Shape, orders);
        field = units is null || field?.ChannelMode == units.Mode ? field : null;
        int[] ordered = [.. Enumerable.Range(0, orders.Length)
            .Where(n => series?.IsChannel(n) == false || (orders[n].IsClear && n != units?.Mode))];
        return new(ordered, series, field, units ?? FindChannels(data, series, field), units is not null);
    }

    /// <summary>The arrangement of data whose time axis is known.</summary>
    public static Arrangement OfSeries(Dataset data, SeriesLayout series)
    {
        var units = SliceUnits.FindOtherUnits(data, series.IsChannel);
        return new([], series, null, units ?? FindChannels(data, series, null), units is not null);
    }

    public static Ordering[] Orders(DenseTensor readings) =>
        [.. Enumerable.Range(0, readings.Order).Select(mode => Ordering.Along(readings, mode))];

    /// <summary>Of the modes that may be channels, the one whose slices differ most in spread.</summary>
    private static SliceUnits? FindChannels(Dataset data, SeriesLayout? series, FieldLayout? field)
    {
        bool IsLikely(int n) => field?.ChannelMode == n || series?.IsChannel(n) == true || IsColumns(data.Shape, n);
        return Enumerable.Range(0, data.Shape.Length)
            .Where(n => data.Shape[n] > 1 && Shapes.Cells(data.Shape) >= (double)FewestCells * data.Shape[n])
            .Where(n => IsLikely(n) || (data.Shape[n] <= FewVariables && series?.IsChannel(n) != false))
            .Select(n => SliceUnits.Learn(data, n, SliceUnits.FewestEntries))
            .Where(units => IsLikely(units.Mode) || (units.Ratio > OrderOfMagnitude && Jumps(units)))
            .Where(units => field is null || field.ChannelMode == units.Mode || IsColumns(data.Shape, units.Mode) || Jumps(units))
            .MaxBy(units => units.Ratio);
    }

    private static bool IsColumns(int[] shape, int mode) => shape.Length == 2 && shape[1 - mode] >= (long)TableRows * shape[mode];

    private static bool Jumps(SliceUnits units)
    {
        double[] spreads = Array.FindAll(units.Spreads, spread => spread > 0);
        return 2 * spreads.Zip(spreads.Skip(1)).Count(pair => Math.Max(pair.First, pair.Second)
            > Jump * Math.Min(pair.First, pair.Second)) >= spreads.Length;
    }
}
