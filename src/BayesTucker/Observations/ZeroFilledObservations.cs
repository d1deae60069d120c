using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>A complete tensor given as a list of its nonzero entries. The cost follows the list, not the shape.</summary>
internal sealed class ZeroFilledObservations : CompleteObservations
{
    private readonly EntryStore _store;
    private readonly Workspace _workspace;

    public ZeroFilledObservations(SparseTensor entries, Workspace workspace)
        : base(entries.Sizes, EntryStore.RootMeanSquare(entries.Values, Shapes.Cells(entries.Sizes), Team.Alone)) =>
        (_store, _workspace) = (new EntryStore(entries, Scale, isWeighted: false, workspace.Workers), workspace);

    public override TensorView Project(MatrixView[] factors) => _store.Fibres.Project(_workspace, factors, _store.Fibres.Values);

    public override RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors) =>
        new(_store.Rows[mode].Sums(_workspace, core, factors, _store.Rows[mode].Values).ColumnRange(0, core.Shape[mode]));

    public override IResidual Residual(int mode, TensorView core, MatrixView[] factors)
    {
        var values = _workspace.Numbers(_store.Entries.Count);
        _store.Rows[mode].Values.CopyTo(values.AsSpan());
        return new EntryResidual(_store.Rows[mode], values, observedShare: 1, Team.Alone, _workspace);
    }
}
