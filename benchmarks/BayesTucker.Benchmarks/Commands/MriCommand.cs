using System.Diagnostics;
using System.Globalization;
using System.Numerics.Tensors;
using BayesTucker.Blocks;
using BayesTucker.IO;
using BayesTucker.Kernels;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Benchmarks.Commands;

/// <summary>The paper's table of MRI completion, beside automatic blocks and a thin-plate spline.</summary>
internal sealed class MriCommand : ICommand
{
    private const string Usage =
        "mri VOLUME [--missing 50,60,70,80] [--noise 0,3] [--methods student,laplace,auto,spline] [--threads N] [--seed N]";

    /// <summary>The RRSE that the paper reports, by percent missing and percent noise: BTC-T, then BTC-L.</summary>
    private static readonly Dictionary<(int Missing, int Noise), (double Student, double Laplace)> Paper = new()
    {
        [(50, 0)] = (0.11, 0.11),
        [(50, 3)] = (0.12, 0.13),
        [(60, 0)] = (0.14, 0.15),
        [(60, 3)] = (0.15, 0.16),
        [(70, 0)] = (0.18, 0.19),
        [(70, 3)] = (0.19, 0.20),
        [(80, 0)] = (0.25, 0.25),
        [(80, 3)] = (0.25, 0.26),
    };

    private static readonly string[] Methods = ["student", "laplace", "auto", "spline"];

    public string Name => "mri";

    public string Summary => "The paper's MRI table on a whole volume. Fails if an error is above the paper's.";

    public int Run(string[] arguments)
    {
        if (Parse(arguments) is not { } plan)
        {
            Console.Error.WriteLine($"Usage: {Usage}");
            return 2;
        }

        var truth = TensorFile.Read(arguments[0]).ToDense();
        Console.WriteLine("| Missing | Noise | Method | PSNR | RRSE | Paper's RRSE | Seconds | CPU seconds |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        bool[] holds =
        [
            .. from missing in plan.Missing
               from noise in plan.Noise
               let cell = new Cell(truth, missing, noise, plan.Options)
               from method in plan.Methods
               select cell.Report(method),
        ];
        return holds.Contains(false) ? 1 : 0;
    }

    private static (int[] Missing, int[] Noise, string[] Methods, TuckerOptions Options)? Parse(string[] arguments)
    {
        Dictionary<string, string> given = new()
        {
            ["--missing"] = "50,60,70,80",
            ["--noise"] = "0,3",
            ["--methods"] = string.Join(',', Methods),
            ["--threads"] = $"{Environment.ProcessorCount}",
            ["--seed"] = "0",
        };
        int known = given.Count;
        arguments.Skip(1).Chunk(2).ToList().ForEach(pair => given[pair[0]] = pair[^1]);
        int[] missing = Numbers("--missing"), noise = Numbers("--noise");
        string[] methods = given["--methods"].Split(',');
        return File.Exists(arguments.FirstOrDefault()) && given.Count == known && methods.All(Methods.Contains)
            && missing.All(share => share is >= 0 and < 100) && noise.Min() >= 0
            && (Numbers("--threads"), Numbers("--seed")) is ([> 0 and int threads], [>= 0 and int seed])
            ? (missing, noise, methods, new TuckerOptions { Threads = threads, Seed = seed })
            : null;

        int[] Numbers(string name) => Array.ConvertAll(
            given[name].Split(','), word => int.TryParse(word, CultureInfo.InvariantCulture, out int number) ? number : -1);
    }

    /// <summary>One damaged copy of the volume. The noise is a percentage of the brightest voxel.</summary>
    private sealed class Cell(DenseTensor truth, int missing, int noise, TuckerOptions options)
    {
        private const int SplineSteps = 100;

        /// <summary>The stiffnesses that the spline tries without noise, and with it.</summary>
        private static readonly double[] Supple = [1e-3], Stiff = [0.03, 0.1];

        private readonly DenseTensor _data = Damaged(truth, missing, noise, new Random(options.Seed));

        /// <summary>Prints a method's row. False if its error is above the paper's.</summary>
        public bool Report(string method)
        {
            var (error, seconds, cpu) = method switch
            {
                "auto" => Measure(() => InBlocks(null, SparsityPrior.StudentT)),
                "student" => Measure(() => InBlocks([50, 50, 10], SparsityPrior.StudentT)),
                "laplace" => Measure(() => InBlocks([50, 50, 10], SparsityPrior.Laplace)),
                _ => (noise == 0 ? Supple : Stiff).Min(stiffness => Measure(() => Spline(stiffness))),
            };
            double psnr = 20 * Math.Log10(TensorPrimitives.Max(truth.Values) * Math.Sqrt(truth.Length) / error);
            double rrse = error / TensorPrimitives.Norm(truth.Values);
            double? paper = !Paper.TryGetValue((missing, noise), out var row) ? null
                : method switch { "student" => row.Student, "laplace" => row.Laplace, _ => null };
            Console.WriteLine(
                $"| {missing}% | {noise}% | {method} | {psnr:F2} | {rrse:F4} | {paper:F2} | {seconds:F1} | {cpu:F1} |");
            return rrse <= (paper ?? double.PositiveInfinity);
        }

        private static DenseTensor Damaged(DenseTensor truth, int missing, int noise, Random random)
        {
            double std = noise / 100.0 * TensorPrimitives.Max(truth.Values);
            double Damage(double value) => 100 * random.NextDouble() < missing ? double.NaN : Normal.Sample(random, value, std);
            return DenseTensor.Wrap(Array.ConvertAll(truth.Storage, Damage), [.. truth.Shape]);
        }

        /// <summary>Without noise the observed voxels are kept as they are.</summary>
        private (double Error, double Seconds, double Cpu) Measure(Func<double[]> fit)
        {
            var (clock, cpu) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
            double[] values = fit();
            (double seconds, cpu) = (clock.Elapsed.TotalSeconds, Environment.CpuUsage.TotalTime - cpu);
            Tensors.ObservedEntries.CopyTo(noise == 0 ? _data.Values : [], values);
            return (TensorPrimitives.Distance(values, truth.Values), seconds, cpu.TotalSeconds);
        }

        private double[] InBlocks(int[]? size, SparsityPrior prior) =>
            Tucker.CompleteInBlocks(_data, new BlockOptions { Size = size }, options with { Prior = prior }).Mean.Storage;

        private double[] Spline(double stiffness)
        {
            using var workspace = new Workspace(options.Threads);
            int[] shape = [.. truth.Shape];
            return new SmoothField(_data.Storage, shape, Array.ConvertAll(shape, _ => true), cubic: 0, workspace)
                .Improve(_data.Storage, stiffness, SplineSteps);
        }
    }
}
