using BayesTucker.Datasets;

namespace BayesTucker.Predictors;

/// <summary>The cells to predict: a box in row-major order, or a list in any order.</summary>
internal sealed class Cells
{
    public Cells(Box box) => (Box, Count) = (box, box.Length);

    public Cells(EntryList list) => (List, Count) = (list, list.Count);

    public Cells(SparseTensor entries)
        : this(EntryList.Of(entries.IndexStorage, entries.Sizes))
    {
    }

    public Box? Box { get; }

    public EntryList? List { get; }

    public int Count { get; }

    /// <summary>Shows each cell's place among these and its index, which is lent for the call only.</summary>
    public void ForEach(Action<int, int[]> visit)
    {
        int[] index = Box is { } start ? [.. start.Start] : new int[List!.Value.Indices.Length];
        int[][] listed = List?.Indices ?? [];
        for (int e = 0; e < Count; e++)
        {
            for (int n = 0; n < listed.Length; n++)
            {
                index[n] = listed[n][e];
            }

            visit(e, index);
            Box?.Advance(index);
        }
    }
}
