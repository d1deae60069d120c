using BayesTucker.Benchmarks.Fits;
using BayesTucker.Benchmarks.Paper;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Benchmarks.Commands;

/// <summary>Sets each everyday verb beside a plain copy into a new array, or a plain pass, of as many bytes.</summary>
internal sealed class VerbsCommand : ICommand
{
    private const int Side = 200;

    public string Name => "verbs";

    public string Summary => "Slicing, permuting, arithmetic and reductions, against the speed of memory.";

    public int Run(string[] arguments)
    {
        DenseTensor x = Cubes.Dense(Side, 5, observed: 0.9), y = x * 2, mean = x.Mean(0);
        int[] backwards = [.. Enumerable.Range(0, Side).Reverse()];
        double[] weights = Elementwise.Ones(Side);
        Compare("Verbs that make a tensor", "a copy", () => x.Values.CopyTo(LargeArrays.Uninitialised<double>(x.Length)),
        [
            ("x[1.., 1.., 1..]", () => _ = x[1.., 1.., 1..]),
            ("x.Take(1, …)", () => x.Take(1, backwards)),
            ("x.Take(2, …)", () => x.Take(2, backwards)),
            ("x.Permute(1, 0, 2)", () => x.Permute(1, 0, 2)),
            ("x.Permute(2, 0, 1)", () => x.Permute(2, 0, 1)),
            ("x * 3", () => _ = x * 3),
            ("x + y", () => _ = x + y),
            ("x - mean", () => _ = x - mean),
            ("x.Map(Math.Abs)", () => x.Map(Math.Abs)),
        ]);
        Compare("Verbs that reduce one", "a pass", () => Elementwise.Dot(x.Values, x.Values),
        [
            ("x.Sum()", () => x.Sum()),
            ("x.Mean(0)", () => x.Mean(0)),
            ("x.Mean(2)", () => x.Mean(2)),
            ("x.Max(1)", () => x.Max(1)),
            ("x.Std(0)", () => x.Std(0)),
            ("x.ModeProduct(vector, 1)", () => x.ModeProduct(weights, 1)),
        ]);
        return 0;
    }

    private static void Compare(string title, string name, Action baseline, (string Name, Action Run)[] verbs)
    {
        double[] seconds = Timing.Best([baseline, .. verbs.Select(verb => verb.Run)], secondsEach: 0.3);
        Markdown.Table(
            title,
            $"On {Side}³ entries, {name} takes {Timing.Format(seconds[0])}: {8e-9 * Side * Side * Side / seconds[0]:F1} GB/s.",
            "Verb", "Time", $"Time ÷ {name}");
        foreach (var (verb, time) in verbs.Zip(seconds[1..]))
        {
            Markdown.Row(verb.Name, Timing.Format(time), $"{time / seconds[0]:F1}");
        }
    }
}
