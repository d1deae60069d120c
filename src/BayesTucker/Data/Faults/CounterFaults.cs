using static BayesTucker.Faults.Stretches;

namespace BayesTucker.Faults;

/// <summary>
/// Finds the readings of a counter, such as an energy meter, that leave its course and come back to it. Its range says nothing,
/// since it grows all the time. A counter that falls and stays down was reset, which is no bad reading.
/// </summary>
internal static class CounterFaults
{
    /// <summary>A counter has risen so many times, and has fallen at most once for that many rises.</summary>
    private const int Rises = 20;

    public static bool IsCounter(double[] values, List<Stretch> runs)
    {
        int falls = runs.Skip(1).Count(run => values[run.Start] < values[run.Start - 1]);
        return runs.Count - 1 - falls >= Rises * Math.Max(falls, 1);
    }

    /// <summary>Flags the dips and the bumps.</summary>
    /// <param name="values">The readings.</param>
    /// <param name="flags">Their flags.</param>
    /// <param name="lasting">The most readings that one may last.</param>
    public static void Mark(double[] values, ReadingFlag[] flags, int lasting)
    {
        for (int t = 1; t < values.Length; t++)
        {
            // The way back must be as sudden as the fall, which a reset and a meter that runs backwards never are.
            double before = values[t - 1], after = values[t], fall = before - after;
            int end = fall > 0 ? Array.FindIndex(values, t, Math.Min(lasting, values.Length - t), value => value >= before) : -1;
            int start = fall > 0 ? Array.FindLastIndex(values, t - 1, Math.Min(lasting, t), value => value <= after) : -1;
            var dip = end > 0 && before - values[end - 1] > fall / 2 ? new Stretch(t, end - t) : default;
            var bump = start >= 0 && start < t - 1 && values[start + 1] - after > fall / 2 && fall > after - values[start]
                ? new Stretch(start + 1, t - 1 - start) : default;
            var fault = bump.Length > 0 && (dip.Length == 0 || bump.Length < dip.Length) ? bump : dip;
            if (fault.Length > 0 && IsSudden(values, fault, fall))
            {
                Array.Fill(flags, ReadingFlag.Spike, fault.Start, fault.Length);
                t = Math.Max(t, fault.End);
            }
        }
    }

    /// <summary>True if a fall is more than the counter gained in the dozen steps before it.</summary>
    private static bool IsSudden(double[] values, Stretch fault, double fall) =>
        fall > Math.Abs(values[fault.Start - 1] - values[Math.Max(fault.Start - 1 - Fewest, 0)]);
}
