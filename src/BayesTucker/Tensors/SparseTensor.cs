using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker;

/// <summary>
/// An immutable list of entries with their coordinates, held in row-major order. The shape may have more than 2³¹ cells.
/// Completion reads an absent entry as unknown, and decomposition reads it as zero.
/// </summary>
/// <example><code>
/// var ratings = SparseTensor.FromEntries([1000, 5000, 12], [([0, 17, 1], 4.5), ([0, 42, 1], 2.0), ([7, 17, 3], 3.0)]);
/// Console.WriteLine(ratings.Mean(mode: 1)[0, 1]);
/// </code></example>
public sealed partial class SparseTensor
{
    /// <summary>Takes ownership of arrays that are in range, distinct and in row-major order.</summary>
    internal SparseTensor(int[] shape, int[][] indices, double[] values) =>
        (Sizes, IndexStorage, Storage) = (shape, indices, values);

    /// <summary>The size of each mode.</summary>
    public IReadOnlyList<int> Shape => new IndexList(Sizes);

    /// <summary>The number of modes.</summary>
    public int Order => Sizes.Length;

    /// <summary>The number of entries that are present.</summary>
    public int Count => Storage.Length;

    /// <summary>The entries' values, without a copy.</summary>
    public ReadOnlySpan<double> Values => Storage;

    internal int[] Sizes { get; }

    /// <summary>One array per mode, with a number for each entry.</summary>
    internal int[][] IndexStorage { get; }

    internal double[] Storage { get; }

    /// <summary>Copies entries that come in any order.</summary>
    /// <param name="shape">The size of each mode.</param>
    /// <param name="entries">Each entry's index, counted from 0, and its value.</param>
    /// <exception cref="ArgumentException">An index is out of range or appears twice.</exception>
    public static SparseTensor FromEntries(int[] shape, IEnumerable<(int[] Index, double Value)> entries)
    {
        ArgumentNullException.ThrowIfNull(entries);
        int[] sizes = Shapes.Validate(shape);
        var indices = Array.ConvertAll(sizes, _ => new List<int>());
        var values = new List<double>();
        foreach (var (index, value) in entries)
        {
            Shapes.CheckIndex(index, sizes);
            values.Add(value);
            for (int n = 0; n < sizes.Length; n++)
            {
                indices[n].Add(index[n]);
            }
        }

        return Adopt(sizes, Array.ConvertAll(indices, list => list.ToArray()), [.. values]);
    }

    /// <summary>Copies entries, in any order, that are given as one array of indices per mode.</summary>
    /// <param name="shape">The size of each mode.</param>
    /// <param name="indices"><c>indices[n][e]</c> is the index of entry e in mode n, counted from 0.</param>
    /// <param name="values">The value of each entry.</param>
    /// <exception cref="ArgumentException">An index is out of range or appears twice.</exception>
    public static SparseTensor FromCoordinates(int[] shape, int[][] indices, double[] values)
    {
        ArgumentNullException.ThrowIfNull(indices);
        ArgumentNullException.ThrowIfNull(values);
        return Adopt(Shapes.Validate(shape), Array.ConvertAll(indices, mode => mode.AsSpan().ToArray()), [.. values]);
    }

