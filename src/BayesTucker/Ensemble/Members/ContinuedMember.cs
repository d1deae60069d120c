using BayesTucker.Datasets;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Predictors;

namespace BayesTucker.Members;

/// <summary>
/// A neighbour model of slices that follow those it has seen. It predicts from both, and answers for the new ones.
/// </summary>
internal sealed record ContinuedMember : Member
{
    private readonly NeighbourMember _whole;
    private readonly TailPredictor _tail;

    /// <summary>Continues the first <paramref name="kept"/> slices of a member's readings with some more.</summary>
    public ContinuedMember(NeighbourMember member, int mode, int kept, DenseTensor slices)
    {
        int[] shape = [.. slices.Shape.Select((size, n) => n == mode ? kept + size : size)];
        var all = new ArrayBoxes(new double[Tensors.Shapes.Length(shape)], shape);
        Box before = Box.Whole([.. shape]), after = Box.Whole([.. slices.Shape]);
        (before.Size[mode], after.Start[mode]) = (kept, kept);
        all.Write(before, new ArrayBoxes(member.Fit.Readings).Read(before));
        all.Write(after, slices.Storage);
        _whole = new NeighbourMember(member.Fit.On(new DenseTensor(all.Storage, shape)));
        _tail = new TailPredictor(_whole.Fit, mode, kept);
    }

    public override string Kind => _whole.Kind;

    public override string Description => _whole.Description;

    public override Predictor Predictor => _tail;

    public override TestErrors Test(TestSet tests, Workspace workspace) =>
        _whole.Test(tests with { Entries = _tail.InWhole(tests.Entries) }, workspace);
}
