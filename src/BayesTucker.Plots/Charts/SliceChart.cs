using BayesTucker.Plots.Drawing;
using ScottPlot;

namespace BayesTucker.Plots.Charts;

/// <summary>Maps of one slice. The data and the fit share a colour scale.</summary>
internal static class SliceChart
{
    /// <summary>About the room that a map's title, axes and colour bar take.</summary>
    private const int MarginWidth = 145, MarginHeight = 75;

    public static Figure Draw(Subject subject, Slice slice) =>
        new(Maps(subject, slice, withResidual: true), 2, 540, Height(subject, slice, 540));

    public static Figure DrawCompletion(Subject subject, Slice slice) =>
        new(Maps(subject, slice, withResidual: false), 3, 400, Height(subject, slice, 400));

    /// <summary>The cells of a geographic map are about square, unless that would make it a strip.</summary>
    private static int Height(Subject subject, Slice slice, int width) =>
        subject.Geography is { } map && map.Spans(slice.Plane.RowMode, slice.Plane.ColumnMode)
            ? MarginHeight + (int)((width - MarginWidth) * Math.Clamp((double)map.Vertical.Size / map.Horizontal.Size, 0.4, 1.3))
            : Profile.Height(subject.Modes[slice.Plane.ColumnMode]) + 60;

    private static List<Action<Panel>> Maps(Subject subject, Slice slice, bool withResidual)
    {
        ModeAxis down = subject.Modes[slice.Plane.RowMode], across = subject.Modes[slice.Plane.ColumnMode];
        double[] fit = Array.ConvertAll(slice.Fit, cell => cell.Mean), doubt = Array.ConvertAll(slice.Fit, cell => cell.Std);
        var values = Interval.Around(fit.Concat(Bulk(slice.Data ?? [])));
        string scale = slice.StandardisedMode is null ? "" : ", standardised";
        bool isFlipped = subject.Geography is { StartsInTheSouth: true } map && map.Vertical.Mode == down.Mode;
        List<Action<Panel>> maps =
        [
            Map("Fit", fit, Hues.Values, values),
            Map(
                $"Uncertainty of the fit{(scale is "" ? " (standard deviation)" : "")}", doubt, Hues.Doubt,
                Interval.Around(doubt.Append(0))),
        ];
        if (withResidual && slice.Residuals is { } residual)
        {
            maps.Insert(
                1, Map($"Residual (data − {(subject.Blend is null ? "fit" : "Tucker model")})", residual, Hues.Signed,
                    Symmetric(residual)));
        }

        return slice.Data is null ? maps : [Map("Data", slice.Data, Hues.Values, values), .. maps];

        Action<Panel> Map(string title, double[] cells, IColormap colours, Interval range) =>
            MapPanel(
                title + scale, [.. NorthFirst(cells.Chunk(slice.Columns.Length)).SelectMany(row => row)], colours, range,
                (down, [.. NorthFirst(slice.Rows)]), (across, slice.Columns));

        IEnumerable<T> NorthFirst<T>(IEnumerable<T> rows) => isFlipped ? rows.Reverse() : rows;
    }

    /// <summary>A map of row-major cells, at some indices of two modes.</summary>
    public static Action<Panel> MapPanel(
        string title, double[] cells, IColormap colours, Interval range, (ModeAxis Mode, int[] Shown) down,
        (ModeAxis Mode, int[] Shown) across) =>
        panel =>
        {
            double[,] grid = new double[down.Shown.Length, across.Shown.Length];
            Buffer.BlockCopy(cells, 0, grid, 0, cells.Length * sizeof(double));
            panel.Title(title);
            panel.Map(grid, colours, range);
            panel.Across(across.Mode, across.Shown);
            panel.Down(down.Mode, down.Shown);
        };

    /// <summary>A scale about zero for residuals.</summary>
    public static Interval Symmetric(double[] residuals)
    {
        double reach = Interval.Around(Bulk(residuals).Select(Math.Abs).Append(0)).High;
        return new Interval(-reach, reach);
    }

    /// <summary>The values without the highest and lowest 0.5%, so that a few wild ones do not wash out a colour scale.</summary>
    private static double[] Bulk(double[] values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        return sorted[(sorted.Length / 200)..^(sorted.Length / 200)];
    }
}
