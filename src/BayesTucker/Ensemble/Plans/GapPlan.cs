using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Preparing;

namespace BayesTucker.Plans;

/// <summary>
/// The plan for data with gaps. It hides entries in gaps of every kind that the data has. Small data gives a noisy test and is
/// cheap to fit, so it may hide other entries again, and refit each model without them.
/// </summary>
internal sealed class GapPlan : ValidationPlan
{
    /// <summary>With fewer entries, hiding some leaves nothing to learn from.</summary>
    private const int FewestObserved = 30;

    /// <summary>With a fifth hidden at a time, more folds would mostly test the same entries again.</summary>
    private const int MostFolds = 6;

    /// <summary>All folds together fit at most so many entries, which takes a few seconds.</summary>
    private const double MostWork = 120_000;

    private readonly TrainingData _data;
    private readonly GapPattern _pattern;

    /// <summary>Hides the entries of the first test.</summary>
    /// <param name="data">The data.</param>
    /// <param name="keptMode">A mode of channels, each of which is to be tested on copies of its own outages.</param>
    public GapPlan(TrainingData data, int? keptMode = null)
    {
        (_data, _pattern) = (data, new(data.Mask, data.OrderedModes, data.Modes.OtherUnitsMode) { KeptMode = keptMode });
        if (data.Observed.Count >= FewestObserved && Splits(0, MostFolds).FirstOrDefault() is ({ } training, { } tests))
        {
            (Training, First) = (training, new Fold(tests, (model, workspace) => model.Test(tests, workspace)));
        }
    }

    /// <summary>A plan whose first test is on some given entries.</summary>
    public GapPlan(TrainingData data, HoldOut hidden)
    {
        var tests = TestSet.Of(hidden, null, data.Range.Unit);
        (_data, _pattern, Training) = (data, new GapPattern(null, []), data.Without(hidden));
        First = new Fold(tests, (model, workspace) => model.Test(tests, workspace));
    }

    /// <summary>The data without the entries of the first test.</summary>
    public TrainingData? Training { get; }

    public override Fold? First { get; }

    public override IEnumerable<Fold> Repeats =>
        Splits(MostFolds, (int)Math.Clamp(MostWork / _data.Observed.Count, 1, MostFolds) - 1).Select(split => new Fold(
            split.Tests,
            (model, workspace) => model.Refit(split.Training, new() { IsForTest = true }).Test(split.Tests, workspace)));

    public override SliceUnits? Channels => _data.Modes.Channels;

    public override SparseTensor Readings => _data.Surveyed;

    public override GapMask? Mask => _data.Mask;

    public override int[] OrderedModes => _data.Modes.OrderedModes;

    public override int[] UntestedModes => _pattern.UntestedModes;

    public override FittedModel Finish(FittedModel tested, bool isAlone) => tested.Refit(_data, new() { IsThorough = isAlone });

    private IEnumerable<(TrainingData Training, TestSet Tests)> Splits(int first, int count)
    {
        int observed = _data.Observed.Count;
        foreach (int seed in Enumerable.Range(first, count).Select(turn => unchecked(_data.Options.Seed + (7919 * turn))))
        {
            var hidden = TestSet.Hide(_data.Data, observed, _pattern, seed);
            if (hidden.Count > 0 && hidden.Count < observed)
            {
                var training = _data.Without(hidden);
                var tests = TestSet.Of(hidden, training.Mask, _data.Range.Unit) with { Pattern = _pattern };
                yield return (training, tests.Thinned(seed));
            }
        }
    }
}
