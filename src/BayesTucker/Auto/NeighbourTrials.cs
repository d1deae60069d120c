using BayesTucker.Auto.Members;
using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Neighbours;
using BayesTucker.Neighbours.Field;
using BayesTucker.Neighbours.Series;
using BayesTucker.Preparing;

namespace BayesTucker.Auto;

/// <summary>
/// The neighbour models that are tried on data with gaps. A quick sketch of each comes first, and chooses the transform. Only
/// a sketch that comes near the blend is then learnt in full.
/// </summary>
internal sealed class NeighbourTrials
{
    /// <summary>Learning in full seldom halves a sketch's squared error, so one that is further behind stays a sketch.</summary>
    private const double Promising = 2;

    private readonly DenseTensor _training;
    private readonly Arrangement _modes;
    private readonly TestSet _tests;
    private readonly Workspace _workspace;
    private readonly List<(NeighbourMember Member, TestErrors Errors)> _sketches = [];

    /// <summary>Sketches each model that the arrangement allows.</summary>
    public NeighbourTrials(DenseTensor training, Arrangement modes, TestSet tests, PowerTransform given, Workspace workspace)
    {
        (_training, _modes, _tests, _workspace) = (training, modes, tests, workspace);
        _sketches.AddRange(Warning.List((modes.Series is not null, SeriesModel.Word), (modes.Field is not null, FieldModel.Word))
            .Select(kind => Learn(kind, given, isSketch: true)));
        IsField = _sketches is [{ Member.Kind: FieldModel.Word }]
            || (_sketches is [var series, var field]
                && field.Errors.Errors.Zip(series.Errors.Errors).Sum(pair => Math.Abs(pair.Second).CompareTo(Math.Abs(pair.First))) > 0);
    }

    /// <summary>True if the field is nearer to the truth than the series at most test entries.</summary>
    public bool IsField { get; }

    /// <summary>The transform of the better sketch.</summary>
    public ValueTransform Transform => _sketches is [] ? ValueTransform.None : _sketches[IsField ? ^1 : 0].Member.Fit.Transform.Kind;

    /// <summary>Tries the square root on the better sketch, and the logarithm if the root helped.</summary>
    /// <param name="loss">The test's loss.</param>
    /// <param name="data">All of the data, none of which is negative.</param>
    public void ChooseTransform(TestLoss loss, Dataset data)
    {
        Index better = IsField ? ^1 : 0;
        foreach (var kind in _sketches is [] ? [] : new[] { ValueTransform.Sqrt, ValueTransform.Log })
        {
            var trial = Learn(_sketches[better].Member.Kind, PowerTransform.Learn(data, kind), isSketch: true);
            if (!(loss.SureGain(loss.AbsoluteParts(_sketches[better].Errors.Errors), loss.AbsoluteParts(trial.Errors.Errors)) > 0))
            {
                break;
            }

            _sketches[better] = trial;
        }
    }

    /// <summary>Enters the sketches, and a straight line across the gaps.</summary>
    public void EnterSketches(ModelComparison comparison)
    {
        if (_modes.Series is not null && Learn(Interpolation.Word, default, isSketch: true) is var (line, errors))
        {
            comparison.Enter(line, errors);
        }

        _sketches.ForEach(sketch => comparison.Enter(sketch.Member, sketch.Errors));
    }

    /// <summary>Learns the promising models in full, the better sketch first. Each replaces its sketch unless it is worse.</summary>
    public void Complete(ModelComparison comparison)
    {
        foreach (var (sketch, _) in IsField ? _sketches.AsEnumerable().Reverse() : _sketches)
        {
            double loss = comparison.LossOf(sketch);
            if (loss < Promising * comparison.Loss.MeanSquare(comparison.Blend.Errors) || comparison.WeightOf(sketch) > 1 / (2 * Promising))
            {
                var (member, errors) = Learn(sketch.Kind, _sketches[IsField ? ^1 : 0].Member.Fit.Transform, isSketch: false);
                if (comparison.Loss.MeanAbsolute(errors.Errors) < comparison.Loss.MeanAbsolute(comparison.ErrorsOf(sketch).Errors))
                {
                    comparison.Enter(member, errors);
                }
            }
        }
    }

    private (NeighbourMember Member, TestErrors Errors) Learn(string kind, PowerTransform transform, bool isSketch)
    {
        var held = isSketch ? _tests.Entries.Select([]) : _tests.Entries;
        var member = new NeighbourMember(NeighbourFit.Learn(_training, transform, (prepared, prepare) => kind switch
        {
            SeriesModel.Word => SeriesModel.Learn(
                prepared, _modes.Series!, [.. Enumerable.Range(0, held.Count).Select(held.PositionOf)],
                [.. held.Storage.Select(prepare)], _workspace),
            FieldModel.Word => FieldModel.Learn(prepared, _modes.Field!, _workspace, isSketch),
            _ => new Interpolation(_modes.Series!),
        }));
        return (member, member.Test(_tests, _workspace));
    }
}
