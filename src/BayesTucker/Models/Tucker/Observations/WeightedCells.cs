using System.Runtime.CompilerServices;
using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>
/// Entries that leave few gaps and each have a weight of their own, all in one process. The weights are spread over a dense
/// tensor, with zeros in the gaps, so that every sum is a dense product.
/// </summary>
internal sealed class WeightedCells : EntryObservations
{
    /// <summary>The values, the weights, and the two tensors of scratch that a sum takes.</summary>
    public const int BytesPerCell = 4 * sizeof(double);

    /// <summary>The columns of an unfolding that are taken at a time, which is the depth that suits a matrix product.</summary>
    private const int Batch = 256;

    private readonly TensorView _values, _weights;
    private readonly int[] _positions;

    /// <param name="entries">The entries, all finite.</param>
    /// <param name="workspace">The fit's workspace.</param>
    public WeightedCells(SparseTensor entries, Workspace workspace)
        : base(entries, isWeighted: true, Team.Alone, workspace)
    {
        (_values, _weights) = (new TensorView(Shape), new TensorView(Shape));
        _positions = [.. Enumerable.Range(0, entries.Count).Select(entries.PositionOf)];
        Spread(entries.Storage, _values.Span);
        Elementwise.Divide(_values.Span, Scale > 0 ? Scale : 1);
    }

    public override void SetWeights(double[] weights, double[][]? bySlice = null)
    {
        base.SetWeights(weights, bySlice);
        Spread(weights, _weights.Span);
    }

    public override void Backproject(TensorView core, MatrixView[] factors, bool lessData, TensorView result)
    {
        using var scope = Workspace.Scope();
        var misfit = Workspace.Multiply(core, factors);
        if (lessData)
        {
            Elementwise.AddScaled(-1, _values.Span, misfit.Span);
        }

        Elementwise.Multiply(_weights.Span, misfit.Span);
        Workspace.Multiply(misfit, factors, result, transpose: true);
    }

    public override RowProducts? RowProducts(int mode, TensorView core, MatrixView[] factors) => null;

    /// <summary>The designs are the unfolded weights times the lower triangles of the columns' vvᵀ.</summary>
    public override RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors)
    {
        int rank = core.Shape[mode], size = Shape[mode];
        MatrixView sums = Workspace.Matrix(size, rank), designs = Workspace.Matrix(size, rank * rank);
        using var scope = Workspace.Scope();
        var design = Workspace.Multiply(core, factors, skip: mode);
        using (Workspace.Scope())
        {
            var weighted = Workspace.Scaled(_values, 1);
            Elementwise.Multiply(_weights.Span, weighted.Span);
            Workspace.Contract(weighted, design, mode).CopyTo(sums);
        }

        MatrixView vectors = Workspace.Copy(Unfolding(design, mode).T), weights = Unfolding(_weights, mode);
        var triangles = Workspace.Zeros(size, rank * (rank + 1) / 2);
        var products = Workspace.Matrix(Batch, triangles.Columns);
        for (int first = 0; first < vectors.Rows; first += Batch)
        {
            Workspace.Cancellation.ThrowIfCancellationRequested();
            var batch = vectors.RowRange(first, Math.Min(Batch, vectors.Rows - first));
            Workspace.Workers.For(batch.Rows, (j, _) => WriteTriangle(batch.Row(j), products.Row(j)));
            Workspace.Backend.Multiply(
                weights.ColumnRange(first, batch.Rows), products.RowRange(0, batch.Rows), triangles, accumulate: true);
        }

        for (int r = 0; r < rank; r++)
        {
            triangles.ColumnRange(r * (r + 1) / 2, r + 1).CopyTo(designs.ColumnRange(r * rank, r + 1));
        }

        return new RowEquations(sums, designs);
    }

    /// <summary>The lower triangle of vvᵀ, row after row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteTriangle(ReadOnlySpan<double> v, Span<double> triangle)
    {
        for (int r = 0, start = 0; r < v.Length; start += ++r)
        {
            var row = triangle.Slice(start, r + 1);
            for (int s = 0; s < row.Length; s++)
            {
                row[s] = v[r] * v[s];
            }
        }
    }

    /// <summary>A mode's unfolding, in scratch unless the tensor lies that way already.</summary>
    private MatrixView Unfolding(TensorView x, int mode)
    {
        int before = x.Before(mode), size = x.Shape[mode], after = x.After(mode);
        if (before == 1 || after == 1)
        {
            return before == 1 ? x.AsMatrix(size, after) : x.AsMatrix(before, size).T;
        }

        var unfolding = Workspace.Matrix(size, before * after);
        Transposition.Permute(x.Span, [before, size, after], [1, 0, 2], unfolding.Span);
        return unfolding;
    }

    private void Spread(double[] listed, Span<double> cells)
    {
        for (int e = 0; e < listed.Length; e++)
        {
            cells[_positions[e]] = listed[e];
        }
    }
}
