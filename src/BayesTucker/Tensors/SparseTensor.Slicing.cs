using BayesTucker.Tensors;

namespace BayesTucker;

public sealed partial class SparseTensor
{
    /// <summary>The entry at an index, or NaN if it is absent.</summary>
    /// <param name="index">One number per mode, counted from 0.</param>
    public double this[params int[] index]
    {
        get
        {
            ArgumentNullException.ThrowIfNull(index);
            Shapes.CheckIndex(index, Sizes);
            int[][] wanted = Array.ConvertAll<int, int[]>(index, i => [i]);
            for (int low = 0, high = Count - 1; low <= high;)
            {
                int middle = low + ((high - low) / 2), order = CoordinateSort.Compare(IndexStorage, middle, wanted, 0);
                if (order == 0)
                {
                    return Storage[middle];
                }

                (low, high) = order < 0 ? (middle + 1, high) : (low, middle - 1);
            }

            return double.NaN;
        }
    }

    /// <inheritdoc cref="DenseTensor.this[ModeRange[]]"/>
    public SparseTensor this[params ModeRange[] ranges]
    {
        get
        {
            var part = Selection.Of(ranges, Sizes);
            var inside = Select([.. Enumerable.Range(0, Count).Where(IsInside)]);
            int[][] indices = part.Kept is []
                ? [new int[inside.Count]]
                : Array.ConvertAll(part.Kept, n => Array.ConvertAll(inside.IndexStorage[n], i => i - part.Start[n]));
            return new SparseTensor(part.Shape, indices, inside.Storage);

            bool IsInside(int entry)
            {
                for (int n = 0; n < Order; n++)
                {
                    if ((uint)(IndexStorage[n][entry] - part.Start[n]) >= (uint)part.Size[n])
                    {
                        return false;
                    }
                }

                return true;
            }
        }
    }

    /// <inheritdoc cref="DenseTensor.Slice"/>
    public SparseTensor Slice(int mode, int index) => this[Selection.SliceOf(mode, index, Sizes)];

    /// <inheritdoc cref="DenseTensor.Take"/>
    public SparseTensor Take(int mode, IEnumerable<int> indices)
    {
        int[] taken = Selection.Taken(mode, indices, Sizes);
        var places = Enumerable.Range(0, taken.Length).ToLookup(place => taken[place]);
        var (entries, moved) = (new List<int>(), new List<int>());
        for (int e = 0; e < Count; e++)
        {
            foreach (int place in places[IndexStorage[mode][e]])
            {
                entries.Add(e);
                moved.Add(place);
            }
        }

        var copies = Select([.. entries]);
        copies.IndexStorage[mode] = [.. moved];
        return Adopt(ResultShapes.With(Sizes, mode, taken.Length), copies.IndexStorage, copies.Storage);
    }

    /// <inheritdoc cref="DenseTensor.Drop"/>
    public SparseTensor Drop(int mode, IEnumerable<int> indices)
    {
        // The slices that stay are never listed, as a sparse mode may have billions.
        int[] gone = Selection.Dropped(mode, indices, Sizes);
        var left = Select([.. Enumerable.Range(0, Count).Where(e => Array.BinarySearch(gone, IndexStorage[mode][e]) < 0)]);
        left.IndexStorage[mode] = Array.ConvertAll(left.IndexStorage[mode], i => i - ~Array.BinarySearch(gone, i));
        return new SparseTensor(ResultShapes.With(Sizes, mode, Sizes[mode] - gone.Length), left.IndexStorage, left.Storage);
    }
}
