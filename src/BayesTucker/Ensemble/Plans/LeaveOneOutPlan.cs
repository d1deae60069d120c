using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Preparing;

namespace BayesTucker.Plans;

/// <summary>
/// The plan for data without gaps. Hiding entries would trade the fast dense fit for a slow one on a list, so each model sees
/// all of them, and says by formula what it would have predicted without each.
/// </summary>
internal sealed class LeaveOneOutPlan(TrainingData data) : ValidationPlan
{
    /// <summary>The test takes a quarter of the cells, within these limits, so that a model that must hide them can.</summary>
    private const double FewestCells = 250, MostCells = 4000, Share = 0.25;

    public override Fold? First { get; } = FoldOf(data);

    public override SliceUnits? Channels => data.Modes.Channels;

    public override SparseTensor Readings => data.Surveyed;

    public override FittedModel Finish(FittedModel tested, bool isAlone) => tested;

    private static Fold? FoldOf(TrainingData data)
    {
        double cells = data.Survey.Share.Count, wanted = Math.Clamp(Share * cells, FewestCells, MostCells);
        var tested = new HoldOut(data.Survey, HoldOut.AtRandom(wanted / cells, ~data.Options.Seed));
        if (tested.Count < TestSet.LeastEntries)
        {
            return null;
        }

        var tests = TestSet.Of(tested, null, data.Range.Unit) with { WasHeldOut = false };
        return new Fold(tests, (model, workspace) => model.LeaveOut(tests, workspace));
    }
}
