using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>
/// Entries that leave few gaps, all in one process. A sum over them is the sum over every cell, which dense products give, less
/// the sum over the gaps. Each weight must be a product of one number for each of the entry's slices.
/// </summary>
internal sealed class MostlyObserved : EntryObservations
{
    /// <summary>Set by timing: with more than one gap for two entries, the dense products cost more than they save.</summary>
    private const double CellsPerEntry = 1.5;

    private readonly EntryStore _gaps;

    /// <summary>The values, divided by the scale, with zeros in the gaps.</summary>
    private readonly SlabProducts _cells;

    /// <summary>Each slice's factor of the weights.</summary>
    private double[][] _bySlice;

    /// <param name="entries">The entries, all finite and in row-major order.</param>
    /// <param name="isWeighted">True if <see cref="SetWeights"/> will be called.</param>
    /// <param name="workspace">The fit's workspace.</param>
    public MostlyObserved(SparseTensor entries, bool isWeighted, Workspace workspace)
        : base(entries, isWeighted, Team.Alone, workspace)
    {
        var cells = entries.ToDense();
        double[] values = cells.Storage, gaps = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            (values[i], gaps[i]) = double.IsNaN(values[i]) ? (0, 0) : (Scale > 0 ? values[i] / Scale : 0, double.NaN);
        }

        _gaps = new EntryStore(SparseTensor.FromDense(new DenseTensor(gaps, Shape)), 1, isWeighted, workspace.Workers);
        _cells = new SlabProducts(new ArraySlabs(cells.View), Team.Alone, workspace, CancellationToken.None);
        _bySlice = Array.ConvertAll(Shape, Elementwise.Ones);
    }

    /// <summary>True if so many entries leave few enough gaps.</summary>
    public static bool Pays(double entries, int[] shape) =>
        Shapes.Cells(shape) <= Math.Min(CellsPerEntry * entries, Array.MaxLength);

    public override void SetWeights(double[] weights, double[][]? bySlice = null)
    {
        base.SetWeights(weights, bySlice);
        _bySlice = bySlice ?? throw new ArgumentNullException(nameof(bySlice), "Only weights by slice suit dense products.");
        double[] ofGaps = Elementwise.Ones(_gaps.Entries.Count);
        for (int n = 0; n < bySlice.Length; n++)
        {
            Elementwise.Multiply(CoordinateSort.Reorder(bySlice[n], _gaps.Entries.IndexStorage[n]), ofGaps);
        }

        _gaps.SetWeights(ofGaps, Workspace.Workers);
    }

    public override void Backproject(TensorView core, MatrixView[] factors, bool lessData, TensorView result)
    {
        using var scope = Workspace.Scope();
        var (weighted, grams) = Weigh(factors);
        var part = Workspace.Tensor(core.Shape);
        Workspace.Multiply(core, grams, result);
        _gaps.Fibres.Backproject(Workspace, core, factors, lessData: false, part);
        Elementwise.AddScaled(-1, part.Span, result.Span);
        if (lessData)
        {
            Elementwise.AddScaled(-1, _cells.Project(weighted).Span, result.Span);
        }
    }

    public override RowProducts? RowProducts(int mode, TensorView core, MatrixView[] factors) => null;

    public override RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors)
    {
        int rank = core.Shape[mode];
        var rows = _gaps.Rows[mode].NormalEquations(Workspace, core, factors);
        using var scope = Workspace.Scope();
        var (weighted, grams) = Weigh(factors);
        var design = TreePass.Padded(Workspace, Workspace.Contract(Workspace.Multiply(core, grams, mode), core, mode));
        var sums = Workspace.Contract(_cells.Project(weighted, mode), core, mode);
        var equations = Split(rows, rank);
        Workspace.Workers.For(rows.Rows, (i, _) =>
        {
            Elementwise.Scale(-1, rows.Row(i));
            Elementwise.AddScaled(_bySlice[mode][i], design.Span, equations.Designs.Row(i));
            Elementwise.AddScaled(_bySlice[mode][i], sums.Row(i), equations.Sums.Row(i));
        });
        return equations;
    }

    /// <summary>CU and UᵀCU for each mode, in scratch, where the diagonal C holds the slices' factors.</summary>
    private (MatrixView[] Weighted, MatrixView[] Grams) Weigh(MatrixView[] factors)
    {
        var weighted = Array.ConvertAll(factors, Workspace.Copy);
        for (int n = 0; n < weighted.Length; n++)
        {
            for (int i = 0; i < weighted[n].Rows; i++)
            {
                Elementwise.Scale(_bySlice[n][i], weighted[n].Row(i));
            }
        }

        return (weighted, [.. factors.Zip(weighted, (factor, product) => Workspace.Multiply(factor.T, product))]);
    }
}
