using System.Numerics.Tensors;
using BayesTucker.Benchmarks.Fits;
using BayesTucker.Benchmarks.Paper;
using BayesTucker.Kernels;

namespace BayesTucker.Benchmarks.Commands;

/// <summary>Sets the main jobs beside the least time that this machine's memory and arithmetic allow.</summary>
internal sealed class LimitsCommand : ICommand
{
    private const int Side = 1024;

    public string Name => "limits";

    public string Summary => "This machine's memory speed and peak arithmetic, and how near the main jobs come to them.";

    public int Run(string[] arguments)
    {
        var cube = Cubes.Dense(500, 20);
        using var workspace = new Workspace();
        MatrixView a = new(cube.Storage, 0, Side, Side), c = new(Side, Side);
        int threads = workspace.Workers.Count, share = cube.Length / threads;
        double[] seconds = Timing.Best(
        [
            () => Parallel.For(0, threads, part => TensorPrimitives.Sum(cube.Values.Slice(part * share, share))),
            () => workspace.Backend.Multiply(a, a, c),
        ], secondsEach: 1);
        double bytes = 8.0 * cube.Length / seconds[0], flops = 2 * Math.Pow(Side, 3) / seconds[1];
        Markdown.Table(
            "Limits",
            $"On {threads} threads, memory gives {bytes / 1e9:F0} GB/s, and a large matrix product {flops / 1e9:F0} GFLOP/s.",
            "Job", "Time", "Memory limit", "Arithmetic limit", "Time ÷ limit");

        // Two passes that each multiply by the rank are the least that finds all factors.
        var model = Tucker.Decompose(cube);
        Row("Decompose 500³ of rank 20", () => Tucker.Decompose(cube), 2 * 8.0 * cube.Length, 2 * 40.0 * cube.Length);
        double[] held = new double[cube.Length];
        Row("Reconstruct it into new memory", () => model.Reconstruct(), 8.0 * cube.Length, 40.0 * cube.Length);
        Row("Reconstruct it into the caller's", () => model.ReconstructInto(held), 8.0 * cube.Length, 40.0 * cube.Length);

        // A sweep reads each entry's value and indices once for each mode, and adds a triangle of R × R to a row's equations.
        var entries = Cubes.Listed([300, 300, 300], 20, 2_700_000);
        double visits = 3.0 * entries.Count * Tucker.Complete(entries).Iterations;
        Row("Complete 300³ of rank 20, 90% missing", () => Tucker.Complete(entries), 16 * visits, 20 * 21 * visits);
        return 0;

        void Row(string job, Action run, double moved, double operations)
        {
            double time = Timing.Best([run], secondsEach: 1)[0], memory = moved / bytes, arithmetic = operations / flops;
            Markdown.Row(
                job, Timing.Format(time), Timing.Format(memory), Timing.Format(arithmetic),
                $"{time / Math.Max(memory, arithmetic):F1}");
        }
    }
}
