namespace BayesTucker.HoldOuts;

/// <summary>The kinds of gap that some data has, and the rule that hides observed entries in gaps of each kind.</summary>
internal sealed class GapPattern
{
    /// <summary>The gaps of hidden slices have numbers below this, and those of outages between it and zero.</summary>
    private const long FirstSliceGap = -(1L << 40);

    private readonly int[] _shape = [];

    /// <summary>For each mode, each index's place among the slices that are not lost.</summary>
    private readonly int[][] _places = [];
    private readonly double _lostShare;

    /// <summary>Sorts the gaps into kinds.</summary>
    /// <param name="mask">The gaps. Without a mask they are taken as scattered.</param>
    /// <param name="orderedModes">The modes whose ends differ from their middle.</param>
    /// <param name="otherUnits">A mode whose slices are in different units, so that none says anything of another.</param>
    public GapPattern(GapMask? mask, IReadOnlyList<int> orderedModes, int? otherUnits = null)
    {
        if (mask is null)
        {
            return;
        }

        var lost = mask.Shape.Select((_, n) => LostSlices.Find(mask, n)).ToArray();
        int[][] kept = [.. lost.Select((slices, n) => slices?.Kept ?? [.. Enumerable.Range(0, mask.Shape[n])])];
        var rest = lost.All(slices => slices is null) ? mask : mask.Select(kept);
        var byTest = lost.OfType<LostSlices>()
            .ToLookup(slices => slices.Kept.Length >= LostSlices.FewestKept && slices.Mode != otherUnits);
        (Slices, UntestedModes) = ([.. byTest[true]], [.. byTest[false].Select(slices => slices.Mode)]);
        (_shape, _places) = (mask.Shape, [.. kept.Select((indices, n) => Places(indices, mask.Shape[n]))]);
        _lostShare = Slices is [] ? 0
            : (double)(mask.IsObserved.Length - rest.IsObserved.Length) / mask.IsObserved.AsSpan().Count(false);
        Outages = Outages.Find(rest, orderedModes);
    }

    private GapPattern(Outages? outages) => Outages = outages;

    /// <summary>The outages among the slices that are not lost.</summary>
    public Outages? Outages { get; }

    /// <summary>A mode of channels, each of which is to be tested on copies of its own outages.</summary>
    public int? KeptMode { get; init; }

    /// <summary>The lost slices that can be tested.</summary>
    public LostSlices[] Slices { get; } = [];

    /// <summary>The modes whose lost slices cannot be.</summary>
    public int[] UntestedModes { get; } = [];

    /// <summary>The gaps of data in which an empty slice is an outage like any other.</summary>
    public static GapPattern OfOutages(GapMask? mask, IReadOnlyList<int> orderedModes) =>
        new(mask is null ? null : Outages.Find(mask, orderedModes));

    public static GapKind KindOf(long gap) => gap >= 0 ? GapKind.Scattered : gap > FirstSliceGap ? GapKind.Outage : GapKind.Slice;

    /// <summary>The mode along which the gaps of a kind mostly run.</summary>
    public int? ModeOf(GapKind kind) => kind switch
    {
        GapKind.Outage => Outages?.Mode,
        GapKind.Slice => Enumerable.Range(0, _shape.Length).MaxBy(n => n == Slices[0].Mode ? 0 : _shape[n]),
        _ => null,
    };

    /// <summary>The part of a test that each kind of gap gets: its share of the real gaps, or a least part.</summary>
    public (double Single, double Outage, double Slice) Parts(double leastPart)
    {
        double slice = Slices is [] ? 0 : Math.Max(_lostShare, leastPart);
        double outage = Outages is null ? 0 : Math.Max((1 - _lostShare) * Outages.Share, leastPart);
        double single = Math.Max(1 - slice - outage, leastPart), others = Math.Min((1 - single) / (slice + outage), 1);
        return single < 1 ? (single, others * outage, others * slice) : (1, 0, 0);
    }

    /// <summary>Hides a share of the observed entries in gaps like the real ones.</summary>
    /// <param name="observed">The number of observed entries.</param>
    /// <param name="share">The share of them to hide.</param>
    /// <param name="seed">Fixes the choice.</param>
    /// <param name="leastPart">The least part of the hidden entries that each kind gets.</param>
    public GapRule Copy(double observed, double share, int seed, double leastPart = 0)
    {
        var (single, outage, slice) = Parts(leastPart);
        var singles = HoldOut.AtRandom(single * share / (1 - ((1 - single) * share)), seed);
        var outages = Outages?.Transplant((int)(outage * share * observed), ~seed, KeptMode);
        GapRule[] slices = [.. Slices.Select(lost => lost.Copy(_shape, slice * share / Slices.Length, seed + lost.Mode))];
        return index =>
        {
            for (int k = 0; k < slices.Length; k++)
            {
                if (slices[k](index) is { } gap)
                {
                    return FirstSliceGap - (gap * slices.Length) - k;
                }
            }

            return outages?.Invoke(Slices is [] && UntestedModes is [] ? index : AmongKept(index)) ?? singles(index);
        };
    }

    private static int[] Places(int[] kept, int size)
    {
        int[] places = new int[size];
        foreach (var (place, index) in kept.Index())
        {
            places[index] = place;
        }

        return places;
    }

    private int[] AmongKept(int[] index) => [.. index.Select((i, n) => _places[n][i])];
}
