using System.Runtime.CompilerServices;

namespace BayesTucker.Observations;

/// <summary>
/// Entries grouped by their indices in a chosen order of the modes. A node at level l is a distinct prefix of l + 1 indices,
/// and a node at the last level is a fibre along the remaining mode, the leaf. Work done at a node serves all entries below it.
/// </summary>
internal sealed class FibreTree
{
    /// <summary>
    /// A tile's fibres should fit in cache, unless it takes more of them to give each leaf index a few entries. Set by timing.
    /// </summary>
    private const int TileFibres = 2048, MostTileFibres = 1 << 16, EntriesPerIndex = 4;

    /// <summary>
    /// Each part has sums of its own, so it needs enough entries, in all and per leaf index, to pay for adding them.
    /// Set by timing. Two parts are worth their sums as soon as a tile is filled.
    /// </summary>
    private const int PartEntries = 2048, PartEntriesPerIndex = 24, MostParts = 32;

    /// <param name="entries">The entries.</param>
    /// <param name="modes">The modes from the top level to the leaf.</param>
    /// <param name="order">The entries' numbers, sorted by those modes.</param>
    public FibreTree(SparseTensor entries, int[] modes, int[] order)
    {
        Modes = modes;
        byte[] fresh = FirstDifferences(entries, modes, order);
        (Rows, Starts) = (new int[Levels][], new int[Levels][]);
        for (int level = 0; level < Levels; level++)
        {
            (Rows[level], Starts[level]) = Nodes(entries.IndexStorage[modes[level]], order, fresh, level, level == Levels - 1);
        }

        (Tiles, Parts) = Cut(order.Length, entries.Sizes[Leaf]);
        MostNodes = new int[Levels];
        for (int tile = 0; tile < Tiles.Length - 1; tile++)
        {
            MostEntries = Math.Max(MostEntries, Nodes(tile, Levels).Count);
            for (int level = 0; level < Levels; level++)
            {
                MostNodes[level] = Math.Max(MostNodes[level], Nodes(tile, level).Count);
            }
        }
    }

    public int[] Modes { get; }

    public int Leaf => Modes[^1];

    public int Levels => Modes.Length - 1;

    /// <summary>For each level, each node's index in that level's mode.</summary>
    public int[][] Rows { get; }

    /// <summary>For each level, where each node's children start. The children of a fibre are entries.</summary>
    public int[][] Starts { get; }

    /// <summary>Where each tile starts among the top nodes. A tile is worked on as one piece.</summary>
    public int[] Tiles { get; }

    /// <summary>Where each part starts among the tiles. Parts follow from the data alone, and threads take one each.</summary>
    public int[] Parts { get; }

    /// <summary>The largest number of nodes that a tile has at each level.</summary>
    public int[] MostNodes { get; }

    /// <summary>The largest number of entries that a tile has.</summary>
    public int MostEntries { get; }

    /// <summary>
    /// The order of the modes that ends in <paramref name="leaf"/>. A long top mode gives many nodes to share out.
    /// </summary>
    public static int[] EndingIn(int leaf, int[] shape) =>
        [.. Enumerable.Range(0, shape.Length).Where(n => n != leaf).OrderByDescending(n => shape[n]), leaf];

    /// <summary>A tile's nodes at a level. One level past the last gives its entries.</summary>
    public (int Start, int Count) Nodes(int tile, int level)
    {
        int start = Descend(Tiles[tile], level);
        return (start, Descend(Tiles[tile + 1], level) - start);
    }

    /// <summary>For each entry in order, the first level at which its index differs from the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] FirstDifferences(SparseTensor entries, int[] modes, int[] order)
    {
        byte[] fresh = new byte[order.Length];
        fresh.AsSpan(Math.Min(1, order.Length)).Fill((byte)(modes.Length - 1));
        for (int level = modes.Length - 2; level >= 0; level--)
        {
            int[] index = entries.IndexStorage[modes[level]];
            for (int e = 0, previous = -1; e < order.Length; e++)
            {
                int current = index[order[e]];
                (fresh[e], previous) = (current == previous ? fresh[e] : (byte)level, current);
            }
        }

        return fresh;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Rows, int[] Starts) Nodes(int[] index, int[] order, byte[] fresh, int level, bool isLast)
    {
        int count = 0, children = 0;
        foreach (byte first in fresh)
        {
            count += first <= level ? 1 : 0;
        }

        int[] rows = new int[count], starts = new int[count + 1];
        for (int e = 0, node = 0; e < order.Length; e++)
        {
            if (fresh[e] <= level)
            {
                (rows[node], starts[node]) = (index[order[e]], children);
                node++;
            }

            children += isLast || fresh[e] <= level + 1 ? 1 : 0;
        }

        starts[count] = children;
        return (rows, starts);
    }

    private int Descend(int node, int level)
    {
        for (int above = 0; above < level; above++)
        {
            node = Starts[above][node];
        }

        return node;
    }

    private (int[] Tiles, int[] Parts) Cut(int entries, int leafSize)
    {
        int least = entries >= (long)EntriesPerIndex * leafSize ? 2 : 1;
        long affordable = Math.Min(entries / PartEntries, Math.Max(entries / PartEntriesPerIndex / leafSize, least));
        int partCount = 1 << (int)Math.Log2(Math.Clamp(affordable, 1, MostParts));
        List<int> tiles = [0], parts = [0];
        for (int node = 1; node <= Rows[0].Length; node++)
        {
            int reached = Descend(node, Levels), fibres = Descend(node, Levels - 1) - Descend(tiles[^1], Levels - 1);
            bool endsPart = (long)reached * partCount >= (long)parts.Count * entries;
            bool isFilled = reached - Descend(tiles[^1], Levels) >= (long)EntriesPerIndex * leafSize;
            if (endsPart || fibres >= (isFilled ? TileFibres : MostTileFibres))
            {
                tiles.Add(node);
            }

            if (endsPart)
            {
                parts.Add(tiles.Count - 1);
            }
        }

        return ([.. tiles], [.. parts]);
    }
}
