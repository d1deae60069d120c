using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>
/// One pass over a fibre tree with given factors, in scratch. Going down, each node holds the core contracted with the rows
/// above it, so a fibre holds one vector v. Going up is the adjoint. The leaf's rank is padded to whole vectors.
/// </summary>
internal sealed class TreePass
{
    /// <summary>
    /// Set by timing: the parts' copies of a sum must be cleared and added, so they hold at most so many numbers for each entry.
    /// There are always enough for a few threads.
    /// </summary>
    private const double CopiedPerEntry = 2, LeastCopies = 8;

    private readonly FibreTree _tree;
    private readonly MatrixView[] _factors;
    private readonly Workspace _workspace;
    private readonly int[] _rank;

    /// <summary>For each level, a row per worker with room for a tile's nodes.</summary>
    private readonly MatrixView[] _buffers;

    public TreePass(FibreTree tree, MatrixView[] factors, Workspace workspace)
    {
        (_tree, _factors, _workspace) = (tree, factors, workspace);
        _rank = Array.ConvertAll(tree.Modes, mode => factors[mode].Columns);
        _buffers = new MatrixView[tree.Levels];
        int workers = Math.Min(workspace.Workers.Count, tree.Parts.Length);
        for (int level = 0; level < tree.Levels; level++)
        {
            _buffers[level] = workspace.Matrix(workers, checked(tree.MostNodes[level] * Width(level)));
        }
    }

    public int LeafRank => _rank[^1];

    public int PaddedRank => FibreKernels.Pad(LeafRank);

    /// <summary>The length of the core in the tree's layout.</summary>
    public int CoreLength => _rank[0] * Width(0);

    /// <summary>A copy in scratch whose rows are padded with zeros.</summary>
    public static MatrixView Padded(Workspace workspace, MatrixView matrix)
    {
        var padded = workspace.Zeros(matrix.Rows, FibreKernels.Pad(matrix.Columns));
        matrix.CopyTo(padded.ColumnRange(0, matrix.Columns));
        return padded;
    }

    /// <summary>The core in the tree's layout, with a row per component of the top mode.</summary>
    public MatrixView Arrange(TensorView core)
    {
        var permuted = _workspace.Matrix(core.Length / LeafRank, LeafRank);
        Transposition.Permute(core.Span, core.Shape, _tree.Modes, permuted.Span);
        return Padded(_workspace, permuted).RowAsMatrix(0, _rank[0], Width(0));
    }

    /// <summary>The reverse of <see cref="Arrange"/>.</summary>
    public void Restore(MatrixView arranged, TensorView core)
    {
        using var scope = _workspace.Scope();
        Span<int> places = _workspace.Integers(_rank.Length);
        for (int level = 0; level < places.Length; level++)
        {
            places[_tree.Modes[level]] = level;
        }

        Transposition.Permute(_workspace.Copy(Unpadded(arranged)).Span, _rank, places, core.Span);
    }

    /// <summary>Contiguous numbers in the tree's layout, as one row per leaf vector without its padding.</summary>
    public MatrixView Unpadded(MatrixView padded) =>
        padded.RowAsMatrix(0, padded.Rows * padded.Columns / PaddedRank, PaddedRank).ColumnRange(0, LeafRank);

    /// <summary>A worker's room for a tile's nodes at a level, one row each.</summary>
    public MatrixView Nodes(int tile, int level, int worker) =>
        _buffers[level].RowAsMatrix(worker, _tree.Nodes(tile, level).Count, Width(level));

    public MatrixView Fibres(int tile, int worker) => Nodes(tile, _tree.Levels - 1, worker);

    /// <summary>Contracts an arranged core down to a tile's fibres.</summary>
    public MatrixView Expand(int tile, int worker, MatrixView core)
    {
        FibreKernels.Expand(_factors[_tree.Modes[0]], TopRows(tile), core, Nodes(tile, 0, worker));
        for (int level = 1; level < _tree.Levels; level++)
        {
            Step(tile, worker, level, down: true);
        }

        return Fibres(tile, worker);
    }

    /// <summary>Sums what a tile's fibres hold up to its top nodes.</summary>
    public MatrixView CollapseToTop(int tile, int worker)
    {
        for (int level = _tree.Levels - 1; level > 0; level--)
        {
            Step(tile, worker, level, down: false);
        }

        return Nodes(tile, 0, worker);
    }

    /// <summary>Sums what a tile's fibres hold into an arranged core.</summary>
    public void Collapse(int tile, int worker, MatrixView core)
    {
        MatrixView top = CollapseToTop(tile, worker), sum = core.RowAsMatrix(0, _rank[0], Width(0));
        FibreKernels.Collapse(_factors[_tree.Modes[0]], TopRows(tile), top, sum, accumulate: true);
    }

    public ReadOnlySpan<int> TopRows(int tile) => _tree.Rows[0].AsSpan(_tree.Tiles[tile].._tree.Tiles[tile + 1]);

    /// <summary>Calls <paramref name="visit"/> with (tile, worker) for every tile.</summary>
    public void ForEach(Action<int, int> visit) => Sum(1, 1, (tile, worker, _) => visit(tile, worker));

    /// <inheritdoc cref="TileSums.Sum"/>
    public MatrixView Sum(int rows, int columns, Action<int, int, MatrixView> add)
    {
        double copies = CopiedPerEntry * _tree.Starts[^1][^1] / Math.Max((double)rows * columns, 1);
        return _tree.Sum(_workspace, rows, columns, 1 << (int)Math.Log2(Math.Clamp(copies, LeastCopies, 1 << 30)), add);
    }

    private int Width(int level) => checked(Shapes.Length(_rank.AsSpan((level + 1)..^1)) * PaddedRank);

    /// <summary>Moves between the nodes of <paramref name="level"/> and their parents.</summary>
    private void Step(int tile, int worker, int level, bool down)
    {
        var factor = _factors[_tree.Modes[level]];
        MatrixView parents = Nodes(tile, level - 1, worker), children = Nodes(tile, level, worker);
        var starts = _tree.Starts[level - 1].AsSpan(_tree.Nodes(tile, level - 1).Start, parents.Rows + 1);
        for (int node = 0; node < parents.Rows; node++)
        {
            var rows = _tree.Rows[level].AsSpan(starts[node]..starts[node + 1]);
            var parent = parents.RowAsMatrix(node, _rank[level], children.Columns);
            var own = children.RowRange(starts[node] - starts[0], rows.Length);
            if (down)
            {
                FibreKernels.Expand(factor, rows, parent, own);
            }
            else
            {
                FibreKernels.Collapse(factor, rows, own, parent, accumulate: false);
            }
        }
    }
}
