using MathNet.Numerics.Statistics;

namespace BayesTucker.Faults;

/// <summary>
/// The test that needs no order. A value is detached if it lies ten times as far out as any reading before it, which even a
/// heavy tail seldom does. It finds a code however many readings have it, up to half.
/// </summary>
/// <param name="Low">The lowest value that is not detached.</param>
/// <param name="High">The highest.</param>
internal readonly record struct DetachedValues(double Low, double High)
{
    /// <summary>A value that comes this often is no chance.</summary>
    public const int Repeats = 3;

    private const double Further = 10;

    /// <summary>Beyond this share, detached values that differ from each other are a population of their own.</summary>
    private const double MostStrays = 0.001;

    /// <summary>Many codes on one side would hide all that is on the other, so each side is judged without the other's.</summary>
    public static DetachedValues Of(double[] values)
    {
        double Bottom(double high) => -Top([.. values.Where(value => value <= high).Select(value => -value)]);
        double low = Bottom(double.MaxValue), high = Top(Array.FindAll(values, value => value >= low));
        return new(high < double.MaxValue ? Bottom(high) : low, high);
    }

    /// <summary>Flags the detached ones among readings that have no order.</summary>
    public static ReadingFlag[] Judge(double[] values)
    {
        var (range, flags) = (Of(values), new ReadingFlag[values.Length]);
        var detached = Enumerable.Range(0, values.Length).Where(e => range.Holds(values[e])).ToLookup(e => values[e]);
        int count = detached.Sum(equal => equal.Count());
        bool IsCode(IEnumerable<int> equal) => equal.Count() >= Math.Max(Repeats, count / Stretches.Fewest);
        bool areFew = detached.Where(equal => !IsCode(equal)).Sum(equal => equal.Count())
            <= Math.Max(Repeats, MostStrays * values.Length);
        foreach (var equal in detached)
        {
            var flag = IsCode(equal) ? ReadingFlag.ErrorCode : areFew ? ReadingFlag.Spike : ReadingFlag.Reading;
            equal.ToList().ForEach(e => flags[e] = flag);
        }

        return flags;
    }

    public bool Holds(double value) => value < Low || value > High;

    /// <summary>Reorders the values.</summary>
    private static double Top(double[] values)
    {
        double origin = ArrayStatistics.QuantileInplace(values, 0.1), median = ArrayStatistics.MedianInplace(values);
        if (values.Length < Stretches.Fewest || values.Max() - origin <= Further * (median - origin))
        {
            return double.MaxValue;
        }

        // Among a few levels, such as yes and no, none is out of line.
        // Where most readings are zero, the few others give no scale to speak of, and must be left far further behind.
        double further = median > origin ? Further : Further * Further;
        Array.Sort(values);
        for (int e = 1, levels = 1; e < values.Length; e++)
        {
            if (levels >= Stretches.Fewest && values[e - 1] >= median && values[e - 1] > origin
                && values[e] - origin > further * (values[e - 1] - origin))
            {
                return values[e - 1];
            }

            levels += values[e] > values[e - 1] ? 1 : 0;
        }

        return double.MaxValue;
    }
}
