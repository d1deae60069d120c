namespace BayesTucker.Plots.Charts;

/// <summary>The data and the predictions in a plane, at no more rows and columns than a map can show.</summary>
/// <param name="Plane">Where the slice lies.</param>
/// <param name="Rows">The indices shown of the row mode, rising.</param>
/// <param name="Columns">The indices shown of the column mode, rising.</param>
/// <param name="Data">The entries in row-major order, with NaN for a gap or a bad reading; null if there is no data.</param>
/// <param name="Fit">The noise-free value of each entry, or NaN outside the domain.</param>
/// <param name="Residuals">
/// The data less the Tucker model. A neighbour model passes through the readings, and leaves none.
/// </param>
internal sealed record Slice(Plane Plane, int[] Rows, int[] Columns, double[]? Data, Prediction[] Fit, double[]? Residuals)
{
    public const int LongestSide = 300;

    /// <summary>Multiplications to spend on a slice's variances: about a second's worth.</summary>
    private const double Budget = 1e10;

    private const int ShortestSide = 16;

    /// <summary>The mode whose indices are each in their own standard deviations, or null for the data's unit.</summary>
    public int? StandardisedMode { get; init; }

    public static Slice Of(Subject subject, Plane plane)
    {
        var (sparse, dense) = (subject.Trusted?.Sparse, subject.Trusted?.Dense);
        int[] listed = sparse is null ? [] : [.. Entries.Matching(sparse, plane.FixedModes, plane.Through)];
        int side = AffordableSide(subject.Model, plane);
        int[] Choose(int mode) =>
            Indices(subject.Modes[mode].Size, side, listed.Select(e => sparse!.Indices(mode)[e]), plane.Through[mode]);

        int[] rows = Choose(plane.RowMode), columns = Choose(plane.ColumnMode);
        int[][] cells = [.. rows.SelectMany(row => columns.Select(column => plane.Index(row, column)))];
        double[]? data = dense is not null ? Array.ConvertAll(cells, cell => dense[cell])
            : sparse is not null ? [.. Enumerable.Repeat(subject.Absent, cells.Length)]
            : null;
        foreach (int e in listed)
        {
            int i = Array.BinarySearch(rows, sparse!.Indices(plane.RowMode)[e]);
            int j = Array.BinarySearch(columns, sparse.Indices(plane.ColumnMode)[e]);
            if (i >= 0 && j >= 0)
            {
                data![(i * columns.Length) + j] = sparse.Values[e];
            }
        }

        var fit = subject.Estimate.Predict(cells, Uncertainty.Signal);
        var lowRank = subject.Blend is null ? fit : subject.Model.Predict(cells, Uncertainty.Signal);
        return new Slice(
            plane, rows, columns, data,
            [.. fit.Select((cell, e) => subject.Data?.Domain?[cells[e]] == 0 ? new Prediction(double.NaN, double.NaN) : cell)],
            data is null ? null : [.. data.Select((value, e) => subject.AsModelled(cells[e], value) - lowRank[e].Mean)]);
    }

    /// <summary>A variance costs a product with the whole core for each fibre along the last mode that the plane meets.</summary>
    private static int AffordableSide(TuckerModel model, Plane plane)
    {
        double fibres = Budget / model.Rank.Aggregate(model.Rank.Max() + 1.0, (product, rank) => product * (rank + 1));
        bool holdsFibres = Math.Max(plane.RowMode, plane.ColumnMode) == model.Rank.Count - 1;
        return (int)Math.Clamp(holdsFibres ? fibres : Math.Sqrt(fibres), ShortestSide, LongestSide);
    }

    /// <summary>
    /// All indices if they fit. Otherwise those with the most listed entries or, with none listed, evenly spaced ones;
    /// and always the one that the plane was laid through.
    /// </summary>
    private static int[] Indices(int size, int most, IEnumerable<int> listed, int through)
    {
        if (size <= most)
        {
            return [.. Enumerable.Range(0, size)];
        }

        int[] busiest = [.. listed.CountBy(index => index).OrderByDescending(count => count.Value).Select(count => count.Key)];
        int step = ((size - 1) / most) + 1;
        return busiest.Length > 0 && 2L * busiest.Length < size
            ? [.. busiest.OrderByDescending(index => index == through).Take(most).Order()]
            : [.. Enumerable.Range(0, ((size - 1 - (through % step)) / step) + 1).Select(k => (through % step) + (k * step))];
    }
}
