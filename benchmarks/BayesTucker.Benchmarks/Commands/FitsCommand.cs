using System.Diagnostics;
using BayesTucker.Benchmarks.Fits;

namespace BayesTucker.Benchmarks.Commands;

/// <summary>Each part runs in a process of its own, so that its peak memory is its own.</summary>
internal sealed class FitsCommand : ICommand
{
    private static readonly Dictionary<string, Action> Parts = new()
    {
        ["backends"] = CompareBackends,
        ["threads"] = CompareThreads,
        ["sweeps"] = CompareSweeps,
        ["memory"] = MeasureMemory,
        ["large"] = CompleteLarge,
    };

    public string Name => "fits";

    public string Summary => $"Whole fits: {string.Join(", ", Parts.Keys)}. Takes the name of one part.";

    private static double Peak => Process.GetCurrentProcess().PeakWorkingSet64;

    public int Run(string[] arguments)
    {
        if (arguments is [var name] && Parts.TryGetValue(name, out var run))
        {
            run();
            return 0;
        }

        return arguments.Length > 0 ? 2 : Parts.Keys.Max(part =>
        {
            using var child = Process.Start("dotnet", [typeof(FitsCommand).Assembly.Location, Name, part]);
            child.WaitForExit();
            return child.ExitCode;
        });
    }

    private static void CompareBackends()
    {
        string[] names = [.. Backends.Names];
        (string, DenseTensor)[] cases =
        [
            ("BTD 300³, rank 20", Cubes.Dense(300, 20)),
            ("BTC 100³, rank 10, 10%", Cubes.Dense(100, 10, 0.1)),
        ];
        foreach (var (title, data) in cases)
        {
            double[] seconds = Time(
                data, [.. names.Select(name => new TuckerOptions { Threads = 1, Backend = Backends.Get(name, 1) })]);
            var ratios = names.Zip(seconds, (name, time) => $"{name} {time / seconds[0]:F2}×");
            Console.WriteLine($"{title}, one thread: {Timing.Format(seconds[0])}; time of {string.Join(", ", ratios)}");
        }
    }

    private static void CompareThreads()
    {
        foreach (var (title, size, rank, observed) in new[] { ("BTD", 500, 20, 1), ("BTC", 300, 20, 0.1) })
        {
            double[] seconds = Time(Cubes.Dense(size, rank, observed), [new() { Threads = 1 }, new() { Threads = 2 }]);
            Console.WriteLine(
                $"{title} {size}³, rank {rank}, {observed:P0} observed: {Timing.Format(seconds[0])} on one thread, " +
                $"{seconds[0] / seconds[1]:F2}× as fast on two");
        }
    }

    /// <summary>A fixed rank and no tolerance keep a fit sweeping over the data itself at its end.</summary>
    private static void CompareSweeps()
    {
        var options = new TuckerOptions { Rank = [10], Tolerance = 0, MaxIterations = 40, Threads = 1 };
        Report(
            "Dense, 8e6 to 8e7 entries", size => log => Tucker.Decompose(Cubes.Dense([200 * size, 200, 200], 10), options, log));
        Report(
            "Listed, 5e5 to 5e6 entries",
            size => log => Tucker.Complete(Cubes.Listed([500 * size, 500, 500], 10, 500_000 * size), options, log));

        static void Report(string title, Func<int, Action<SweepLog>> fit)
        {
            SweepLog small = new(), large = new();
            fit(1)(small);
            fit(10)(large);
            Console.WriteLine(
                $"{title}: a sweep takes {Timing.Format(small.Seconds)} and then {large.Seconds / small.Seconds:F1}× that, " +
                $"and allocates {small.Bytes / 1e3:F0} and {large.Bytes / 1e3:F0} kB");
        }
    }

    private static void MeasureMemory()
    {
        Tucker.Decompose(Cubes.Dense(60, 5));
        var data = Cubes.Dense(400, 20);
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        double before = Environment.WorkingSet, input = 8.0 * data.Length;
        var model = Tucker.Decompose(data);
        Console.WriteLine($"{model}: the peak was {(Peak - before) / input:F2}× the input beyond the input");
    }

    private static void CompleteLarge()
    {
        var data = Cubes.Listed([10_000, 10_000, 1_000], 5, 10_000_000);
        var clock = Stopwatch.StartNew();
        var model = Tucker.Complete(data);
        Console.WriteLine($"{model}: {clock.Elapsed.TotalSeconds:F1} s, peak {Peak / 1e9:F2} GB with the input");
    }

    private static double[] Time(DenseTensor data, TuckerOptions[] choices) =>
        Timing.Best([.. choices.Select(options => (Action)(() => Tucker.Complete(data, options)))], secondsEach: 1);

    /// <summary>The least time and the median allocation of the last sweeps.</summary>
    private sealed class SweepLog : IProgress<FitProgress>
    {
        private const int Last = 9;

        private readonly List<(long Ticks, long Bytes)> _marks = new(capacity: 100);

        public double Seconds => Steps(mark => mark.Ticks).Min() / (double)Stopwatch.Frequency;

        public double Bytes => Steps(mark => mark.Bytes).Order().ElementAt(Last / 2);

        public void Report(FitProgress value) => _marks.Add((Stopwatch.GetTimestamp(), GC.GetTotalAllocatedBytes(precise: true)));

        private IEnumerable<long> Steps(Func<(long Ticks, long Bytes), long> part) =>
            _marks.Zip(_marks.Skip(1), (before, after) => part(after) - part(before)).TakeLast(Last);
    }
}
