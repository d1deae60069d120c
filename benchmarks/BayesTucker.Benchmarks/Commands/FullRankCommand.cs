using System.Diagnostics;
using BayesTucker.FullRank;
using BayesTucker.IO;
using BayesTucker.Kernels;
using BayesTucker.Preparing;

namespace BayesTucker.Benchmarks.Commands;

/// <summary>The learner of the model at full rank alone, for benchmarks/numpy_kronecker.py.</summary>
internal sealed class FullRankCommand : ICommand
{
    private const int MostSweeps = 30, TimedSweeps = 3;

    public string Name => "fullrank";

    public string Summary =>
        "DATA TRUTH ERROR [ORDERED MODE...]: the time and memory in which the kronecker model reaches an error.";

    public int Run(string[] arguments)
    {
        if (arguments is not [var dataFile, var truthFile, var wanted, .. var rest])
        {
            Console.Error.WriteLine(Summary);
            return 2;
        }

        var (data, truth) = (TensorFile.Read(dataFile).ToDense(), TensorFile.Read(truthFile).ToDense());
        int[] ordered = Array.ConvertAll(rest, int.Parse);
        var runs =
            Enumerable.Range(0, 3).Select(_ => Learn(data, truth, ordered, double.Parse(wanted, null), MostSweeps)).ToArray();
        var (seconds, error, bytes) = runs.MinBy(run => run.Seconds);
        var longer =
            DenseTensor.FromFunction([10 * data.Shape[0], .. data.Shape.Skip(1)], i => data[[i[0] % data.Shape[0], .. i[1..]]]);
        double growth =
            Learn(longer, longer, ordered, -1, TimedSweeps).Seconds / Learn(data, truth, ordered, -1, TimedSweeps).Seconds;
        Console.WriteLine($"{seconds} {error} {bytes / (sizeof(double) * (double)data.Length)} {growth}");
        return 0;
    }

    /// <summary>The bytes are those that are in use at the end, the data and all scratch memory included.</summary>
    private static (double Seconds, double Error, double Bytes) Learn(
        DenseTensor data, DenseTensor truth, int[] ordered, double wanted, int sweeps)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true) - (sizeof(double) * (long)data.Length);
        var watch = Stopwatch.StartNew();
        using var workspace = new Workspace();
        var folded = new FoldedTensor(data, Preparation.None, Folding.Of(data, ordered));
        var (learner, error) = (new KroneckerLearner(folded, null, 0, workspace), double.PositiveInfinity);
        for (int sweep = 0; sweep < sweeps && !(error <= wanted); sweep++)
        {
            learner.Sweep(new Shrinkage(KroneckerTrial.FirstStrength));
            error = wanted < 0 ? error : Math.Sqrt(
                folded.Gaps.Zip(learner.State.Fill, (cell, fill) => Math.Pow(folded.Restore(cell, fill) - truth.Values[cell], 2))
                    .Average());
        }

        var result = (watch.Elapsed.TotalSeconds, error, (double)(GC.GetTotalMemory(forceFullCollection: true) - before));
        GC.KeepAlive(learner);
        return result;
    }
}
