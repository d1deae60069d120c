using System.Runtime.CompilerServices;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>The entries of each tile in runs that share a leaf index, for sums with a row per index of that mode.</summary>
internal sealed class RowLayout : EntryLayout
{
    /// <summary>The numbers in the equations of one block of rows: 256 kB, which stay in the second-level cache.</summary>
    private const int BlockNumbers = 1 << 15;

    private readonly int[][] _runRows, _runStarts;

    /// <summary>
    /// Lays the entries out. <paramref name="spare"/> is an array as long as the order, to use instead of a new one.
    /// </summary>
    public RowLayout(SparseTensor entries, FibreTree tree, int[] order, double scale, bool keepOrder, int[]? spare = null)
        : base(tree)
    {
        (Size, Fibres) = (entries.Sizes[tree.Leaf], LargeArrays.Uninitialised<int>(order.Length));
        (_runRows, _runStarts) = (new int[tree.Tiles.Length - 1][], new int[tree.Tiles.Length - 1][]);
        int[] next = new int[Size], numbers = spare ?? new int[order.Length];
        for (int tile = 0; tile < _runRows.Length; tile++)
        {
            SortTile(tile, entries.IndexStorage[tree.Leaf], order, next, numbers);
        }

        SetValues(entries, numbers, scale, keepOrder);
    }

    /// <summary>The size of the leaf mode.</summary>
    public int Size { get; }

    /// <summary>Each entry's fibre, counted within its tile.</summary>
    public int[] Fibres { get; }

    /// <summary>The leaf index of each of a tile's runs.</summary>
    public int[] RunRows(int tile) => _runRows[tile];

    /// <summary>Where each of a tile's runs starts among all entries, and where the last one ends.</summary>
    public int[] RunStarts(int tile) => _runStarts[tile];

    /// <summary>Each row's Σ w v vᵀ and then its Σ w y v, as (rank + 1) padded rows, in scratch.</summary>
    public MatrixView NormalEquations(Workspace workspace, TensorView core, MatrixView[] factors)
    {
        var pass = new TreePass(Tree, factors, workspace);
        var arranged = pass.Arrange(core);
        int rank = pass.LeafRank, width = (rank + 1) * pass.PaddedRank;

        // Either each part of the tree has a copy of the equations, or all the fibres are expanded at once: whichever is smaller.
        if ((double)Size * width <= BlockNumbers || Tree.Rows[^1].Length > (Tree.Parts.Length - 2.0) * Size * (rank + 1))
        {
            return pass.Sum(Size, width, (tile, worker, sum) => FibreKernels.AddNormalEquations(
                pass.Expand(tile, worker, arranged), rank, RunRows(tile), RunStarts(tile), Fibres, Values, Weights, sum));
        }

        var equations = workspace.Matrix(Size, width);
        using var scope = workspace.Scope();
        var vectors = Vectors(workspace, pass, arranged);
        int blockRows = Math.Max(BlockNumbers / width, 1);
        workspace.Workers.For((Size + blockRows - 1) / blockRows, (block, _) =>
        {
            int first = block * blockRows, count = Math.Min(blockRows, Size - first);
            equations.RowRange(first, count).Clear();
            for (int tile = 0; tile < _runRows.Length; tile++)
            {
                int from = FirstRun(tile, first), to = FirstRun(tile, first + count);
                FibreKernels.AddNormalEquations(
                    OfTile(vectors, tile), rank, RunRows(tile).AsSpan(from..to), RunStarts(tile).AsSpan(from),
                    Fibres, Values, Weights, equations);
            }
        });
        return equations;
    }

    /// <summary>The v of every fibre, padded, in scratch.</summary>
    public MatrixView Vectors(Workspace workspace, TensorView core, MatrixView[] factors)
    {
        var pass = new TreePass(Tree, factors, workspace);
        return Vectors(workspace, pass, pass.Arrange(core));
    }

