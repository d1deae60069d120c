using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Preparing;

namespace BayesTucker.Plans;

/// <summary>
/// The plan for slices that the models have not seen. What a model cannot explain in such a slice is correlated, so the models
/// are tested again, on entries of these slices that are hidden in gaps like theirs.
/// </summary>
internal sealed class NewSlicesPlan : ValidationPlan
{
    /// <summary>Few slices give few test entries, so they are hidden in turns. Each turn applies every model once more.</summary>
    private const int MostTurns = 6;

    private readonly TrainingData _slices;
    private readonly int _mode;
    private readonly Dictionary<FittedModel, FittedModel> _extended = [];

    /// <summary>Hides the entries.</summary>
    /// <param name="slices">The new slices, with the modes of the fitted data.</param>
    /// <param name="mode">The mode that they are new in.</param>
    public NewSlicesPlan(TrainingData slices, int mode)
    {
        (_slices, _mode) = (slices, mode);

        // A sensor that is silent in the new slices is known from the old ones, so it is an outage and no lost slice.
        var pattern = GapPattern.OfOutages(slices.Mask, slices.OrderedModes);
        int observed = slices.Observed.Count;
        List<(TestSet Tests, TrainingData Others)> turns = [];
        for (int turn = 0; turn < MostTurns && turns.Sum(one => one.Tests.Count) < TestSet.Enough; turn++)
        {
            var hidden = TestSet.Hide(slices.Data, observed, pattern, unchecked(slices.Options.Seed + turn));
            if (hidden.Count > 0 && hidden.Count < observed && slices.Without(hidden) is var others)
            {
                turns.Add((TestSet.Of(hidden, others.Mask, slices.Range.Unit) with { Pattern = pattern }, others));
            }
        }

        First = turns.Sum(turn => turn.Tests.Count) < TestSet.LeastEntries ? null : new Fold(
            TestSet.Join(turns.ConvertAll(turn => turn.Tests)),
            (model, workspace) =>
                TestErrors.Join(turns.ConvertAll(turn => model.Extend(turn.Others, mode)!.Test(turn.Tests, workspace))));
    }

    public override Fold? First { get; }

    public override SliceUnits? Channels => _slices.Modes.Channels;

    public override SparseTensor Readings => _slices.Surveyed;

    public override GapMask? Mask => _slices.Mask;

    public override int[] OrderedModes => _slices.Modes.OrderedModes;

    /// <summary>False if a model cannot be applied to the new slices.</summary>
    public bool Suits(FittedModel model) =>
        _extended.ContainsKey(model) || (model.Extend(_slices, _mode) is { } extended && _extended.TryAdd(model, extended));

    public override FittedModel Finish(FittedModel tested, bool isAlone) => _extended[tested];
}
