using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>The entries fibre by fibre, for sums that have the core's shape.</summary>
internal sealed class FibreLayout : EntryLayout
{
    private readonly int[] _leafRows;

    public FibreLayout(SparseTensor entries, FibreTree tree, int[] order, double scale, bool keepOrder)
        : base(tree)
    {
        _leafRows = CoordinateSort.Reorder(entries.IndexStorage[tree.Leaf], order);
        SetValues(entries, order, scale, keepOrder);
    }

    /// <summary>(w ∘ (G ×ₙ Uₙ − y)) ×ₙ Uₙᵀ in one pass, with y taken as zero unless <paramref name="lessData"/>.</summary>
    public void Backproject(Workspace workspace, TensorView core, MatrixView[] factors, bool lessData, TensorView result)
    {
        using var scope = workspace.Scope();
        var pass = new TreePass(Tree, factors, workspace);
        MatrixView arranged = pass.Arrange(core), leaf = TreePass.Padded(workspace, factors[Tree.Leaf]);
        var total = pass.Sum(1, pass.CoreLength, (tile, worker, sum) =>
        {
            var fibres = pass.Expand(tile, worker, arranged);
            FibreKernels.Backproject(fibres, leaf, Starts(tile), _leafRows, lessData ? Values : [], Weights);
            pass.Collapse(tile, worker, sum);
        });
        pass.Restore(total, result);
    }

    /// <summary>x ×ₙ Uₙᵀ in scratch, for the tensor that holds <paramref name="x"/> at the entries and zero elsewhere.</summary>
    public TensorView Project(Workspace workspace, MatrixView[] factors, double[] x)
    {
        var result = workspace.Tensor(Array.ConvertAll(factors, factor => factor.Columns));
        using var scope = workspace.Scope();
        var pass = new TreePass(Tree, factors, workspace);
        var leaf = TreePass.Padded(workspace, factors[Tree.Leaf]);
        var total = pass.Sum(1, pass.CoreLength, (tile, worker, sum) =>
        {
            FibreKernels.Gather(pass.Fibres(tile, worker), leaf, Starts(tile), _leafRows, x);
            pass.Collapse(tile, worker, sum);
        });
        pass.Restore(total, result);
        return result;
    }

    /// <summary>
    /// The weights times every factor but the top mode's, in scratch: a row per slice, with the modes in the tree's order.
    /// </summary>
    public MatrixView SliceSums(Workspace workspace, MatrixView[] factors)
    {
        var top = factors[Tree.Modes[0]];
        var sums = workspace.Zeros(top.Rows, Shapes.Length(Array.ConvertAll(Tree.Modes[1..], mode => factors[mode].Columns)));
        using var scope = workspace.Scope();
        var pass = new TreePass(Tree, factors, workspace);
        var leaf = TreePass.Padded(workspace, factors[Tree.Leaf]);
        double[] weights = WeightsOrOnes();
        pass.ForEach((tile, worker) =>
        {
            FibreKernels.Gather(pass.Fibres(tile, worker), leaf, Starts(tile), _leafRows, weights);
            var nodes = pass.CollapseToTop(tile, worker);
            for (int node = 0; node < nodes.Rows; node++)
            {
                var vectors = pass.Unpadded(nodes.RowRange(node, 1));
                vectors.CopyTo(sums.RowAsMatrix(pass.TopRows(tile)[node], vectors.Rows, vectors.Columns));
            }
        });
        return sums;
    }

    /// <summary>Writes y − G ×ₙ Uₙ for each entry, in the caller's order.</summary>
    public void WriteResiduals(Workspace workspace, TensorView core, MatrixView[] factors, ArraySegment<double> residuals)
    {
        using var scope = workspace.Scope();
        var pass = new TreePass(Tree, factors, workspace);
        MatrixView arranged = pass.Arrange(core), leaf = TreePass.Padded(workspace, factors[Tree.Leaf]);
        var fitted = workspace.Numbers(Values.Length);
        pass.ForEach((tile, worker) =>
        {
            Span<double> x = fitted, target = residuals;
            FibreKernels.Evaluate(pass.Expand(tile, worker, arranged), leaf, Starts(tile), _leafRows, x);
            var (start, count) = Tree.Nodes(tile, Tree.Levels);
            for (int e = start; e < start + count; e++)
            {
                target[Order[e]] = Values[e] - x[e];
            }
        });
    }

    private ReadOnlySpan<int> Starts(int tile)
    {
        var (start, count) = Tree.Nodes(tile, Tree.Levels - 1);
        return Tree.Starts[^1].AsSpan(start, count + 1);
    }
}
