using System.Runtime.CompilerServices;
using BayesTucker.Kernels;

namespace BayesTucker.Observations;

/// <summary>A sign for each entry that comes from its index alone, so that it does not depend on who holds the entry.</summary>
internal static class RandomSigns
{
    /// <summary>A hash of the indices of each fibre, in scratch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ArraySegment<int> FibreKeys(FibreTree tree, Workspace workspace)
    {
        var keys = workspace.Integers(1);
        keys[0] = 0;
        for (int level = 0; level < tree.Levels; level++)
        {
            int[] rows = tree.Rows[level], starts = level == 0 ? [0, rows.Length] : tree.Starts[level - 1];
            ReadOnlySpan<int> parents = keys;
            Span<int> own = keys = workspace.Integers(rows.Length);
            for (int parent = 0; parent < parents.Length; parent++)
            {
                for (int node = starts[parent]; node < starts[parent + 1]; node++)
                {
                    own[node] = Mix(parents[parent], rows[node]);
                }
            }
        }

        return keys;
    }

    /// <summary>One if the entry at an index of a fibre changes its sign, and otherwise zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Bit(int fibreKey, int index) => Mix(fibreKey, index) >>> 31;

    /// <summary>Applies the signs to values in a layout's order. A second call undoes the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Flip(RowLayout layout, Span<double> values, Workspace workspace)
    {
        using var scope = workspace.Scope();
        ReadOnlySpan<int> all = FibreKeys(layout.Tree, workspace);
        for (int tile = 0; tile < layout.Tree.Tiles.Length - 1; tile++)
        {
            var keys = all[layout.Tree.Nodes(tile, layout.Tree.Levels - 1).Start..];
            int[] rows = layout.RunRows(tile), starts = layout.RunStarts(tile);
            for (int run = 0; run < rows.Length; run++)
            {
                for (int e = starts[run]; e < starts[run + 1]; e++)
                {
                    values[e] *= 1 - (2 * Bit(keys[layout.Fibres[e]], rows[run]));
                }
            }
        }
    }

    /// <summary>Folds an index into a hash, by MurmurHash3's finaliser.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Mix(int seed, int index)
    {
        uint key = (uint)seed + (0x9E3779B9 * (uint)(index + 1));
        key = (key ^ (key >> 16)) * 0x85EBCA6B;
        key = (key ^ (key >> 13)) * 0xC2B2AE35;
        return (int)(key ^ (key >> 16));
    }
}
