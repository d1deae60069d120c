using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.NetCdf;

/// <summary>The coordinate of a mode that a netCDF file marks as time, in any calendar.</summary>
/// <param name="Grid">The grid that it belongs to.</param>
/// <param name="Header">Its name and attributes.</param>
/// <param name="Counts">Its values, in its own unit.</param>
internal sealed record TimeCoordinate(Grid Grid, VariableHeader Header, double[] Counts)
{
    /// <summary>The last times, which show the step.</summary>
    private const int Recent = 1000;

    /// <summary>Attributes that hold only for the old times.</summary>
    private static readonly string[] Outdated =
        [.. Packing.Attributes, "bounds", "climatology", "actual_range", "_ChunkSizes"];

    /// <summary>The days in a step, if it is no number of months.</summary>
    public double? Days => Months is null ? CfTime.Scale(Header)?.Days * Step : null;

    /// <summary>The months in a step, if it is a number of them.</summary>
    public double? Months => CfTime.MonthsIn(Header) * Step ?? InMonths(0)?.Months;

    /// <summary>Absent times only lengthen intervals, so the step is one of the shorter ones.</summary>
    private double Step => Counts.Zip(Counts.Skip(1), (one, next) => next - one).TakeLast(Recent).Order().ToArray()
        is [_, ..] intervals ? intervals[(intervals.Length - 1) / 2] : 1;

    /// <summary>Null unless the mode's labels are those of such a coordinate.</summary>
    public static TimeCoordinate? Of(Grid? grid, ModeInfo mode)
    {
        var found = grid?.Coordinates.FirstOrDefault(coordinate => coordinate.Values.Type != NetCdfType.Char
            && coordinate.Header is { Dimensions: [var only] } header && only.Name == mode.Name && header.Name == mode.Name
            && CfTime.IsTime(header));
        return found is not null
            && CoordinateLabels.Of(grid!, found.Header.Dimensions[0])?.SequenceEqual(mode.Labels ?? []) == true
            ? new(grid!, found.Header, CoordinateLabels.Unpacked(found).Values)
            : null;
    }

    /// <summary>The grid and the labels of some times from a given one on, in the file's own unit and calendar.</summary>
    public (Grid Grid, string[]? Labels) From(int first, int count)
    {
        double step = Step;
        var next = InMonths(count)?.Counts ?? Enumerable.Range(1, count).Select(k => Counts[^1] + (k * step));
        var old = Header.Dimensions[0];
        var dimension = old with { Size = count };
        var kept = Header.Attributes.Where(attribute => !Outdated.Contains(attribute.Name));
        var header = new VariableHeader(Header.Name, [dimension], [.. kept]);
        var grid = Grid with
        {
            Variable = Grid.Variable with
            {
                Dimensions = Array.ConvertAll(Grid.Variable.Dimensions, axis => axis == old ? dimension : axis),
            },
            Coordinates =
            [
                new(header, NetCdfValues.Of([.. Counts.Skip(first).Concat(next).Take(count)])),
                .. Grid.Coordinates.Where(other => !other.Header.Dimensions.Contains(old)),
            ],
        };
        return (grid, CoordinateLabels.Of(grid, dimension));
    }

    private (IEnumerable<double> Counts, int Months)? InMonths(int count) =>
        CfTime.Scale(Header) is var (calendar, origin, days)
            && calendar.Continue([.. Counts.TakeLast(Recent).Select(one => origin + (one * days))], count) is var (next, months)
            ? (next.Select(day => Counts[^1] + (Math.Round(day - origin - (Counts[^1] * days), 6) / days)), months)
            : null;
}
