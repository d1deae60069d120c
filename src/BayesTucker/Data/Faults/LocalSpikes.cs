using static BayesTucker.Faults.Stretches;

namespace BayesTucker.Faults;

/// <summary>
/// Finds readings that lie within a channel's range but far from the median of their neighbours, in units of the local spread.
/// </summary>
/// <param name="Floor">What is added to that spread, so that a calm stretch does not make a spike of an ordinary step.</param>
/// <param name="Limit">The distance at which a reading is a spike.</param>
internal readonly record struct LocalSpikes(double Floor, double Limit)
{
    /// <summary>The neighbours on each side. The furthest one in value is ignored, since it may be a spike too.</summary>
    private const int Reach = 4;

    /// <summary>The limit is at least this many times the usual largest distance: nine deviations of Gaussian noise.</summary>
    private const double LeastFactor = 4;

    /// <summary>On a steep and steady trend all scores are tiny, yet a reading among its neighbours is no spike.</summary>
    private const double LeastLimit = 2;

    public static LocalSpikes None => new(1, double.MaxValue);

    public static LocalSpikes Learn(double[] values)
    {
        var local = Measure(values);
        double[] distances = Sorted(local.Select(one => one.Distance).Where(distance => distance > 0));
        if (distances.Length < 2 * Fewest)
        {
            return None;
        }

        // The scores' tail is continued as a power law, by two more of the tenfold steps from their 80th to their 98th
        // percentile.
        double floor = Percentile(distances, 0.9);
        double[] scores = Sorted(local.Where(one => one.Distance > 0).Select(one => one.Distance / (one.Spread + floor)));
        double top = UsualLargest(scores), limit = top * Math.Max(LeastFactor, Math.Pow(top / Percentile(scores, 0.8), 2));
        return double.IsFinite(floor + limit) && limit > 0 ? new(floor, Math.Max(limit, LeastLimit)) : None;
    }

    /// <summary>Each reading's distance as a multiple of the limit.</summary>
    public double[] Scores(double[] values)
    {
        var (floor, limit) = this;
        return Array.ConvertAll(Measure(values), one => one.Distance / (one.Spread + floor) / limit);
    }

    /// <summary>
    /// A trend is continued past the ends. The first and the last reading may be part of a real change, so they get no distance.
    /// </summary>
    private static (double Distance, double Spread)[] Measure(double[] values)
    {
        var found = new (double, double)[values.Length];
        Span<double> near = stackalloc double[2 * Reach];
        for (int t = 1, last = values.Length - 1; t < last && last >= 2 * Reach; t++)
        {
            for (int k = 1; k <= Reach; k++)
            {
                (near[(2 * k) - 2], near[(2 * k) - 1]) = (At(t - k), At(t + k));
            }

            near.Sort();
            double median = (near[Reach - 1] / 2) + (near[Reach] / 2), below = median - near[0], above = near[^1] - median;
            double spread = below > above ? Math.Max(median - near[1], above) : Math.Max(near[^2] - median, below);
            found[t] = (Math.Abs(values[t] - median), spread);
        }

        return found;

        double At(int t) => Math.Clamp(t, 0, values.Length - 1) is var end && end == t ? values[t]
            : values[end] + (values[end] - values[(2 * end) - t]);
    }
}
