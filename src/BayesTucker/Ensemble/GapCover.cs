using BayesTucker.HoldOuts;
using BayesTucker.Preparing;
using BayesTucker.Tensors;
using static System.FormattableString;

namespace BayesTucker.Ensemble;

/// <summary>Which of the real gaps a blend's test covered, and what is said of the others.</summary>
/// <param name="OrderedModes">The modes along which the depth of a gap matters.</param>
/// <param name="UntestedModes">The modes whose empty slices could not be tested.</param>
/// <param name="Fallback">The member that fills those.</param>
internal sealed record GapCover(int[] OrderedModes, int[] UntestedModes, int Fallback)
{
    /// <summary>A gap is beyond the test if it lies this many times as deep as any tested entry.</summary>
    private const double Deeper = 2;

    /// <summary>Fewer such gaps than this share are the tail that any test misses.</summary>
    private const double FewGaps = 0.01;

    /// <summary>So many cells give that share to within a few per cent of itself.</summary>
    private const int SampledCells = 200_000;

    public static GapCover? Read(NamedArrays arrays, int order, int members) => !arrays.Has("fallback") ? null : new(
        Modes(arrays, "ordered_modes", order),
        Modes(arrays, "untested_modes", order),
        arrays.Integer("fallback", 0, members - 1));

    public void Write(NamedArrays arrays)
    {
        arrays.Add("fallback", Fallback);
        foreach (var (name, modes) in new[] { ("ordered_modes", OrderedModes), ("untested_modes", UntestedModes) })
        {
            if (modes is not [])
            {
                arrays.Add(name, [.. modes]);
            }
        }
    }

    public bool IsUntested(GapMask mask, int[] index)
    {
        foreach (int mode in UntestedModes)
        {
            if (mask.EmptySlices[mode][index[mode]])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// A warning for each mode that has empty slices, and for each kind of gap that is unlike those of the test.
    /// </summary>
    /// <param name="mask">The data's gaps.</param>
    /// <param name="tested">What the test covered.</param>
    /// <param name="answered">The cells that get an answer, if not all do.</param>
    public IEnumerable<FitWarning> Warnings(GapMask mask, Features tested, GapMask? answered = null) =>
    [
        .. mask.EmptySlices
            .Select((slices, n) => slices.Select((isEmpty, i) => isEmpty && answered?.EmptySlices[n][i] != true).ToArray())
            .Index().Where(mode => mode.Item.Contains(true)).Select(EmptySlices),
        .. ScarceChannels(mask, tested.ChannelMode),
        .. Depths(mask, tested, answered),
    ];

    private static int[] Modes(NamedArrays arrays, string name, int order) =>
        arrays.Has(name) ? arrays.Integers(name, null, 0, order - 1) : [];

    /// <summary>A channel with a handful of readings shows neither its spread nor any error.</summary>
    private static IEnumerable<FitWarning> ScarceChannels(GapMask mask, int? channelMode)
    {
        if (channelMode is not { } mode)
        {
            return [];
        }

        var (counts, stride) = (new int[mask.Shape[mode]], mask.Stride(mode));
        for (int cell = 0; cell < mask.IsObserved.Length; cell++)
        {
            counts[cell / stride % counts.Length] += mask.IsObserved[cell] ? 1 : 0;
        }

        int[] scarce = [.. Enumerable.Range(0, counts.Length).Where(c => counts[c] is > 0 and < SliceUnits.FewestEntries)];
        string which = scarce is [int only]
            ? $"Slice {only} of mode {mode} has"
            : Invariant($"{scarce.Length:N0} slices of mode {mode} have");
        return Warning.Applying((scarce is not [], new(
            WarningCodes.UntestedChannels,
            $"{which} under {SliceUnits.FewestEntries} readings, so the fills there are untested, and their error bars may be " +
            "far too narrow.",
            "Leave such channels out, or do not rely on them.")));
    }

    private FitWarning EmptySlices((int Mode, bool[] IsEmpty) slices)
    {
        int count = slices.IsEmpty.AsSpan().Count(true);
        string which = count == 1
            ? $"Slice {Array.IndexOf(slices.IsEmpty, true)} of mode {slices.Mode} has no observed entry"
            : Invariant($"{count:N0} slices of mode {slices.Mode} have no observed entry");
        return UntestedModes.Contains(slices.Mode)
            ? new(
                WarningCodes.UntestedSlices,
                $"{which}, and such a gap could not be tested, since the other slices are too few or in other units. " +
                "The fill there is only an average, and its error bars may be far too narrow.",
                "Leave those slices out, or do not rely on them.")
            : new(WarningCodes.EmptySlices, $"{which}, so the fill there is a guess from the other slices.");
    }

    private IEnumerable<FitWarning> Depths(GapMask mask, Features tested, GapMask? answered)
    {
        int[] gaps = Array.FindAll(Sample(mask), cell => answered?.IsObserved[cell] != false);
        int[] shallow = new int[mask.Shape.Length];
        double[] depths = new double[mask.Shape.Length];
        double limit = OrderedModes.Sum(n => tested.Most[n]) + Math.Log(Deeper), deep = 0;
        foreach (int[] index in gaps.Select(cell => Shapes.IndexAt(cell, mask.Shape)).Where(index => !IsUntested(mask, index)))
        {
            mask.WriteDepths(index, depths);
            deep += OrderedModes.Sum(n => depths[n]) > limit ? 1 : 0;
            Array.ForEach(OrderedModes, n => shallow[n] += depths[n] < tested.Least[n] ? 1 : 0);
        }

        if (deep > FewGaps * gaps.Length)
        {
            yield return new(
                WarningCodes.UntestedDepth,
                Invariant($"About {100 * deep / gaps.Length:F0}% of the gaps lie over twice as far from a reading ") +
                "as any entry that could be hidden for the test, so their fills and error bars are untested.",
                "Do not rely on the middle of the longest gaps.");
        }

        foreach (int mode in OrderedModes.Where(n => 2 * shallow[n] > gaps.Length))
        {
            yield return new(
                WarningCodes.UntestedPattern,
                $"The gaps follow a regular pattern along mode {mode}, so the models could only be tested on wider ones. " +
                "What changes faster than the readings follow cannot be seen, and the error bars do not hold it.");
        }
    }

    private static int[] Sample(GapMask mask)
    {
        var (random, cells) = (new Random(0), mask.IsObserved.Length);
        return [.. Enumerable.Range(0, Math.Min(cells, SampledCells))
            .Select(cell => cells > SampledCells ? random.Next(cells) : cell).Where(cell => !mask.IsObserved[cell])];
    }
}
