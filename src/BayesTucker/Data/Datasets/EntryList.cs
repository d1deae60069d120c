using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

/// <summary>Coordinates in any order, with the row-major order in which to visit them so that neighbours share work.</summary>
/// <param name="Indices">One array per mode, with a number for each entry.</param>
/// <param name="Order">The entries' numbers, sorted.</param>
internal readonly record struct EntryList(int[][] Indices, int[] Order)
{
    public int Count => Order.Length;

    public static EntryList Of(int[][] indices, int[] shape) =>
        new(indices, CoordinateSort.IsSorted(indices)
            ? [.. Enumerable.Range(0, indices[0].Length)]
            : CoordinateSort.Sort(indices, shape, [.. Enumerable.Range(0, shape.Length)]));

    /// <summary>Checks a caller's coordinates.</summary>
    public static EntryList Of(IReadOnlyList<int[]> entries, int[] shape)
    {
        int[][] indices = Array.ConvertAll(shape, _ => new int[entries.Count]);
        for (int e = 0; e < entries.Count; e++)
        {
            Shapes.CheckIndex(entries[e], shape);
            for (int n = 0; n < shape.Length; n++)
            {
                indices[n][e] = entries[e][n];
            }
        }

        return Of(indices, shape);
    }

    /// <summary>Every cell of a shape, in row-major order.</summary>
    public static EntryList All(ReadOnlySpan<int> shape) =>
        Of(ObservedEntries.Of(new TensorView(shape.ToArray())).IndexStorage, shape.ToArray());

    /// <summary>The index in <paramref name="mode"/> of the entry visited at <paramref name="place"/>.</summary>
    public int Index(int mode, int place) => Indices[mode][Order[place]];

    /// <summary>
    /// The first place after <paramref name="start"/> whose index in <paramref name="mode"/> differs, or <paramref name="end"/>.
    /// </summary>
    public int EndOfRun(int mode, int start, int end)
    {
        int row = Index(mode, start), place = start + 1;
        while (place < end && Index(mode, place) == row)
        {
            place++;
        }

        return place;
    }
}
