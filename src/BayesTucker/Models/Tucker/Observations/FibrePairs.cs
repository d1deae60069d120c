using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using BayesTucker.Kernels;

namespace BayesTucker.Observations;

/// <summary>
/// Forms the Gram matrix of a listed tensor's unfolding from the pairs of entries that share a fibre. Pairs whose
/// <see cref="RandomSigns"/> agree are summed apart from the others, so one pass gives the matrix with those signs too.
/// </summary>
internal static class FibrePairs
{
    /// <summary>Set by timing: beyond this many pairs for each entry, the few products that a spectrum needs cost less.</summary>
    private const int MostPerEntry = 48;

    /// <summary>A part has sums of its own only if it has this many pairs for each of them.</summary>
    private const int PairsPerSum = 32;

    /// <summary>True if the fibres are short, and the two matrices take no more memory than the values.</summary>
    public static bool Pays(RowLayout layout) =>
        2.0 * layout.Size * layout.Size <= layout.Values.Length
        && Count(layout.Tree) <= MostPerEntry * (long)layout.Values.Length;

    /// <summary>The Gram matrix, and that with random signs. Their diagonals are left at zero.</summary>
    public static (MatrixView Plain, MatrixView Randomised) Grams(
        RowLayout layout, ArraySegment<double> values, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var (tree, size) = (layout.Tree, layout.Size);
        int parts = 1 << (int)Math.Log2(Math.Clamp(Count(tree) / PairsPerSum / size / size, 1, tree.Parts.Length));
        int workers = Math.Min(workspace.Workers.Count, parts), fibres = tree.MostNodes[^1];
        var keys = RandomSigns.FibreKeys(tree, workspace);
        int listed = checked(tree.MostEntries + (PairKernel.Padding * fibres));
        var scratch = new (ArraySegment<int> Integers, ArraySegment<double> Numbers)[workers];
        for (int worker = 0; worker < workers; worker++)
        {
            scratch[worker] = (workspace.Integers((3 * fibres) + (listed / 2) + 1), workspace.Numbers(listed));
        }

        var sums = tree.Sum(workspace, 1, size * size, parts, (tile, worker, sum) =>
            Add(layout, tile, values, keys, scratch[worker].Integers, scratch[worker].Numbers, sum.Span)).Span;
        MatrixView plain = new(size, size), randomised = new(size, size);
        for (int i = 0, place = 0; i < size; i++)
        {
            for (int j = 0; j < i; j++, place += 2)
            {
                plain[i, j] = plain[j, i] = sums[place] + sums[place + 1];
                randomised[i, j] = randomised[j, i] = sums[place] - sums[place + 1];
            }
        }

        return (plain, randomised);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long Count(FibreTree tree)
    {
        long pairs = 0;
        int[] starts = tree.Starts[^1];
        for (int fibre = 1; fibre < starts.Length; fibre++)
        {
            long length = starts[fibre] - starts[fibre - 1];
            pairs += length * (length - 1) / 2;
        }

        return pairs;
    }

    /// <summary>
    /// Adds a tile's pairs to a packed lower triangle with two sums in each place. The runs rise by row, so each entry meets
    /// those that its fibre has had so far, and the one row of sums that it changes stays in cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(
        RowLayout layout, int tile, ReadOnlySpan<double> values, ReadOnlySpan<int> keys,
        Span<int> integers, Span<double> numbers, Span<double> sums)
    {
        var (first, count) = layout.Tree.Nodes(tile, layout.Tree.Levels - 1);
        ReadOnlySpan<int> bounds = layout.Tree.Starts[^1].AsSpan(first, count + 1);
        Span<int> lists = integers[..(2 * count)], entries = integers.Slice(2 * count, count);
        var seen = numbers[..(bounds[count] - bounds[0] + (PairKernel.Padding * count))];
        var places = MemoryMarshal.Cast<int, ushort>(integers[(3 * count)..])[..seen.Length];
        seen.Clear();
        places.Clear();
        for (int fibre = 0; fibre < count; fibre++)
        {
            lists[2 * fibre] = lists[(2 * fibre) + 1] = bounds[fibre] - bounds[0] + (PairKernel.Padding * fibre);
        }

        int[] rows = layout.RunRows(tile), starts = layout.RunStarts(tile);
        for (int run = 0; run < rows.Length; run++)
        {
            int row = rows[run];
            ReadOnlySpan<int> fibres = layout.Fibres.AsSpan(starts[run]..starts[run + 1]);
            for (int e = 0; e < fibres.Length; e++)
            {
                entries[e] = (2 * fibres[e]) + RandomSigns.Bit(keys[first + fibres[e]], row);
            }

            var own = values.Slice(starts[run], fibres.Length);
            PairKernel.AddRow(row, entries[..own.Length], own, lists, places, seen, sums.Slice(row * (row - 1), 2 * row));
        }
    }
}
