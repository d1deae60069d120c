namespace BayesTucker.Plots.Charts;

/// <summary>The entries that differ from <paramref name="Through"/> in two modes only.</summary>
internal sealed record Plane(int RowMode, int ColumnMode, int[] Through)
{
    public IEnumerable<int> FixedModes =>
        Enumerable.Range(0, Through.Length).Where(mode => mode != RowMode && mode != ColumnMode);

    /// <summary>
    /// A plane with much to see: where the data has more than half as many entries as anywhere, and the signal is strongest.
    /// </summary>
    public static Plane Telling(Subject subject, int rowMode, int columnMode)
    {
        var plane = new Plane(rowMode, columnMode, new int[subject.Modes.Count]);
        var factors = subject.Model.Factors;
        List<int> settled = [];
        foreach (int mode in plane.FixedModes)
        {
            double[] shares = subject.Model.ComponentShares(mode);
            int[] counts = new int[subject.Modes[mode].Size];
            if (subject.Data is { } data)
            {
                Entries.CountAlong(data, mode, settled, plane.Through, counts);
            }

            int most = counts.Max();
            plane.Through[mode] = Enumerable.Range(0, counts.Length)
                .Where(i => 2L * counts[i] > most || most == 0)
                .MaxBy(i => shares.Select((share, r) => share * factors[mode][i, r] * factors[mode][i, r]).Sum());
            settled.Add(mode);
        }

        return plane;
    }

    /// <summary>Of the planes along the same modes that have entries, one with the fewest. Null without data.</summary>
    public Plane? Emptiest(Subject subject)
    {
        int[] modes = [.. FixedModes];
        Dictionary<double, (int Count, int[] Index)> planes = [];
        foreach (var batch in subject.Trusted is { } data ? Entries.Batches(data) : [])
        {
            foreach (int e in Entries.Matching(batch, [], Through))
            {
                double key = modes.Aggregate(0.0, (place, n) => (place * subject.Modes[n].Size) + batch.Indices(n)[e]);
                planes[key] = planes.TryGetValue(key, out var seen) ? (seen.Count + 1, seen.Index) : (1, batch.IndexOf(e));
            }
        }

        // If all have equally many, none is worth a second look.
        return planes.Values.DistinctBy(plane => plane.Count).Count() < 2
            ? null : this with { Through = planes.Values.MinBy(plane => plane.Count).Index };
    }

    public bool Holds(IReadOnlyList<int> index) => FixedModes.All(mode => index[mode] == Through[mode]);

    public int[] Index(int row, int column)
    {
        int[] index = [.. Through];
        (index[RowMode], index[ColumnMode]) = (row, column);
        return index;
    }
}
