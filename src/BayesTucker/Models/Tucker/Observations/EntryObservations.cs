using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>A list of observed entries with weights. Nothing here has the size of the whole tensor.</summary>
internal class EntryObservations : IObservations
{
    private readonly EntryStore _store;
    private double[] _weights = [];
    private double? _evenness = 1;

    /// <param name="entries">This process's share of the entries, all finite.</param>
    /// <param name="isWeighted">True if <see cref="SetWeights"/> will be called.</param>
    /// <param name="team">Who holds the other entries.</param>
    /// <param name="workspace">The fit's workspace.</param>
    /// <param name="cutMode">The mode along which a team's entries were cut.</param>
    public EntryObservations(SparseTensor entries, bool isWeighted, Team team, Workspace workspace, int cutMode = 0)
    {
        (Team, Workspace, Count) = (team, workspace, (long)team.Sum(entries.Count));
        Scale = EntryStore.RootMeanSquare(entries.Values, Count, team);
        _store = new EntryStore(entries, Scale, isWeighted, workspace.Workers, (cutMode, team));
        Coverage = Array.ConvertAll(Shape, size => new double[size]);
        Measure([]);
    }

    public int[] Shape => Entries.Sizes;

    public long Count { get; }

    public double Scale { get; }

    public double Energy { get; private set; }

    public double Level { get; private set; }

    public double Density { get; private set; }

    public double[][] Coverage { get; }

    public bool IsComplete => false;

    public DenseProducts? Products => null;

    public WeightSums WeightSums => new(_store, Team, Workspace);

    /// <summary>This process's entries, whose order is that of every list of weights or residuals.</summary>
    public SparseTensor Entries => _store.Entries;

    public Team Team { get; }

    protected Workspace Workspace { get; }

    /// <summary>Takes a weight for each entry.</summary>
    /// <param name="weights">The weights, in the order of <see cref="Entries"/>.</param>
    /// <param name="bySlice">If each weight is the product of one number for each of its slices, those numbers.</param>
    public virtual void SetWeights(double[] weights, double[][]? bySlice = null)
    {
        _store.SetWeights(weights, Workspace.Workers);
        Measure(weights);
        (_weights, _evenness) = (weights, bySlice is null ? null : 1);
    }

    /// <summary>Writes the sum of <paramref name="x"/> over each slice of a mode. An empty list stands for ones.</summary>
    public void SumBySlice(int mode, ReadOnlySpan<double> x, Span<double> sums)
    {
        sums.Clear();
        int[] index = Entries.IndexStorage[mode];
        for (int e = 0; e < index.Length; e++)
        {
            sums[index[e]] += x.IsEmpty ? 1 : x[e];
        }

        Team.Sum(sums);
    }

    public TensorView Project(MatrixView[] factors)
    {
        var projection = Workspace.Tensor(Array.ConvertAll(factors, factor => factor.Columns));
        using var scope = Workspace.Scope();
        var zeros = Workspace.Tensor(projection.Shape);
        zeros.Span.Clear();
        Backproject(zeros, factors, lessData: true, projection);
        Elementwise.Scale(-1, projection.Span);
        return projection;
    }

    public virtual void Backproject(TensorView core, MatrixView[] factors, bool lessData, TensorView result)
    {
        _store.Fibres.Backproject(Workspace, core, factors, lessData, result);
        Team.Sum(result.Span);
    }

    public virtual RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors) =>
        Split(Team.Summed(_store.Rows[mode].NormalEquations(Workspace, core, factors)), core.Shape[mode]);

    public virtual RowProducts? RowProducts(int mode, TensorView core, MatrixView[] factors) =>
        Observations.RowProducts.IfCheaper(_store.Rows[mode], Count, core, factors, Team, Workspace);

    public IResidual Residual(int mode, TensorView core, MatrixView[] factors)
    {
        var layout = _store.Rows[mode];
        var values = Workspace.Numbers(layout.Values.Length);
        layout.WriteResiduals(Workspace, core, factors, values);
        for (int e = 0; e < layout.Weights.Length; e++)
        {
            values[e] *= Math.Sqrt(layout.Weights[e]);
        }

        return new EntryResidual(layout, values, (_evenness ??= Evenness()) * Count / Shapes.Cells(Shape), Team, Workspace);
    }

    /// <summary>Writes y − G ×ₙ Uₙ for each of this process's entries.</summary>
    public void WriteResiduals(TensorView core, MatrixView[] factors, ArraySegment<double> residuals) =>
        _store.Fibres.WriteResiduals(Workspace, core, factors, residuals);

    /// <summary>Reads the result of <see cref="RowLayout.NormalEquations"/>.</summary>
    protected static RowEquations Split(MatrixView equations, int rank)
    {
        int designs = rank * FibreKernels.Pad(rank);
        return new RowEquations(equations.ColumnRange(designs, rank), equations.ColumnRange(0, designs));
    }

    /// <summary>
    /// (E√w)² / E w, for the part of the weights that is not owed to their slices. Such weights turn the rest of a signal into
    /// noise, as random gaps do, for which this ratio is the observed share.
    /// </summary>
    private double Evenness()
    {
        using var scope = Workspace.Scope();
        Span<double> own = Workspace.Numbers(_weights.Length);
        _weights.CopyTo(own);
        for (int n = 0; n < Shape.Length; n++)
        {
            Span<double> totals = Workspace.Numbers(Shape[n]), counts = Workspace.Numbers(Shape[n]);
            SumBySlice(n, own, totals);
            SumBySlice(n, [], counts);
            int[] slices = Entries.IndexStorage[n];
            for (int e = 0; e < own.Length; e++)
            {
                own[e] = totals[slices[e]] > 0 ? own[e] / totals[slices[e]] * counts[slices[e]] : 1;
            }
        }

        double roots = 0;
        foreach (double weight in own)
        {
            roots += Math.Sqrt(weight);
        }

        return Math.Pow(Team.Sum(roots) / Count, 2);
    }

    private void Measure(double[] weights)
    {
        double total = 0, sum = 0, energy = 0;
        for (int n = 0; n < Shape.Length; n++)
        {
            SumBySlice(n, weights, Coverage[n]);
            total = Coverage[n].Sum();
            Elementwise.Scale(Shape[n] / total, Coverage[n]);
        }

        double[] values = _store.Fibres.Values, own = _store.Fibres.Weights;
        for (int e = 0; e < values.Length; e++)
        {
            double weighted = own.Length > 0 ? own[e] * values[e] : values[e];
            (sum, energy) = (sum + weighted, energy + (weighted * values[e]));
        }

        (Density, Level, Energy) = (total / Shapes.Cells(Shape), Team.Sum(sum) / total, Team.Sum(energy));
    }
}
