using BayesTucker.Tensors;

namespace BayesTucker.IO.Text;

/// <summary>Entries as they are read, each with the line that it came from.</summary>
internal sealed class EntryCollector(int order)
{
    private readonly List<int>[] _indices = [.. Enumerable.Range(0, order).Select(_ => new List<int>())];
    private readonly List<double> _values = [];
    private readonly List<int> _lines = [];

    public int Count => _values.Count;

    public void Add(ReadOnlySpan<int> index, double value, int line)
    {
        // The lists are about to double, and sorting will copy them.
        if (Count == _values.Capacity)
        {
            Limits.CheckMemory(Limits.DenseLength([Count + 1L]) * (order + 3.0) * 1.5);
        }

        for (int n = 0; n < index.Length; n++)
        {
            _indices[n].Add(index[n]);
        }

        _values.Add(value);
        _lines.Add(line);
    }

    /// <summary>Sorts the entries, and drops those that repeat another exactly.</summary>
    /// <param name="shape">The size of each mode.</param>
    /// <param name="renumber">For each mode, the map from an index as added to the final one.</param>
    public Sorted Sort(int[] shape, Func<int, Func<int, int>> renumber)
    {
        int[][] indices = [.. _indices.Select((mode, n) => mode.Select(renumber(n)).ToArray())];
        if (CoordinateSort.IsSorted(indices))
        {
            return new Sorted(indices, [.. _values]);
        }

        int[] sorted = CoordinateSort.Sort(indices, shape, [.. Enumerable.Range(0, shape.Length)]);
        for (int n = 0; n < indices.Length; n++)
        {
            indices[n] = CoordinateSort.Reorder(indices[n], sorted);
        }

        List<int> kept = new(sorted.Length) { 0 };
        for (int e = 1; e < sorted.Length; e++)
        {
            if (CoordinateSort.Compare(indices, e - 1, indices, e) != 0)
            {
                kept.Add(e);
            }
            else if (!_values[sorted[e - 1]].Equals(_values[sorted[e]]))
            {
                return new Sorted([], []) { Conflict = (_lines[sorted[e - 1]], _lines[sorted[e]]) };
            }
        }

        int[] unique = [.. kept];
        return new Sorted(
            unique.Length == Count ? indices : Array.ConvertAll(indices, mode => CoordinateSort.Reorder(mode, unique)),
            Array.ConvertAll(unique, e => _values[sorted[e]]))
        {
            Notes = unique.Length == Count
                ? []
                : [$"Rows that repeat another exactly, and so count once: {Count - unique.Length}."],
        };
    }

    /// <summary>Entries in row-major order, each index once.</summary>
    internal sealed record Sorted(int[][] Indices, double[] Values)
    {
        /// <summary>
        /// The lines of two entries with one index and different values. If there are such, no entries are given.
        /// </summary>
        public (int, int)? Conflict { get; init; }

        public string[] Notes { get; init; } = [];
    }
}