    /// <summary>Lists the entries of a dense tensor that are not NaN.</summary>
    /// <param name="tensor">The entries.</param>
    public static SparseTensor FromDense(DenseTensor tensor)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        return ObservedEntries.Of(tensor.View);
    }

    /// <summary>Each entry's index in one mode, without a copy.</summary>
    /// <param name="mode">The mode, counted from 0.</param>
    public ReadOnlySpan<int> Indices(int mode)
    {
        Shapes.CheckMode(mode, Order);
        return IndexStorage[mode];
    }

    /// <summary>Enumerates the entries in row-major order.</summary>
    public IEnumerable<(int[] Index, double Value)> Entries() => Storage.Select((value, e) => (IndexOf(e), value));

    /// <summary>Writes the entries into a dense tensor.</summary>
    /// <param name="absent">The value of every other cell.</param>
    /// <exception cref="ArgumentException">The shape has too many cells for one array.</exception>
    public DenseTensor ToDense(double absent = double.NaN)
    {
        double[] values = LargeArrays.Uninitialised<double>(Shapes.Length(Sizes));
        Array.Fill(values, absent);
        for (int e = 0; e < Count; e++)
        {
            values[PositionOf(e)] = Storage[e];
        }

        return new DenseTensor(values, Sizes);
    }

    /// <inheritdoc/>
    public override string ToString() => $"{Shapes.Describe(Sizes)} sparse tensor with {Count} entries";

    /// <summary>Checks and sorts entries, and takes ownership of their arrays.</summary>
    internal static SparseTensor Adopt(int[] shape, int[][] indices, double[] values)
    {
        if (indices.Length != shape.Length || indices.Any(mode => mode.Length != values.Length))
        {
            throw new ArgumentException(
                $"There must be {shape.Length} arrays of indices, one per mode, each with {values.Length} numbers.");
        }

        var given = new SparseTensor(shape, indices, values);
        for (int n = 0; n < shape.Length; n++)
        {
            if (indices[n].AsSpan().IndexOfAnyExceptInRange(0, shape[n] - 1) is >= 0 and int outside)
            {
                Shapes.CheckIndex(given.IndexOf(outside), shape);
            }
        }

        if (CoordinateSort.IsSorted(indices))
        {
            return given;
        }

        int[] order = CoordinateSort.Sort(indices, shape, [.. Enumerable.Range(0, shape.Length)]);
        var sorted = given.Select(order);
        for (int e = 1; e < order.Length; e++)
        {
            if (CoordinateSort.Compare(sorted.IndexStorage, e - 1, sorted.IndexStorage, e) == 0)
            {
                throw new ArgumentException(
                    $"The index {Shapes.Place(sorted.IndexOf(e))} is a duplicate: "
                    + $"entries {order[e - 1]} and {order[e]} both have it. Keep one, or average them.");
            }
        }

        return sorted;
    }

    /// <summary>The entries with the given numbers, which must leave them in row-major order.</summary>
    internal SparseTensor Select(int[] entries)
    {
        int[][] indices = Array.ConvertAll(IndexStorage, mode => CoordinateSort.Reorder(mode, entries));
        return new SparseTensor(Sizes, indices, CoordinateSort.Reorder(Storage, entries));
    }

    /// <summary>What a tensor of the same shape holds at each of these entries.</summary>
    internal double[] ValuesIn(DenseTensor other) => [.. Enumerable.Range(0, Count).Select(e => other.Storage[PositionOf(e)])];

    /// <summary>The same for another list, with <paramref name="absent"/> for each entry that it lacks.</summary>
    internal double[] ValuesIn(SparseTensor other, double absent)
    {
        double[] found = new double[Count];
        for (int e = 0, next = 0; e < found.Length; e++)
        {
            int order = -1;
            while (next < other.Count && (order = CoordinateSort.Compare(other.IndexStorage, next, IndexStorage, e)) < 0)
            {
                next++;
            }

            found[e] = order == 0 ? other.Storage[next] : absent;
        }

        return found;
    }

    internal int[] IndexOf(int entry) => IndexOf(entry, new int[Order]);

    /// <summary>Writes an entry's index, and returns it.</summary>
    internal int[] IndexOf(int entry, int[] index)
    {
        for (int n = 0; n < index.Length; n++)
        {
            index[n] = IndexStorage[n][entry];
        }

        return index;
    }

    /// <summary>An entry's row-major position, in a shape that fits one array.</summary>
    internal int PositionOf(int entry)
    {
        int position = 0;
        for (int n = 0; n < Sizes.Length; n++)
        {
            position = (position * Sizes[n]) + IndexStorage[n][entry];
        }

        return position;
    }
}
