using BayesTucker.Datasets;
using BayesTucker.Families;
using BayesTucker.HoldOuts;
using BayesTucker.Predictors;
using BayesTucker.Tensors;

namespace BayesTucker.Neighbours;

/// <summary>A series, a field or an interpolation as a member.</summary>
/// <param name="family">Its family.</param>
/// <param name="fit">The model with its readings.</param>
/// <param name="tail">
/// A mode and the first slice that the member answers for, if the slices before that only inform it, as in a projection.
/// </param>
internal sealed class NeighbourMember(ModelFamily family, NeighbourFit fit, (int Mode, int First)? tail = null)
    : BuiltInModel(family, tail is var (mode, first) ? new TailPredictor(fit.Predictor, mode, first) : fit.Predictor)
{
    public override string Name => fit.Model.Name;

    public override string Description => fit.Model.Description + Transform switch
    {
        ValueTransform.Sqrt => ", on the square roots of the values",
        ValueTransform.Log => ", on the logarithms of the values",
        _ => "",
    };

    internal override ValueTransform Transform => fit.Transform.Kind;

    private NeighbourFit Fit => fit;

    public static NeighbourMember Load(ModelFamily family, INeighbourModel model, ModelArchive archive)
    {
        var (arrays, readings) = (archive.Arrays, archive.ReadReadings());
        if (!arrays.Has("tail_mode"))
        {
            return new(family, NeighbourFit.Read(model, arrays, readings));
        }

        int mode = arrays.Integer("tail_mode", 0, readings.Order - 1), first = arrays.Integer("tail_first", 1, int.MaxValue);
        var earlier = ModelArchive.Read(arrays.Part("earlier"), WithSize(readings.Shape, mode, first));
        return new(family, NeighbourFit.Read(model, arrays, Joined(earlier, mode, first, readings)), (mode, first));
    }

    public override FittedModel Refit(TrainingData data, Refitting refit)
    {
        data.Cancellation.ThrowIfCancellationRequested();
        var refitted = Relearn(data, isAfresh: refit.IsForTest || refit.Moved?.HasAnyMoved == true || tail is not null);
        if (!refit.IsForTest)
        {
            refitted.Fit.Solve(data.Workspace);
        }

        return refitted;
    }

    /// <summary>The same settings, learnt from other data.</summary>
    public NeighbourMember Relearn(TrainingData data, bool isAfresh = false) =>
        new(Family, fit.Relearn(data.Readings!, data.Workspace, isAfresh));

    /// <summary>A neighbour model can go on in time or space, but it knows nothing of new channels.</summary>
    public override FittedModel? Extend(TrainingData slices, int mode)
    {
        int kept = fit.Shape[mode];
        int[] shape = WithSize(fit.Shape, mode, kept + slices.Shape[mode]);
        bool suits = (tail?.Mode ?? mode) == mode && fit.Transform.Takes(slices.Range.Least) && fit.Model.Fits(shape);
        return suits && Shapes.Cells(shape) <= GapMask.MostCells && slices.Readings is { } readings
            ? Continue(mode, kept, readings)
            : null;
    }

    /// <summary>The member for some slices that follow the first <paramref name="kept"/> of its readings.</summary>
    public NeighbourMember Continue(int mode, int kept, DenseTensor slices) =>
        new(Family, fit.On(Joined(fit.Readings, mode, kept, slices)), (mode, kept));

    /// <summary>The same model for other readings of the same channels.</summary>
    public NeighbourMember On(DenseTensor readings) => new(Family, fit.On(readings));

    public override void Save(ModelArchive archive)
    {
        fit.Write(archive.Arrays);
        if (tail is var (mode, first))
        {
            archive.Add("tail_mode", mode);
            archive.Add("tail_first", first);
            ModelArchive.Write(archive.Arrays.Part("earlier"), Slices(fit.Readings, mode, 0, first));
        }

        archive.AddReadings(tail is var (n, start) ? Slices(fit.Readings, n, start, Shape[n]) : fit.Readings);
    }

    internal override string? Obstacle(TrainingData data, Refitting refit) => data.Readings is null
        ? "The data has become too large or too sparse for the last choice."
        : base.Obstacle(data, refit);

    private static int[] WithSize(IReadOnlyList<int> shape, int mode, int size) =>
        [.. shape.Select((own, n) => n == mode ? size : own)];

    private static Box BoxOf(IReadOnlyList<int> shape, int mode, int first, int count) =>
        new(WithSize(new int[shape.Count], mode, first), WithSize(shape, mode, count));

    private static DenseTensor Slices(DenseTensor tensor, int mode, int first, int count) =>
        new(new ArrayBoxes(tensor).Read(BoxOf(tensor.Shape, mode, first, count)), WithSize(tensor.Shape, mode, count));

    private static DenseTensor Joined(DenseTensor earlier, int mode, int kept, DenseTensor later)
    {
        int[] shape = WithSize(later.Shape, mode, kept + later.Shape[mode]);
        var all = new ArrayBoxes(new double[Shapes.Length(shape)], shape);
        all.Write(BoxOf(shape, mode, 0, kept), Slices(earlier, mode, 0, kept).Storage);
        all.Write(BoxOf(shape, mode, kept, later.Shape[mode]), later.Storage);
        return new DenseTensor(all.Storage, shape);
    }
}
