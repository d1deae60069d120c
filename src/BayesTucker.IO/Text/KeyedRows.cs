using BayesTucker.Tensors;

namespace BayesTucker.IO.Text;

/// <summary>Rows of values, each with the whole numbers that place it.</summary>
/// <param name="Keys">For each key, a number per row.</param>
/// <param name="Values">The values, row after row.</param>
/// <param name="Width">How many values a row has.</param>
/// <param name="Lines">The line that each row came from.</param>
internal sealed record KeyedRows(int[][] Keys, double[] Values, int Width, int[] Lines)
{
    public int Count => Lines.Length;

    public static KeyedRows Join(List<KeyedRows> parts, int keys, int width)
    {
        return new(
            [.. Enumerable.Range(0, keys).Select(n => All(part => part.Keys[n]))], All(p => p.Values), width, All(p => p.Lines));

        T[] All<T>(Func<KeyedRows, T[]> field)
        {
            var (all, length) = (GC.AllocateUninitializedArray<T>(parts.Sum(part => field(part).Length)), 0);
            foreach (T[] part in parts.Select(field))
            {
                part.CopyTo(all, length);
                length += part.Length;
            }

            return all;
        }
    }

    /// <summary>The values of one column.</summary>
    public IEnumerable<double> ValuesIn(int column) => Enumerable.Range(0, Count).Select(row => Values[(row * Width) + column]);

    public bool HasValues(int column) => !ValuesIn(column).All(double.IsNaN);

    /// <summary>The same rows with only some columns of values.</summary>
    public KeyedRows Keeping(bool[] isKept) => !isKept.Contains(false) ? this
        : this with { Values = [.. Values.Where((_, k) => isKept[k % Width])], Width = isKept.Count(kept => kept) };

    /// <summary>Sorts the rows by their keys, and makes one row of those that have the same.</summary>
    /// <param name="shape">A bound on each key.</param>
    /// <param name="options">What to do with repeats that differ, and which values are gaps to be left out of a mean.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Merged Merge(int[] shape, ReadOptions options, CancellationToken cancellation)
    {
        if (Count == 0 || CoordinateSort.IsSorted(Keys))
        {
            return new Merged(Keys, Values);
        }

        int[] order = CoordinateSort.Sort(Keys, shape, [.. Enumerable.Range(0, shape.Length)]);
        cancellation.ThrowIfCancellationRequested();
        int[][] keys = Array.ConvertAll(Keys, key => CoordinateSort.Reorder(key, order));
        int[] starts =
            [.. Enumerable.Range(0, Count).Where(r => r == 0 || CoordinateSort.Compare(keys, r - 1, keys, r) != 0), Count];
        int distinct = starts.Length - 1;
        double[] values = new double[distinct * Width], sentinels = options.Sentinels;
        (int, int)? conflict = null;
        for (int r = 0; r < distinct; r++)
        {
            cancellation.ThrowIfCancellationRequested();
            var group = order.AsSpan(starts[r]..starts[r + 1]);
            ValuesOf(group[0]).CopyTo(values.AsSpan(r * Width));
            foreach (int other in group[1..])
            {
                conflict ??= ValuesOf(other).SequenceEqual(ValuesOf(group[0])) ? null : (Lines[group[0]], Lines[other]);
            }

            for (int c = 0; group.Length > 1 && c < Width; c++)
            {
                values[(r * Width) + c] = Combine(group, c, options.Repeats, sentinels);
            }
        }

        int[] firsts = starts[..^1];
        return new Merged(
            distinct == Count ? keys : Array.ConvertAll(keys, key => CoordinateSort.Reorder(key, firsts)),
            values)
        {
            Conflict = conflict,
            Notes = distinct == Count ? []
                : conflict is null ? [$"Rows that repeat another exactly, and so count once: {Count - distinct}."]
                : [$"Rows that repeat the place of another: {Count - distinct}. " +
                    $"Took the {(options.Repeats == Repeats.Mean ? "mean" : "first")} of their values."],
        };
    }

    private ReadOnlySpan<double> ValuesOf(int row) => Values.AsSpan(row * Width, Width);

    /// <summary>The mean or the first of the values that are not gaps.</summary>
    private double Combine(ReadOnlySpan<int> rows, int column, Repeats? repeats, double[] sentinels)
    {
        var (sum, count) = (0.0, 0);
        foreach (int row in rows)
        {
            double value = Values[(row * Width) + column];
            if (!double.IsNaN(value) && !sentinels.Contains(value) && (count == 0 || repeats == Repeats.Mean))
            {
                (sum, count) = (sum + value, count + 1);
            }
        }

        return count > 0 ? sum / count : Values[(rows[0] * Width) + column];
    }

    /// <summary>Rows in row-major order, each place once.</summary>
    /// <param name="Keys">For each key, a number per row.</param>
    /// <param name="Values">The values, row after row.</param>
    internal sealed record Merged(int[][] Keys, double[] Values)
    {
        /// <summary>The lines of two rows with one place and different values, if there are such.</summary>
        public (int, int)? Conflict { get; init; }

        public string[] Notes { get; init; } = [];
    }
}
