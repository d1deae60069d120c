using BayesTucker.Datasets;
using BayesTucker.Preparing;

namespace BayesTucker.Analysis;

/// <summary>What the modes of some data are: time, axes of a grid, or channels.</summary>
/// <param name="Series">The time axis, if a mode shows order.</param>
/// <param name="Field">The axes, if two or more do.</param>
/// <param name="OtherUnits">The mode whose slices are in different units, as the caller said or as the data shows.</param>
internal sealed record Arrangement(SeriesLayout? Series, FieldLayout? Field, SliceUnits? OtherUnits)
{
    /// <summary>Looks at the data, which has neighbours only if it is given as readings too.</summary>
    public static Arrangement Of(Dataset data, DenseTensor? readings, int? standardised)
    {
        var series = readings is null ? null
            : SeriesLayout.Detect(readings).FirstOrDefault(layout => standardised is not { } mode || layout.IsChannel(mode));
        var units = standardised is { } given ? SliceUnits.Learn(data, given)
            : SliceUnits.FindOtherUnits(data, mode => series?.IsChannel(mode) != false);
        var field = readings is null ? null
            : FieldLayout.Detect(
                units is null ? readings : new Preparation(Units: units).Apply(Dataset.Of(readings)).Gather().ToDense());
        return new(series, units is null || field?.ChannelMode == units.Mode ? field : null, units);
    }

    /// <summary>
    /// The channels: those of the field, or else the mode beside time whose slices differ most. Where they fade over orders of
    /// magnitude, as a spectrum does, they are in one unit and no channels.
    /// </summary>
    public SliceUnits? Channels(Dataset data, bool isField) => OtherUnits ?? Enumerable.Range(0, data.Shape.Length)
        .Where(n => data.Shape[n] > 1 && (isField ? Field!.ChannelMode == n : Series?.IsChannel(n) == true))
        .Select(n => SliceUnits.Learn(data, n, SliceUnits.FewestEntries))
        .Where(units => units.Ratio < SliceUnits.OtherUnit || Field?.Axes.Contains(units.Mode) != true)
        .MaxBy(units => units.Ratio);
}
