using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using BayesTucker.Benchmarks.Fits;
using BayesTucker.IO;
using BayesTucker.Mpi;

namespace BayesTucker.Benchmarks.Commands;

/// <summary>Starts this program under mpirun. Each rank reads its slab, fits on one thread, and reports in a file.</summary>
internal sealed class ScalingCommand : ICommand
{
    private const string AsRank = "--as-rank";

    private const string OnThisMachine =
        "--allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo";

    private static readonly (string Name, int Size, int Rank, double Observed)[] Cases =
        [("BTD", 500, 20, 1), ("BTC", 400, 20, 0.2)];

    public string Name => "scaling";

    public string Summary => "Two one-thread MPI ranks against one: time, peak memory and bytes. Takes a size for the cubes.";

    public int Run(string[] arguments)
    {
        if (arguments is [AsRank, var given])
        {
            FitAsRank(given);
            return 0;
        }

        var folder = Directory.CreateTempSubdirectory("bayestucker-");
        try
        {
            foreach (var (name, usual, rank, observed) in Cases)
            {
                int size = arguments is [var text] ? int.Parse(text, CultureInfo.InvariantCulture) : usual;
                string path = Path.Combine(folder.FullName, "data.npy");
                TensorFile.Write(path, Cubes.Dense(size, rank, observed));
                Console.WriteLine($"{name}: {size}³ of rank {rank}, {observed:P0} observed");
                Report one = Launch(1, path), two = Launch(2, path);
                Console.WriteLine(
                    $"  two ranks are {one.Seconds / two.Seconds:F2}× as fast, each in {two.Peak / one.Peak:P0} of the memory");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        return 0;
    }

    /// <summary>Rank 0's report, with the longest time and the highest peak of all ranks.</summary>
    private static Report Launch(int ranks, string path)
    {
        string[] job = ["-n", $"{ranks}", "dotnet", typeof(ScalingCommand).Assembly.Location, "scaling", AsRank, path];
        using var mpirun = Process.Start("mpirun", [.. OnThisMachine.Split(' '), .. job]);
        mpirun.WaitForExit();
        Report[] all = mpirun.ExitCode == 0
            ? [.. Enumerable.Range(0, ranks).Select(r => JsonSerializer.Deserialize<Report>(File.ReadAllText($"{path}.{r}"))!)]
            : throw new InvalidOperationException($"mpirun ended with status {mpirun.ExitCode}.");
        var worst = all[0] with { Seconds = all.Max(report => report.Seconds), Peak = all.Max(report => report.Peak) };
        Console.WriteLine(
            $"  {ranks} × 1 thread: {worst.Seconds:F2} s ({worst.Busy:F2} s of CPU), peak {worst.Peak / 1e6:N0} MB a rank");
        Console.WriteLine($"    {worst.Model}");
        if (worst.SweepSums > 0)
        {
            Console.WriteLine($"    the median sweep at that rank: {worst.SweepSums} sums of {worst.SweepBytes:N0} bytes in all");
        }

        Console.WriteLine(
            $"    the fit: {worst.Sums:N0} sums of {worst.Bytes:N0} bytes, and {worst.Sent:N0} other bytes from rank 0");
        return worst;
    }

    private static void FitAsRank(string path)
    {
        using var world = MpiWorld.Start();
        var (sweeps, clock, used) = (new Sweeps(world), Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
        using var data = world.Open(path);
        var model = data.Complete(new TuckerOptions { Threads = 1 }, sweeps);
        var sweep = sweeps.Median(model.Rank);
        var report = new Report(
            clock.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - used).TotalSeconds,
            Process.GetCurrentProcess().PeakWorkingSet64, model.ToString(),
            sweep.Sums, sweep.Bytes, world.Traffic.Sums, world.Traffic.Summed, world.Traffic.Sent);
        File.WriteAllText($"{path}.{world.Rank}", JsonSerializer.Serialize(report));
    }

    private sealed record Report(
        double Seconds, double Busy, double Peak, string Model, long SweepSums, long SweepBytes,
        long Sums, long Bytes, long Sent);

    /// <summary>The count of traffic after each sweep.</summary>
    private sealed class Sweeps(MpiWorld world) : IProgress<FitProgress>
    {
        private readonly List<(IReadOnlyList<int> Rank, long Sums, long Bytes)> _counts = [];

        public void Report(FitProgress value) => _counts.Add((value.Rank, world.Traffic.Sums, world.Traffic.Summed));

        /// <summary>Sweeps over a compressed tensor exchange nothing, and are left out.</summary>
        public (long Sums, long Bytes) Median(IReadOnlyList<int> rank)
        {
            (long Sums, long Bytes)[] sweeps = [.. _counts.Zip(_counts.Skip(1))
                .Where(pair => pair.First.Rank.SequenceEqual(rank) && pair.Second.Sums > pair.First.Sums)
                .Select(pair => (pair.Second.Sums - pair.First.Sums, pair.Second.Bytes - pair.First.Bytes))
                .OrderBy(sweep => sweep.Item2)];
            return sweeps.ElementAtOrDefault((sweeps.Length - 1) / 2);
        }
    }
}
