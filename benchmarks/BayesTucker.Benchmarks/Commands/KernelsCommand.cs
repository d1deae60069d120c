using BayesTucker.Benchmarks.Kernels;
using BayesTucker.Kernels;

namespace BayesTucker.Benchmarks.Commands;

internal sealed class KernelsCommand : ICommand
{
    private const double SecondsEach = 0.15;

    public string Name => "kernels";

    public string Summary =>
        "[--threads N] [TEXT...]: a table of each kernel, or those with TEXT in their name, on every back end.";

    public int Run(string[] arguments)
    {
        int threads = 1;
        if (arguments is ["--threads", var count, .. var rest] && int.TryParse(count, out threads) && threads > 0)
        {
            arguments = rest;
        }

        var workloads = Workloads.OnBackends.Concat(Workloads.AlwaysManaged)
            .Where(workload => arguments.Length == 0
                || arguments.Any(text => workload.Name.Contains(text, StringComparison.OrdinalIgnoreCase)))
            .ToList();
        if (workloads.Count == 0 || arguments.Contains("--threads"))
        {
            Console.Error.WriteLine($"No kernel matches '{string.Join(' ', arguments)}'. Usage: {Name} {Summary}");
            return 2;
        }

        string[] names = [.. Backends.Names];
        Console.WriteLine($"{threads} thread(s), {64 * Simd.Lanes}-bit vectors; {Backends.Description}.");
        Console.WriteLine(
            "Best times. A ratio is the library's time over the managed one, so above 1 the managed kernel is faster.");
        Console.WriteLine();
        Console.WriteLine($"| Kernel | Managed | GFLOP/s |{string.Concat(names[1..].Select(name => $" {name} ratio |"))}");
        Console.WriteLine($"|---|---:|{string.Concat(names.Select(_ => "---:|"))}");
        foreach (var workload in workloads)
        {
            double[] seconds = Measure(workload, Workloads.OnBackends.Contains(workload) ? names : names[..1], threads);
            var ratios = Enumerable.Range(1, names.Length - 1)
                .Select(i => i < seconds.Length ? $" {seconds[i] / seconds[0]:F2} |" : " |");
            string rate = workload.Flops > 0 ? $"{workload.Flops / seconds[0] / 1e9:F1}" : "";
            Console.WriteLine($"| {workload.Name} | {Timing.Format(seconds[0])} | {rate} |{string.Concat(ratios)}");
        }

        return 0;
    }

    private static double[] Measure(Workload workload, string[] names, int threads)
    {
        var run = workload.Prepare();
        var workspaces = names.Select(name => new Workspace(threads, Backends.Get(name, threads))).ToList();
        Action[] actions = [.. workspaces.Select<Workspace, Action>(workspace => () => run(workspace))];

        // A library's idle threads spin for a while and would slow the next one's, so with threads they do not take turns.
        double[] seconds = threads == 1
            ? Timing.Best(actions, SecondsEach)
            : [.. actions.Select(action => Timing.Best([action], 2 * SecondsEach)[0])];
        workspaces.ForEach(workspace => workspace.Dispose());
        return seconds;
    }
}
