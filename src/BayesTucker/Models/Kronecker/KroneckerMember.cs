using BayesTucker.Datasets;
using BayesTucker.Families;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Predictors;
using BayesTucker.Preparing;

namespace BayesTucker.FullRank;

/// <summary>The Tucker model at full rank as a member.</summary>
/// <param name="posterior">The model with its readings.</param>
/// <param name="schedule">The shrinkage of each sweep that led to it.</param>
/// <param name="tail">The slices that it answers for, if those before them only inform it, as in a projection.</param>
internal sealed class KroneckerMember(KroneckerPosterior posterior, Shrinkage[] schedule, Tail? tail = null)
    : BuiltInModel(KroneckerFamily.Instance, PredictorOf(posterior, tail))
{
    /// <summary>The sweeps that take in new slices. More would overfit, since no test watches them.</summary>
    private const int LaterSweeps = 2;

    public override string Description =>
        "the Tucker model at full rank, with a learnt correlation along each mode" + OnTransform;

    public override IReadOnlyList<ModeStructure> ModeStructures =>
        tail is null ? LearntStructure.Of(posterior.State.Covariance, Data.Folding) : [];

    internal override ValueTransform Transform => Data.Steps.Transform.Kind;

    private FoldedTensor Data => posterior.Data;

    public static Preparation Prepare(TrainingData data, ValueTransform transform, int? channelMode)
    {
        var steps = new Preparation(PowerTransform.Learn(data.Whole.Data, transform));
        return channelMode is { } mode ? steps with { Units = SliceUnits.Learn(steps.Apply(data.Data), mode) } : steps;
    }

    public static KroneckerMember Load(ModelArchive archive)
    {
        var (readings, tail) = archive.ReadReadingsWithTail();
        var (posterior, schedule) = KroneckerArrays.Read(archive.Arrays, readings);
        return new(posterior, schedule, tail);
    }

    public override FittedModel Refit(TrainingData data, Refitting refit)
    {
        bool isAfresh = refit.IsForTest || refit.Moved?.HasAnyMoved == true || tail is not null;
        var steps = Prepare(data, Transform, Data.Steps.Units?.Mode);
        var folded = new FoldedTensor(data.Readings!, steps, Data.Folding);
        var learner =
            new KroneckerLearner(folded, isAfresh ? null : Grown(folded, data.Workspace), data.Options.Seed, data.Workspace);
        foreach (var shrinkage in isAfresh ? schedule : Enumerable.Repeat(schedule[^1], refit.Moved is null ? 1 : LaterSweeps))
        {
            learner.Sweep(shrinkage);
        }

        return new KroneckerMember(KroneckerPosterior.Solve(folded, learner.State, data.Options.Seed, data.Workspace), schedule);
    }

    /// <summary>The new slices join the old ones, and only how they relate to those is learnt.</summary>
    public override FittedModel? Extend(TrainingData slices, int mode)
    {
        var next = new Tail(mode, Data.Readings.Shape[mode]);
        int grown = Data.Folding.ModeOf(mode), size = next.First + slices.Shape[mode];
        bool isAffordable = Data.Folding.Blocks[mode] > 0 || Data.Folding.Roles[grown] == ModeRole.Independent
            || size <= 2 * Folding.LongestDense;
        if ((tail?.Mode ?? mode) != mode || !isAffordable || !Data.Steps.Transform.Takes(slices.Range.Least)
            || slices.Readings is null || next.Join(Data.Readings, slices.Readings) is not { } whole)
        {
            return null;
        }

        // New channels need units of their own, and the levels belong to the indices of the modes that are not independent.
        bool keepsUnits = Data.Steps.Units?.Mode != mode;
        var steps = keepsUnits ? Data.Steps : Data.Steps with
        {
            Units = SliceUnits.Learn(new Preparation(Data.Steps.Transform).Apply(Dataset.Of(whole)), mode),
        };
        var folded = new FoldedTensor(whole, steps, Data.Folding);
        var learner = new KroneckerLearner(folded, Grown(folded, slices.Workspace), slices.Options.Seed, slices.Workspace);
        for (int sweep = 0; sweep < LaterSweeps; sweep++)
        {
            learner.Sweep(schedule[^1], n => n == grown);
        }

        return new KroneckerMember(
            KroneckerPosterior.Solve(folded, learner.State, slices.Options.Seed, slices.Workspace), schedule, next);
    }

    public override void Save(ModelArchive archive)
    {
        archive.AddReadingsWithTail(Data.Readings, tail);
        KroneckerArrays.Write(archive.Arrays, posterior, schedule);
    }

    internal override string? Obstacle(TrainingData data, Refitting refit) =>
        data.Readings is null ? TooLarge : base.Obstacle(data, refit);

    internal override TestErrors LeaveOut(TestSet tests, Workspace workspace)
    {
        var predicted = tests.Entries.Entries().Select(entry =>
        {
            var (mean, std) = posterior.LeaveOut(entry.Index, workspace);
            return Data.Steps.Undo(entry.Index, mean, std);
        }).ToArray();
        return TestErrors.Of((Array.ConvertAll(predicted, one => one.Mean), Array.ConvertAll(predicted, one => one.Std)), tests);
    }

    private static Predictor PredictorOf(KroneckerPosterior posterior, Tail? tail)
    {
        Predictor whole =
            posterior.Data.Steps == Preparation.None ? posterior : new PreparedPredictor(posterior, posterior.Data.Steps);
        return tail is null ? whole : new TailPredictor(whole, tail.Mode, tail.First);
    }

    private KroneckerState Grown(FoldedTensor folded, Workspace workspace) => new(
        new([.. posterior.State.Covariance.Modes.Select(
            (mode, n) => mode.Grown(folded.Shape[n], Data.Folding.Roles[n], workspace))]),
        folded.Carried(Data, posterior.State.Fill));
}
