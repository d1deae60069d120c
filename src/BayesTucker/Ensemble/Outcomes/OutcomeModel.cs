using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

namespace BayesTucker.Outcomes;

/// <summary>
/// What readings turned out to be, given what a blend said of them. An entry takes its distribution from the held-out truths that
/// were like it, so zeros, whole numbers, skew and heavy tails need no likelihood of their own.
/// </summary>
/// <param name="channelMode">The mode whose slices are channels, if there is one.</param>
/// <param name="kinds">What each channel's values are.</param>
/// <param name="truths">The held-out truths, or none if they were too few.</param>
/// <param name="correction">What they showed to be wrong with the means.</param>
internal sealed class OutcomeModel(int? channelMode, ChannelValues[] kinds, HeldOutTruth[] truths, MeanCorrection correction)
{
    /// <summary>With less evidence, not even three errors lie beyond each end of a 95% interval.</summary>
    public const int LeastEvidence = 100;

    /// <summary>One tree's answer jumps at each cut. The average of this many jumps by less than its own noise.</summary>
    private const int TreeCount = 12;

    /// <summary>The share of the gaps that choose each tree's splits: as many as a bootstrap sample holds.</summary>
    private const double ChoosingShare = 0.632;

    /// <summary>False if the truths were too few, so that the errors are taken as Gaussian.</summary>
    public bool IsLearnt => Trees is not [];

    public bool MovesMeans { get; } = correction.Bias != 0 || Array.Exists(kinds, kind => kind.IsYesOrNo);

    /// <summary>They are grown when a distribution is first asked for, so a fit that needs none pays nothing.</summary>
    public OutcomeTree[] Trees => field ??= Grow();

    /// <summary>Keeps what a test showed.</summary>
    /// <param name="readings">The data, or a sample of it.</param>
    /// <param name="channelMode">The mode whose slices are channels, if there is one.</param>
    /// <param name="truths">The test's entries.</param>
    /// <param name="isTransformed">True if the means come back from another scale, which may leave them biased.</param>
    public static OutcomeModel Learn(SparseTensor readings, int? channelMode, HeldOutTruth[] truths, bool isTransformed)
    {
        var kinds = ChannelValues.Of(readings, channelMode);
        truths = Array.FindAll(truths, truth => double.IsFinite(truth.Mean) && double.IsFinite(truth.Std));
        return HeldOutTruth.Evidence(truths).Sum() < LeastEvidence
            ? new(channelMode, kinds, [], MeanCorrection.None)
            : new(channelMode, kinds, truths, MeanCorrection.Learn(truths, kinds, isTransformed));
    }

    /// <summary>Null for a blend that was saved without one.</summary>
    public static OutcomeModel? Read(NamedArrays arrays, int[] shape, int? channelMode)
    {
        int channels = channelMode is { } mode ? shape[mode] : 1;
        return !arrays.Has("least") ? null : new(
            channelMode, ChannelValues.Read(arrays, channels), arrays.Has("values") ? HeldOutTruth.Read(arrays, channels) : [],
            MeanCorrection.Read(arrays));
    }

    public void Write(NamedArrays arrays)
    {
        ChannelValues.Write(arrays, kinds);
        correction.Write(arrays);
        if (truths is not [])
        {
            HeldOutTruth.Write(arrays, truths);
        }
    }

    /// <summary>The same for data that has grown, whose values may no longer be whole or stop at a floor.</summary>
    /// <param name="readings">The data, or a sample of it.</param>
    /// <param name="places">For each mode, where the old indices are now.</param>
    public OutcomeModel For(SparseTensor readings, int[][] places) => new(
        channelMode,
        ChannelValues.Of(readings, channelMode),
        channelMode is { } mode ? [.. truths.Select(one => one with { Channel = places[mode][one.Channel] })] : truths,
        correction);

    public int ChannelOf(int[] index) => channelMode is { } mode ? index[mode] : 0;

    public ChannelValues KindOf(int channel) => kinds[channel];

    /// <summary>The mean to state for an entry of which the members together say so much.</summary>
    public double Mean(int channel, double mean, double std) => correction.Apply(kinds[channel], mean, std);

    private OutcomeTree[] Grow()
    {
        double[] evidence = HeldOutTruth.Evidence(truths, HeldOutTruth.Correlation(truths));
        (Outcome Outcome, int Gap)[] sorted = [.. truths
            .Select((truth, e) => (Outcome: Outcome.Of(truth, kinds[truth.Channel], evidence[e]), truth.Gap))
            .Where(one => double.IsFinite(one.Outcome.Error))
            .OrderBy(one => one.Outcome.Error)];
        var all = Array.ConvertAll(sorted, one => one.Outcome);
        return [.. Enumerable.Range(0, all is [] ? 0 : TreeCount).Select(seed =>
        {
            var pick = HoldOut.AtRandom(ChoosingShare, seed);
            return new OutcomeTree([.. sorted.Where(one => pick([one.Gap]) is not null).Select(one => one.Outcome)], all);
        })];
    }
}
