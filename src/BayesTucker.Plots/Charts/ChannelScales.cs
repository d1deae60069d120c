using BayesTucker.Plots.Drawing;

namespace BayesTucker.Plots.Charts;

/// <summary>Gives each channel of a slice the whole colour scale, by measuring it from its own mean in its own spread.</summary>
internal static class ChannelScales
{
    /// <summary>The eye tells about ten shades apart, so a channel within a tenth of the scale looks flat.</summary>
    private const double Shades = 10;

    /// <summary>The slice in standard deviations of each channel if a shared scale would hide one, and else as it is.</summary>
    public static Slice Apply(Subject subject, Slice slice)
    {
        if (subject.ChannelMode is not { } mode || (mode != slice.Plane.RowMode && mode != slice.Plane.ColumnMode))
        {
            return slice;
        }

        int Channel(int cell) => mode == slice.Plane.RowMode ? cell / slice.Columns.Length : cell % slice.Columns.Length;

        // The fit has no gaps, and less of the wild values that would set the scale of the data.
        var channels = slice.Fit.Index().Where(cell => double.IsFinite(cell.Item.Mean))
            .GroupBy(cell => Channel(cell.Index), cell => cell.Item.Mean).ToDictionary(one => one.Key, one => one.ToArray());
        double whole = Interval.Around(channels.Values.SelectMany(values => values)).Length;
        if (!channels.Values.Any(values => Interval.Varies(values) && Shades * (values.Max() - values.Min()) < whole))
        {
            return slice;
        }

        var units = channels.ToDictionary(one => one.Key, one => Unit(one.Value));
        double Spreads(double size, int cell) =>
            units.TryGetValue(Channel(cell), out var unit) ? size / unit.Spread : double.NaN;
        double Score(double value, int cell) => Spreads(value - units.GetValueOrDefault(Channel(cell)).Centre, cell);
        return slice with
        {
            Data = slice.Data?.Select(Score).ToArray(),
            Fit = [.. slice.Fit.Select((fit, cell) => new Prediction(Score(fit.Mean, cell), Spreads(fit.Std, cell)))],
            Residuals = slice.Residuals?.Select(Spreads).ToArray(),
            StandardisedMode = mode,
        };
    }

    /// <summary>A constant channel has an infinite spread, which puts all of it at zero.</summary>
    private static (double Centre, double Spread) Unit(double[] values)
    {
        double centre = values.Average(), range = values.Max() - values.Min();
        return (centre, Interval.Varies(values)
            ? range * Math.Sqrt(values.Average(value => Math.Pow((value - centre) / range, 2))) : double.PositiveInfinity);
    }
}
