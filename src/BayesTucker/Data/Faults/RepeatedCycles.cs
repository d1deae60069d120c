namespace BayesTucker.Faults;

/// <summary>
/// Finds the cycles of a channel that are an exact copy of the one before, as a logger gives that resends its buffer.
/// </summary>
internal static class RepeatedCycles
{
    /// <summary>A channel that repeats more than this share of its cycles follows a schedule, as a tariff does.</summary>
    private const double HabitShare = 0.2;

    /// <summary>Flags them as frozen.</summary>
    /// <param name="values">The channel's value at every step, with NaN in a gap.</param>
    /// <param name="period">The steps of a cycle.</param>
    /// <param name="flags">A flag for each step.</param>
    public static void Mark(double[] values, int period, ReadingFlag[] flags)
    {
        int[] Shared(int cycle) =>
            [.. Enumerable.Range(cycle * period, period).Where(t => !double.IsNaN(values[t] + values[t - period]))];

        // Chance does not give a dozen different values twice.
        int cycles = period < Stretches.Fewest ? 0 : values.Length / period;
        int[][] copies = [.. Enumerable.Range(1, Math.Max(cycles - 1, 0)).Select(Shared).Where(steps =>
            steps.All(t => values[t] == values[t - period]) && steps.DistinctBy(t => values[t]).Count() >= Stretches.Fewest)];
        foreach (int t in copies.Length <= HabitShare * cycles ? copies.SelectMany(steps => steps) : [])
        {
            flags[t] = ReadingFlag.Frozen;
        }
    }
}
