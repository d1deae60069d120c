using static BayesTucker.Faults.Stretches;

namespace BayesTucker.Faults;

/// <summary>
/// Finds stretches that jump out of a channel's range and jump back. A flood leaves the range too, but it rises or falls by
/// degrees.
/// </summary>
/// <param name="Centre">The channel's median, or zero if its readings pile up there.</param>
/// <param name="Low">The lower fence.</param>
/// <param name="High">The upper fence.</param>
internal readonly record struct Excursions(double Centre, double Low, double High)
{
    /// <summary>A fence lies so many central ranges beyond that range: nine standard deviations out in Gaussian data.</summary>
    private const double Ranges = 3;

    /// <summary>A reading has jumped if it lies this many times as far from the centre as its neighbour.</summary>
    private const double Jump = 2;

    /// <summary>Pulses that come this often, and either last or fill this share of the record, are the channel's habit.</summary>
    private const double HabitCount = 8, HabitShare = 0.03;

    /// <summary>
    /// A channel has a floor if a tenth of its readings lie within this share of its range from zero, and under the second share
    /// further below. Gaussian data with such a tenth would have three times as many there.
    /// </summary>
    private const double NearZero = 0.1, BelowFloor = 0.01;

    public static Excursions None => new(0, double.MinValue, double.MaxValue);

    /// <summary>Sets the fences.</summary>
    /// <param name="values">The readings.</param>
    /// <param name="levels">The value of each run, sorted, without detached values and without a zero at which it rests.</param>
    /// <param name="restsAtZero">True if it has such a zero.</param>
    public static Excursions Learn(double[] values, double[] levels, bool restsAtZero)
    {
        var (low, centre, high) = (Percentile(levels, 0.1), Percentile(levels, 0.5), Percentile(levels, 0.9));
        if (restsAtZero)
        {
            (low, centre, high) = (Math.Min(low, 0), Percentile(Sorted(values), 0.5), Math.Max(high, 0));
        }

        // Readings that crowd towards zero and stop there, as sunshine and counts do, leave no room for a code such as −999.
        double margin = Ranges * (high - low), near = NearZero * (high - low);
        bool hasFloor = Math.Abs(low) <= near && levels.TakeWhile(level => level < -near).Distinct().Count()
            <= Math.Max(DetachedValues.Repeats, BelowFloor * levels.Length);
        centre = hasFloor ? 0 : centre;
        double Reach(int side, double edge) => Fence(
            Array.ConvertAll(values, value => side * (value - centre)),
            hasFloor && side < 0 ? Jump * near : Math.Max(side * (edge - centre), 0) + margin);
        return margin > 0 && double.IsFinite(margin)
            ? new(centre, Math.Max(centre - Reach(-1, low), double.MinValue), Math.Min(centre + Reach(1, high), double.MaxValue))
            : None;
    }

    public bool IsOutside(double value) => value < Low || value > High;

    /// <summary>How far a value lies from the centre, as a multiple of the distance to the fence on its side.</summary>
    public double Distance(double value) => (value - Centre) / ((value < Centre ? Low : High) - Centre);

    /// <summary>Flags the excursions.</summary>
    /// <param name="values">The readings.</param>
    /// <param name="flags">Their flags.</param>
    /// <param name="lasting">An excursion of so many readings is a new level, unless it is one value over and over.</param>
    public void Mark(double[] values, ReadingFlag[] flags, int lasting)
    {
        var self = this;
        var counts = values.Where(IsOutside).CountBy(value => value).ToDictionary();
        int outside = counts.Values.Sum();
        foreach (var stretch in Of(values.Length, t => self.IsOutside(values[t]) ? 1 : 0))
        {
            if (!IsOutside(values[stretch.Start]) || stretch.Length == values.Length || !Edges(values, stretch).All(IsJump))
            {
                continue;
            }

            for (int t = stretch.Start; t < stretch.End; t++)
            {
                int share = stretch.Length < lasting ? outside / Fewest : stretch.Length / 2;
                flags[t] = counts[values[t]] >= Math.Max(DetachedValues.Repeats, share) ? ReadingFlag.ErrorCode
                    : stretch.Length < lasting ? ReadingFlag.Spike
                    : flags[t];
            }
        }
    }

    /// <summary>
    /// Moves a fence out past the channel's own bursts, as of rain. Those thin out with distance, so that more of them end just
    /// inside a fence than beyond it, whereas faults stand alone.
    /// </summary>
    private static double Fence(double[] distances, double fence)
    {
        double[] peaks = [.. Enumerable.Range(1, Math.Max(distances.Length - 2, 0))
            .Where(t => distances[t] > Jump * Math.Max(distances[t - 1], distances[t + 1])).Select(t => distances[t])];
        while (peaks.Count(peak => peak > fence / 2 && peak <= fence) >= Math.Max(peaks.Count(peak => peak > fence), 1))
        {
            fence *= Math.Sqrt(2);
        }

        var pulses = Of(distances.Length, t => distances[t] > fence ? 1 : 0).FindAll(one => distances[one.Start] > fence);
        double[] beyond = Sorted(distances.Where(distance => distance > fence));
        bool isHabit = pulses.Count >= HabitCount && Recur(pulses, distances.Length)
            && (beyond.Length > HabitShare * distances.Length || 2 * pulses.Count(pulse => pulse.Length > 1) > pulses.Count)
            && DetachedValues.Repeats * beyond.CountBy(distance => distance).Max(equal => equal.Value) < beyond.Length;
        return isHabit ? Jump * Percentile(beyond, 0.9) : fence;
    }

    private bool IsJump((double Inside, double Outside) edge) =>
        Math.Abs(edge.Inside - Centre) > Jump * Math.Sign(edge.Inside - Centre) * (edge.Outside - Centre);
}
