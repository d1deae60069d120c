using MathNet.Numerics.Random;

namespace BayesTucker.HoldOuts;

/// <summary>
/// The slices of one mode that have no entry at all, such as a lost day or every other row. Hiding whole other slices, in runs
/// as long as the real ones and at the ends if those are, makes a test that is like them.
/// </summary>
/// <param name="Mode">The mode.</param>
/// <param name="IsLost">A flag for each of its slices.</param>
internal sealed record LostSlices(int Mode, bool[] IsLost)
{
    /// <summary>With fewer slices, hiding one leaves a different problem.</summary>
    public const int FewestKept = 4;

    /// <summary>Empty slices are lost ones if there are this many times as many as scattered gaps would leave.</summary>
    private const double Excess = 3;

    /// <summary>The places that are tried for a copy with a reading on each side.</summary>
    private const int Places = 30;

    /// <summary>A slice holds many errors that are nearly independent, so it counts as this many gaps.</summary>
    private const int Parts = 8;

    /// <summary>The slices that have an entry.</summary>
    public int[] Kept { get; } = [.. Enumerable.Range(0, IsLost.Length).Where(i => !IsLost[i])];

    /// <summary>Null if chance explains the mode's empty slices, or it has none.</summary>
    public static LostSlices? Find(GapMask mask, int mode)
    {
        bool[] isEmpty = mask.EmptySlices[mode];
        double missing = (double)mask.IsObserved.AsSpan().Count(false) / mask.IsObserved.Length;
        double byChance = Math.Pow(missing, mask.IsObserved.Length / isEmpty.Length);
        double share = (double)isEmpty.AsSpan().Count(true) / isEmpty.Length;

        // If the empty slices hold most of the gaps, the others are too full for those to be scattered.
        return share > 0 && (share > Excess * byChance || share > 0.9 * missing) ? new(mode, isEmpty) : null;
    }

    /// <summary>Hides about a share of the slices that have an entry, and at least one. The rule's gaps count from 0.</summary>
    /// <param name="shape">The tensor's shape.</param>
    /// <param name="share">The share.</param>
    /// <param name="seed">Fixes the choice.</param>
    public GapRule Copy(int[] shape, double share, int seed)
    {
        var (random, runs) = (new Xoshiro256StarStar(seed, threadSafe: false), Runs().ToArray());
        int wanted = Math.Max((int)Math.Round(share * Kept.Length), 1);
        int[] gapOf = new int[IsLost.Length];

        // There are only two ends, so a run at one would seldom be drawn among many others.
        var ends = runs.Where(run => run.IsAtEnd).Take(runs.Length > 2 ? 1 : 0).ToArray();
        for (int hidden = 0, copy = 1; hidden < wanted && copy <= 2 * wanted; copy++)
        {
            var (length, isAtEnd) = copy == 2 && ends is [var end] ? end : runs[random.Next(runs.Length)];
            length = Math.Min(length, Math.Max(wanted / (runs.Length > 1 ? 2 : 1), Math.Min(Kept.Length / 8, 3) + 1));
            int first = !isAtEnd ? Place(length, random) : random.Next(2) * (Kept.Length - length);
            foreach (int slice in Kept[first..(first + length)].Where(slice => gapOf[slice] == 0))
            {
                (gapOf[slice], hidden) = (copy, hidden + 1);
            }
        }

        int across = Enumerable.Range(0, shape.Length).MaxBy(n => n == Mode ? 0 : shape[n]);
        return index => gapOf[index[Mode]] is > 0 and int gap
            ? ((long)gap * Parts) + ((long)index[across] * Parts / shape[across])
            : null;
    }

    private IEnumerable<(int Length, bool IsAtEnd)> Runs()
    {
        int[] bounds = [-1, .. Kept, IsLost.Length];
        return bounds.Zip(bounds.Skip(1), (from, to) => (to - from - 1, from < 0 || to == IsLost.Length))
            .Where(run => run.Item1 > 0);
    }

    /// <summary>A start among the kept slices, if possible one at which the copy does not join a real run.</summary>
    private int Place(int length, Random random)
    {
        int first = 0;
        for (int tried = 0; tried < Places; tried++)
        {
            first = random.Next(1, Kept.Length - length);
            if (Kept[first + length] - Kept[first - 1] == length + 1)
            {
                break;
            }
        }

        return first;
    }
}
