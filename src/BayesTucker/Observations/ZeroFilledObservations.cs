using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>A complete tensor given as a list of its nonzero entries. The cost follows the list, not the shape.</summary>
internal sealed class ZeroFilledObservations : CompleteObservations
{
    private readonly EntryStore _store;
    private readonly Workspace _workspace;
    private readonly Team _team;
    private readonly SecondPartition? _second;

    public ZeroFilledObservations(SparseTensor entries, Workspace workspace)
        : this(entries, null, Team.Alone, workspace)
    {
    }

    public ZeroFilledObservations(SparseTensor entries, SecondPartition? second, Team team, Workspace workspace)
        : base(entries.Sizes, EntryStore.RootMeanSquare(entries.Values, Shapes.Cells(entries.Sizes), team))
    {
        _store = new EntryStore(entries, Scale, isWeighted: false, workspace.Workers);
        (_workspace, _team, _second) = (workspace, team, second);
    }

    public override TensorView Project(MatrixView[] factors)
    {
        var projection = _store.Fibres.Project(_workspace, factors, _store.Fibres.Values);
        _team.Sum(projection.Span);
        return projection;
    }

    public override RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors)
    {
        var sums = _store.Rows[mode].Sums(_workspace, core, factors, _store.Rows[mode].Values);
        _team.Sum(sums.Span);
        return new RowEquations(sums.ColumnRange(0, core.Shape[mode]));
    }

    public override IResidual Residual(int mode, TensorView core, MatrixView[] factors)
    {
        var layout = _second?.Mode == mode ? _second.Rows : _store.Rows[mode];
        var values = _workspace.Numbers(layout.Values.Length);
        layout.Values.CopyTo(values.AsSpan());
        return new EntryResidual(layout, values, observedShare: 1, _team, _workspace);
    }
}
