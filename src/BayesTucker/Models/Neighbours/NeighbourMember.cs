using BayesTucker.Families;
using BayesTucker.Kernels;
using BayesTucker.Predictors;

namespace BayesTucker.Neighbours;

/// <summary>A series, a field or an interpolation as a member.</summary>
/// <param name="family">Its family.</param>
/// <param name="fit">The model with its readings.</param>
/// <param name="tail">The slices that it answers for, if those before them only inform it.</param>
internal sealed class NeighbourMember(ModelFamily family, NeighbourFit fit, Tail? tail = null)
    : BuiltInModel(family, tail is var (mode, first) ? new TailPredictor(fit.Predictor, mode, first) : fit.Predictor)
{
    public override string Name => fit.Model.Name;

    public override string Description => fit.Model.Description + OnTransform;

    internal override ValueTransform Transform => fit.Transform.Kind;

    private NeighbourFit Fit => fit;

    public static NeighbourMember Load(ModelFamily family, INeighbourModel model, ModelArchive archive)
    {
        var (readings, tail) = archive.ReadReadingsWithTail();
        return new(family, NeighbourFit.Read(model, archive.Arrays, readings), tail);
    }

    public override FittedModel Refit(TrainingData data, Refitting refit)
    {
        data.Cancellation.ThrowIfCancellationRequested();
        var refitted = Relearn(
            data.Readings!, data.Workspace, isAfresh: refit.IsForTest || refit.Moved?.HasAnyMoved == true || tail is not null);
        if (!refit.IsForTest)
        {
            refitted.Fit.Solve(data.Workspace);
        }

        return refitted;
    }

    /// <summary>The same settings, learnt from other data.</summary>
    public NeighbourMember Relearn(DenseTensor readings, Workspace workspace, bool isAfresh) =>
        new(Family, fit.Relearn(readings, workspace, isAfresh));

    /// <summary>A neighbour model can go on in time or space, but it knows nothing of new channels.</summary>
    public override FittedModel? Extend(TrainingData slices, int mode)
    {
        var next = new Tail(mode, fit.Shape[mode]);
        bool suits = (tail?.Mode ?? mode) == mode && fit.Transform.Takes(slices.Range.Least)
            && fit.Model.Fits(next.Resized(fit.Shape, next.First + slices.Shape[mode]));
        return suits && slices.Readings is { } readings ? Continue(next, readings) : null;
    }

    /// <summary>The member for some slices that follow the first of its readings, or null if all are too large to hold.</summary>
    public NeighbourMember? Continue(Tail next, DenseTensor slices) =>
        next.Join(fit.Readings, slices) is { } whole ? Continue(whole, next) : null;

    /// <summary>The same model for the last slices of other readings of the same channels.</summary>
    public NeighbourMember Continue(DenseTensor readings, Tail last) => new(Family, fit.On(readings), last);

    public override void Save(ModelArchive archive)
    {
        fit.Write(archive.Arrays);
        archive.AddReadingsWithTail(fit.Readings, tail);
    }

    internal override string? Obstacle(TrainingData data, Refitting refit) =>
        data.Readings is null ? TooLarge : base.Obstacle(data, refit);
}
