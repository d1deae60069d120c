using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Members;
using BayesTucker.Mixings;
using BayesTucker.Preparing;

namespace BayesTucker.Ensemble;

/// <summary>The members that were tried on one test, and the blend of them that does best on it.</summary>
internal sealed class ModelComparison
{
    private readonly List<(Member Member, Rival Rival)> _trials = [];
    private readonly Features _features;
    private readonly Features.Cell[] _cells;
    private readonly Workers _workers;
    private Weighting? _best;

    /// <summary>Starts a comparison in which each channel, if there are any, counts in its own unit.</summary>
    public ModelComparison(TestSet tests, SliceUnits? channels, Workers workers)
    {
        (Tests, Loss, _features) = (tests, new TestLoss(tests, channels), Features.Of(tests, channels?.Mode));
        (_cells, _workers) = (_features.At(tests), workers);
    }

    public TestSet Tests { get; }

    public TestLoss Loss { get; }

    public Member[] Members => [.. _trials.Select(trial => trial.Member)];

    /// <summary>The members that have a weight, the heaviest first.</summary>
    public Member[] Kept => [.. Best.Kept.OrderByDescending(Best.MeanWeight).Select(k => _trials[k].Member)];

    /// <summary>The errors of the best blend so far.</summary>
    public TestErrors Blend => TestErrors.Blend(Array.ConvertAll(Best.Kept, k => _trials[k].Rival.Errors), Best.Weights);

    private Weighting Best => _best ??= new Stacking(
        _features, _cells, Loss.WithoutOutliers(_trials.ConvertAll(trial => trial.Rival.Errors)),
        _trials.ConvertAll(trial => trial.Rival), _workers).Weigh();

    /// <summary>Adds a member, in place of any of the same name.</summary>
    public void Enter(Member member, TestErrors errors)
    {
        // A fit in the channels' raw units makes the answer depend on those units, so it must do better than its rivals.
        bool isRaw = _features.ChannelMode is not null && member is TuckerMember { Model.Options.Standardize: null };
        _trials.RemoveAll(trial => trial.Member.Name == member.Name);
        _trials.Add((member, new Rival(errors, YieldsFirst: isRaw)));
        _best = null;
    }

    /// <summary>Charges a member a mean squared error that the test could not show.</summary>
    public void Charge(Member member, double unseen)
    {
        int k = Place(member);
        if (unseen != _trials[k].Rival.Unseen)
        {
            (_trials[k], _best) = ((member, _trials[k].Rival with { Unseen = unseen }), null);
        }
    }

    public TestErrors ErrorsOf(Member member) => _trials[Place(member)].Rival.Errors;

    public double LossOf(Member member) => Loss.MeanSquare(ErrorsOf(member).Errors);

    public double WeightOf(Member member) => Best.MeanWeight(Place(member));

    /// <summary>The weights of the <see cref="Kept"/> members and the calibration, for data with these gaps.</summary>
    public (DepthMixing Mixing, BlendTest[] Tests) Decide(GapMask? mask)
    {
        var blend = Blend;
        double[][] scores = [.. Best.Coefficients.Chunk(_features.Width)];
        double[] scale = Calibration.Learn(_features, _cells, Loss, blend);
        var kinds = Enumerable.Range(0, Tests.Count).ToLookup(e => Tests.Gaps[e] < 0);
        return (
            new DepthMixing(
                mask, _features, [.. Kept.SelectMany(member => scores[Array.IndexOf(Best.Kept, Place(member))])], scale),
            kinds.Count == 2
                ? [Report(null, [.. kinds[false]], blend, scale), Report(Tests.OutageMode, [.. kinds[true]], blend, scale)]
                : [Report(null, [.. kinds.Single()], blend, scale)]);
    }

    private int Place(Member member) => _trials.FindIndex(trial => ReferenceEquals(trial.Member, member));

    private BlendTest Report(int? outageMode, int[] entries, TestErrors blend, double[] scale)
    {
        double part = entries.Sum(e => Tests.Precisions[e]) / Tests.Precisions.Sum();
        double[] needed = Calibration.Needed(blend);
        var trials = _trials.Select((trial, k) => trial.Member.Trial(
            Error(trial.Rival.Errors),
            Array.IndexOf(Best.Kept, k) is >= 0 and int place ? entries.Average(e => Best.Weights[e][place]) : 0));
        return new BlendTest(
            outageMode, Tests.WasHeldOut, entries.Length, [.. trials.OrderBy(trial => !trial.IsTucker)], Error(blend),
            entries.Average(e => needed[e] <= 1 ? 1.0 : 0), Math.Exp(entries.Average(e => _cells[e].Score(scale))));

        double Error(TestErrors one) =>
            Tests.Unit * Math.Sqrt(entries.Sum(e => Loss.Shares[e] * one.Errors[e] * one.Errors[e]) / part);
    }
}
