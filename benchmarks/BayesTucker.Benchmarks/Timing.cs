using System.Diagnostics;

namespace BayesTucker.Benchmarks;

/// <summary>Quick timings for ratios within one run.</summary>
internal static class Timing
{
    private const int FewestRounds = 3;
    private const double ShortestSample = 1e-3;

    /// <summary>The best seconds per call of each action. They take turns, so that a busy spell costs them all alike.</summary>
    public static double[] Best(IReadOnlyList<Action> actions, double secondsEach)
    {
        int[] calls = [.. actions.Select(CallsPerSample)];
        double[] best = [.. actions.Select(_ => double.PositiveInfinity)];
        var clock = Stopwatch.StartNew();
        for (int round = 0; round < FewestRounds || clock.Elapsed.TotalSeconds < secondsEach * actions.Count; round++)
        {
            for (int i = 0; i < best.Length; i++)
            {
                best[i] = Math.Min(best[i], Seconds(actions[i], calls[i]) / calls[i]);
            }
        }

        return best;
    }

    public static string Format(double seconds) =>
        seconds < 1e-6 ? $"{seconds * 1e9:F0} ns" : seconds < 1e-3 ? $"{seconds * 1e6:F1} µs" : $"{seconds * 1e3:F2} ms";

    private static int CallsPerSample(Action action)
    {
        action();
        int calls = 1;
        while (Seconds(action, calls) < ShortestSample)
        {
            calls *= 2;
        }

        return calls;
    }

    public static double Seconds(Action action, int calls)
    {
        long start = Stopwatch.GetTimestamp();
        for (int i = 0; i < calls; i++)
        {
            action();
        }

        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