    /// <summary>
    /// Σ w d v for each row of x, padded, in scratch, where d = v·x − y, and y is zero unless <paramref name="lessData"/>.
    /// One more row starts with Σ w d².
    /// </summary>
    public MatrixView Backproject(Workspace workspace, MatrixView vectors, MatrixView x, bool lessData)
    {
        var padded = TreePass.Padded(workspace, x);
        return Tree.Sum(workspace, Size + 1, padded.Columns, int.MaxValue, (tile, _, sum) =>
            sum[Size, 0] += FibreKernels.BackprojectToRows(
                OfTile(vectors, tile), RunRows(tile), RunStarts(tile), Fibres, lessData ? Values : [], Weights,
                padded, sum.RowRange(0, Size)));
    }

    /// <summary>Each row's Σ x v, padded, in scratch.</summary>
    public MatrixView Sums(Workspace workspace, TensorView core, MatrixView[] factors, double[] x)
    {
        var pass = new TreePass(Tree, factors, workspace);
        var arranged = pass.Arrange(core);
        return pass.Sum(Size, pass.PaddedRank, (tile, worker, sum) =>
            FibreKernels.AddToRows(pass.Expand(tile, worker, arranged), RunRows(tile), RunStarts(tile), Fibres, x, sum));
    }

    /// <summary>Writes y − G ×ₙ Uₙ for each entry, in this layout's order.</summary>
    public void WriteResiduals(Workspace workspace, TensorView core, MatrixView[] factors, ArraySegment<double> residuals)
    {
        using var scope = workspace.Scope();
        var pass = new TreePass(Tree, factors, workspace);
        MatrixView arranged = pass.Arrange(core), leaf = TreePass.Padded(workspace, factors[Tree.Leaf]);
        pass.ForEach((tile, worker) =>
        {
            var fibres = pass.Expand(tile, worker, arranged);
            int[] rows = RunRows(tile), starts = RunStarts(tile);
            for (int run = 0; run < rows.Length; run++)
            {
                FibreKernels.Evaluate(leaf.RowRange(rows[run], 1), fibres, starts.AsSpan(run, 2), Fibres, residuals);
            }
        });
        Elementwise.Scale(-1, residuals);
        Elementwise.AddScaled(1, Values, residuals);
    }

    private MatrixView Vectors(Workspace workspace, TreePass pass, MatrixView arranged)
    {
        var vectors = workspace.Matrix(Tree.Rows[^1].Length, pass.PaddedRank);
        pass.ForEach((tile, worker) => pass.Expand(tile, worker, arranged).CopyTo(OfTile(vectors, tile)));
        return vectors;
    }

    /// <summary>The rows that belong to a tile, of a matrix with a row for each fibre.</summary>
    private MatrixView OfTile(MatrixView fibres, int tile)
    {
        var (start, count) = Tree.Nodes(tile, Tree.Levels - 1);
        return fibres.RowRange(start, count);
    }

    /// <summary>The first of a tile's runs whose leaf index is at least <paramref name="row"/>.</summary>
    private int FirstRun(int tile, int row)
    {
        int found = Array.BinarySearch(_runRows[tile], row);
        return found < 0 ? ~found : found;
    }

    /// <summary>A counting sort by leaf index. <paramref name="next"/> holds zeros before and after.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortTile(int tile, int[] index, int[] order, int[] next, int[] numbers)
    {
        var (start, count) = Tree.Nodes(tile, Tree.Levels);
        int runs = 0;
        foreach (int entry in order.AsSpan(start, count))
        {
            runs += next[index[entry]]++ == 0 ? 1 : 0;
        }

        int[] rows = _runRows[tile] = new int[runs], starts = _runStarts[tile] = new int[runs + 1];
        starts[0] = start;
        for (int row = 0, run = 0; run < runs; row++)
        {
            if (next[row] > 0)
            {
                (rows[run], starts[run + 1], next[row]) = (row, starts[run] + next[row], starts[run]);
                run++;
            }
        }

        var (first, fibres) = Tree.Nodes(tile, Tree.Levels - 1);
        ReadOnlySpan<int> bounds = Tree.Starts[^1].AsSpan(first, fibres + 1);
        for (int fibre = 0; fibre < fibres; fibre++)
        {
            foreach (int entry in order.AsSpan(bounds[fibre]..bounds[fibre + 1]))
            {
                int place = next[index[entry]]++;
                (Fibres[place], numbers[place]) = (fibre, entry);
            }
        }

        foreach (int row in rows)
        {
            next[row] = 0;
        }
    }
}
