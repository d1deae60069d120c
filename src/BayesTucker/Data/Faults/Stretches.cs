namespace BayesTucker.Faults;

/// <summary>Some readings in a row.</summary>
internal readonly record struct Stretch(int Start, int Length)
{
    public int End => Start + Length;
}

/// <summary>What the tests for bad readings share. Each sees one channel's readings in the order of time, without gaps.</summary>
internal static class Stretches
{
    /// <summary>With fewer values than this, their tenth and ninetieth percentiles are just the extremes.</summary>
    public const int Fewest = 12;

    /// <summary>Something recurs if it happens in at least a third of the twelfths of a record, as a season does.</summary>
    private const int Parts = 12, PartsNeeded = 4;

    /// <summary>Cuts some readings wherever one differs from the last in some respect.</summary>
    public static List<Stretch> Of(int count, Func<int, double> key)
    {
        List<Stretch> found = [];
        for (int start = 0, t = 1; t <= count; t++)
        {
            if (t == count || key(t) != key(start))
            {
                found.Add(new(start, t - start));
                start = t;
            }
        }

        return found;
    }

    /// <summary>The runs of equal values.</summary>
    public static List<Stretch> Runs(double[] values) => Of(values.Length, t => values[t]);

    /// <summary>True if some stretches are spread over the record, where a fault would be in one part of it.</summary>
    public static bool Recur(IEnumerable<Stretch> stretches, int count) =>
        stretches.Select(stretch => (long)stretch.Start * Parts / count).Distinct().Count() >= PartsNeeded;

    public static double[] Sorted(IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted;
    }

    public static double Percentile(double[] sorted, double share) =>
        sorted[Math.Min((int)(share * sorted.Length), sorted.Length - 1)];

    /// <summary>The largest value once the top fiftieth, and at least the top two, are set aside as possible faults.</summary>
    public static double UsualLargest(double[] sorted) =>
        sorted[Math.Max(sorted.Length - 1 - Math.Max(sorted.Length / 50, 2), 0)];

    /// <summary>The readings on either side of a stretch, each with the one next to it inside.</summary>
    public static IEnumerable<(double Inside, double Outside)> Edges(double[] values, Stretch stretch)
    {
        if (stretch.Start > 0)
        {
            yield return (values[stretch.Start], values[stretch.Start - 1]);
        }

        if (stretch.End < values.Length)
        {
            yield return (values[stretch.End - 1], values[stretch.End]);
        }
    }
}
