using BayesTucker.Analysis;
using BayesTucker.Baselines;
using BayesTucker.Datasets;
using BayesTucker.Field;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Members;
using BayesTucker.Neighbours;
using BayesTucker.Preparing;
using BayesTucker.Series;

namespace BayesTucker.Ensemble;

/// <summary>
/// The neighbour models that are tried on data with gaps. A quick sketch of each comes first, and chooses the transform. Only
/// a sketch that comes near the blend is then learnt in full.
/// </summary>
internal sealed class NeighbourTrials
{
    /// <summary>Learning in full seldom halves a sketch's squared error, so one that is further behind stays a sketch.</summary>
    private const double Promising = 2;

    /// <summary>A transform must take this share off the mean error, since it also changes the shape of the intervals.</summary>
    private const double LeastGain = 0.005;

    private static readonly ValueTransform[] Transforms = [ValueTransform.Sqrt, ValueTransform.Log];

    private readonly DenseTensor _training;
    private readonly Arrangement _modes;
    private readonly TestSet _tests;
    private readonly Workspace _workspace;
    private readonly List<(NeighbourMember Member, TestErrors Errors)> _sketches = [];

    /// <summary>Sketches each model that the arrangement allows.</summary>
    public NeighbourTrials(DenseTensor training, Arrangement modes, TestSet tests, PowerTransform given, Workspace workspace)
    {
        (_training, _modes, _tests, _workspace) = (training, modes, tests, workspace);
        string[] kinds =
            [.. Warning.List((modes.Series is not null, SeriesModel.Word), (modes.Field is not null, FieldModel.Word))];
        _sketches.AddRange(Sketch([.. kinds.Select(kind => (kind, given))]));
        IsField = _sketches is [{ Member.Kind: FieldModel.Word }]
            || (_sketches is [var series, var field]
                && field.Errors.Errors.Zip(series.Errors.Errors)
                    .Sum(pair => Math.Abs(pair.Second).CompareTo(Math.Abs(pair.First))) > 0);
    }

    /// <summary>True if the field is nearer to the truth than the series at most test entries.</summary>
    public bool IsField { get; }

    /// <summary>The transform of the better sketch.</summary>
    public ValueTransform Transform =>
        _sketches is [] ? ValueTransform.None : _sketches[IsField ? ^1 : 0].Member.Fit.Transform.Kind;

    /// <summary>Tries the square root on the better sketch, and the logarithm if the root helped.</summary>
    /// <param name="loss">The test's loss.</param>
    /// <param name="data">All of the data, none of which is negative.</param>
    public void ChooseTransform(TestLoss loss, Dataset data)
    {
        if (_sketches is [])
        {
            return;
        }

        Index better = IsField ? ^1 : 0;
        string kind = _sketches[better].Member.Kind;
        foreach (var trial in Sketch([.. Transforms.Select(transform => (kind, PowerTransform.Learn(data, transform)))]))
        {
            double[] present = loss.AbsoluteParts(_sketches[better].Errors.Errors);
            if (!(loss.SureGain(present, loss.AbsoluteParts(trial.Errors.Errors)) > LeastGain * present.Sum()))
            {
                break;
            }

            _sketches[better] = trial;
        }
    }

    /// <summary>Enters the sketches, and a straight line across the gaps.</summary>
    public void EnterSketches(ModelComparison comparison)
    {
        if (_modes.Series is not null && Sketch([(Interpolation.Word, default)]) is [var (line, errors)])
        {
            comparison.Enter(line, errors);
        }

        _sketches.ForEach(sketch => comparison.Enter(sketch.Member, sketch.Errors));
    }

    /// <summary>
    /// Learns the promising models in full, the better sketch first. Each replaces its sketch unless it is worse.
    /// </summary>
    public void Complete(ModelComparison comparison)
    {
        foreach (var (sketch, _) in IsField ? _sketches.AsEnumerable().Reverse() : _sketches)
        {
            // The other kind of model has much the same information as the better one, so only a weight speaks for it.
            bool isNear = sketch.Kind == FieldModel.Word == IsField
                && comparison.LossOf(sketch) < Promising * comparison.Loss.MeanSquare(comparison.Blend.Errors);
            if (isNear || comparison.WeightOf(sketch) > 1 / (2 * Promising))
            {
                var (member, errors) = LearnInFull(sketch.Kind);
                if (comparison.Loss.MeanAbsolute(errors.Errors) < comparison.Loss.MeanAbsolute(
                    comparison.ErrorsOf(sketch).Errors))
                {
                    comparison.Enter(member, errors);
                }
            }
        }
    }

    /// <summary>Learns one kind of model, with the better sketch's transform.</summary>
    public (NeighbourMember Member, TestErrors Errors) LearnInFull(string kind) =>
        Learn(kind, _sketches[IsField ? ^1 : 0].Member.Fit.Transform, isSketch: false, _workspace);

    private (NeighbourMember Member, TestErrors Errors)[] Sketch((string Kind, PowerTransform Transform)[] wanted) =>
        _workspace.Map(wanted.Length, (k, own) => Learn(wanted[k].Kind, wanted[k].Transform, isSketch: true, own));

    private (NeighbourMember Member, TestErrors Errors) Learn(
        string kind, PowerTransform transform, bool isSketch, Workspace workspace)
    {
        var held = isSketch ? _tests.Entries.Select([]) : _tests.Entries;
        var member = new NeighbourMember(NeighbourFit.Learn(_training, transform, (prepared, prepare) => kind switch
        {
            SeriesModel.Word => SeriesModel.Learn(
                prepared, _modes.Series!, [.. Enumerable.Range(0, held.Count).Select(held.PositionOf)],
                [.. held.Storage.Select(prepare)], workspace),
            FieldModel.Word => FieldModel.Learn(prepared, _modes.Field!, workspace, isSketch),
            _ => new Interpolation(_modes.Series!),
        }));
        return (member, member.Test(_tests, workspace));
    }
}
