using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Preparing;

namespace BayesTucker.Neighbours;

/// <summary>Hidden entries by which a model may choose its settings.</summary>
/// <param name="Cells">Their offsets, ascending.</param>
/// <param name="Values">Their readings, prepared as the data is.</param>
/// <param name="Kinds">The kind of gap that each lies in.</param>
internal sealed record HeldOutCells(int[] Cells, double[] Values, GapKind[] Kinds);

/// <summary>
/// A family of neighbour models. A quick sketch comes first. Only one that comes near the blend has its transform chosen, and is
/// then learnt in full.
/// </summary>
internal abstract class NeighbourFamily : ModelFamily
{
    /// <summary>
    /// Learning in full can take three quarters off a sketch's squared error, and a model with twice the blend's still adds to
    /// it. One that is further behind stays a sketch.
    /// </summary>
    private const double Promising = 8;

    /// <summary>A sketch with this much of the blend's weight would be felt if it were better.</summary>
    private const double Felt = 0.25;

    /// <summary>A transform must take this share off the mean error, since it also changes the shape of the intervals.</summary>
    private const double LeastGain = 0.005;

    private static readonly ValueTransform[] Transforms = [ValueTransform.Sqrt, ValueTransform.Log];

    public sealed override IEnumerable<FittedModel> Propose(TrainingData data, TrialScores soFar)
    {
        if (data.Readings is null || !Suits(data))
        {
            yield break;
        }

        var sketch = Fit(data, data.Options.Transform, null, data.Workspace);
        yield return sketch;
        if (IsPromising(sketch, soFar))
        {
            sketch = data.Range.Least >= 0 && !data.Options.IsTransformGiven ? WithBestTransform(sketch, data, soFar) : sketch;
            var full = Fit(data, sketch.Transform, soFar.Tests, data.Workspace);
            yield return new[] { sketch, full }.MinBy(model => soFar.Loss.MeanAbsolute(soFar.ErrorsOf(model).Errors))!;
        }
    }

    public sealed override FittedModel Load(ModelArchive archive) => NeighbourMember.Load(this, Read(archive), archive);

    /// <summary>False if the data's modes are not those of such a model.</summary>
    protected abstract bool Suits(TrainingData data);

    /// <summary>Learns a model of some prepared readings. Without held-out cells it is a quick sketch.</summary>
    protected abstract INeighbourModel Learn(DenseTensor prepared, TrainingData data, HeldOutCells? held, Workspace workspace);

    protected abstract INeighbourModel Read(ModelArchive archive);

    /// <summary>
    /// Neighbour models have much the same information, so only a weight speaks for one that is not their best.
    /// </summary>
    private static bool IsPromising(NeighbourMember sketch, TrialScores soFar)
    {
        bool isBest = soFar.Models.Where(model => model.Family is NeighbourFamily).MinBy(soFar.LossOf) == sketch;
        return (isBest && soFar.LossOf(sketch) < Promising * soFar.Loss.MeanSquare(soFar.Blend.Errors))
            || soFar.WeightOf(sketch) > Felt;
    }

    /// <summary>Takes the square root if it helps, and then the logarithm if that helps more.</summary>
    private NeighbourMember WithBestTransform(NeighbourMember best, TrainingData data, TrialScores soFar)
    {
        var loss = soFar.Loss;
        var trials = data.Workspace.Map(Transforms.Length, (k, own) =>
        {
            var trial = Fit(data, Transforms[k], null, own);
            return (Model: trial, Parts: loss.AbsoluteParts(soFar.ErrorsOf(trial, own).Errors));
        });
        foreach (var (model, parts) in trials)
        {
            double[] present = loss.AbsoluteParts(soFar.ErrorsOf(best).Errors);
            if (!(loss.SureGain(present, parts) > LeastGain * present.Sum()))
            {
                break;
            }

            best = model;
        }

        return best;
    }

    private NeighbourMember Fit(TrainingData data, ValueTransform kind, TestSet? tests, Workspace workspace)
    {
        if (workspace == data.Workspace)
        {
            data.Progress?.Report(new FitProgress(0, FitStage.Neighbours, [], double.NaN, double.NaN));
        }

        var transform = PowerTransform.Learn(data.Range, kind);
        return new NeighbourMember(this, NeighbourFit.Learn(
            data.Readings!, transform, (prepared, prepare) => Learn(prepared, data, Held(prepare), workspace)));

        HeldOutCells? Held(Func<double, double> prepare) => tests is not { Entries: var entries } ? null : new(
            [.. Enumerable.Range(0, entries.Count).Select(entries.PositionOf)],
            [.. entries.Storage.Select(prepare)],
            tests.Kinds);
    }
}
