namespace BayesTucker.Datasets;

/// <summary>A list of entries, written out a box at a time.</summary>
/// <param name="entries">The entries.</param>
/// <param name="absent">The value of every other cell.</param>
internal sealed class ListedBoxes(SparseTensor entries, double absent) : IBoxSource
{
    /// <summary>It never finds a match, so a search ends between two slices.</summary>
    private static readonly Comparer<int> Before = Comparer<int>.Create((held, wanted) => held < wanted ? -1 : 1);

    public int[] Shape => entries.Sizes;

    public void Read(Box box, Span<double> values)
    {
        values[..box.Length].Fill(absent);
        int[][] indices = entries.IndexStorage;
        int end = ~Array.BinarySearch(indices[0], box.Start[0] + box.Size[0], Before);
        for (int e = ~Array.BinarySearch(indices[0], box.Start[0], Before); e < end; e++)
        {
            int position = 0, n = 0;
            for (; n < indices.Length && (uint)(indices[n][e] - box.Start[n]) < box.Size[n]; n++)
            {
                position = (position * box.Size[n]) + indices[n][e] - box.Start[n];
            }

            if (n == indices.Length)
            {
                values[position] = entries.Storage[e];
            }
        }
    }
}
