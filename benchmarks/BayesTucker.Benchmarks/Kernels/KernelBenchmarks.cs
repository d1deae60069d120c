using BayesTucker.Kernels;
using BenchmarkDotNet.Attributes;

namespace BayesTucker.Benchmarks.Kernels;

/// <summary>Every workload on one thread of each back end that it can use.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "BenchmarkDotNet calls Cleanup.")]
public class KernelBenchmarks
{
    private const string Separator = " on ";

    private Workspace _workspace = null!;
    private Action<Workspace> _run = null!;

    public static IEnumerable<string> Cases =>
        Workloads.OnBackends.SelectMany(workload => Backends.Names.Select(name => workload.Name + Separator + name))
            .Concat(Workloads.AlwaysManaged.Select(workload => workload.Name + Separator + Backends.Managed));

    [ParamsSource(nameof(Cases))]
    public string Case { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        string[] parts = Case.Split(Separator);
        _run = Workloads.OnBackends.Concat(Workloads.AlwaysManaged).Single(workload => workload.Name == parts[0]).Prepare();
        _workspace = new Workspace(1, Backends.Get(parts[1], 1));
    }

    [Benchmark]
    public void Run() => _run(_workspace);

    [GlobalCleanup]
    public void Cleanup() => _workspace.Dispose();
}
