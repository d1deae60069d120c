using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>A complete tensor given as a list of its nonzero entries. The cost follows the list, not the shape.</summary>
internal sealed class ZeroFilledObservations : CompleteObservations
{
    private readonly EntryStore _store;
    private readonly Team _team;

    public ZeroFilledObservations(SparseTensor entries, Team team, Workspace workspace, int cutMode = 0)
        : base(entries.Sizes, EntryStore.RootMeanSquare(entries.Values, Shapes.Cells(entries.Sizes), team), workspace)
    {
        _store = new EntryStore(entries, Scale, isWeighted: false, workspace.Workers, (cutMode, team));
        _team = team;
    }

    public override TensorView Project(MatrixView[] factors) =>
        _team.Summed(_store.Fibres.Project(Workspace, factors, _store.Fibres.Values));

    public override RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors)
    {
        var sums = _store.Rows[mode].Sums(Workspace, core, factors, _store.Rows[mode].Values);
        return new RowEquations(_team.Summed(sums).ColumnRange(0, core.Shape[mode]));
    }

    public override IResidual Residual(int mode, TensorView core, MatrixView[] factors)
    {
        var layout = _store.Rows[mode];
        var values = Workspace.Numbers(layout.Values.Length);
        layout.Values.CopyTo(values.AsSpan());
        return new EntryResidual(layout, values, observedShare: 1, _team, Workspace);
    }
}
