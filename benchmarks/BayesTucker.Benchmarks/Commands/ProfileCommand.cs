using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace BayesTucker.Benchmarks.Commands;

internal sealed class ProfileCommand : ICommand
{
    public string Name => "profile";

    public string Summary => "BenchmarkDotNet, with allocation counts. Takes its options, such as --filter '*Eigen*'.";

    public int Run(string[] arguments)
    {
        // In this process, so that the benchmarks see the MSBuild switches that it was built with.
        var config = DefaultConfig.Instance
            .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance).AsDefault())
            .AddDiagnoser(MemoryDiagnoser.Default)
            .WithSummaryStyle(SummaryStyle.Default.WithMaxParameterColumnWidth(60));
        var summaries = BenchmarkSwitcher.FromAssembly(typeof(ProfileCommand).Assembly)
            .Run(arguments.Length == 0 ? ["--filter", "*"] : arguments, config);
        return summaries.Any(HasFailed) ? 1 : 0;
    }

    private static bool HasFailed(Summary summary) =>
        summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success);
}
