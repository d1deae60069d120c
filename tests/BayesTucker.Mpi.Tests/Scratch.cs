using System.Diagnostics;

namespace BayesTucker.Mpi.Tests;

internal sealed record Outcome(int Status, string Results, string Messages);

/// <summary>A folder of its own for each test, and the processes that run in it.</summary>
public abstract class Scratch : IDisposable
{
    internal static readonly string[] Tool = Dotnet("BayesTucker.Cli.dll"), Self = Dotnet("BayesTucker.Mpi.Tests.dll");

    private static readonly string[] OnThisMachine = (
        "--allow-run-as-root --oversubscribe --bind-to none " +
        "--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo").Split(' ');

    private static readonly Lazy<bool> HasOpenMpi = new(() =>
    {
        try
        {
            using var probe = Process.Start(new ProcessStartInfo("mpirun", "--version") { RedirectStandardOutput = true });
            return probe.StandardOutput.ReadToEnd().Contains("Open MPI", StringComparison.Ordinal);
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return false;
        }
    });

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("bayestucker-");

    internal Dictionary<string, string> Variables { get; } = new() { ["TERM"] = "xterm" };

    internal IEnumerable<string> Files => _folder.GetFiles().Select(file => file.Name);

    public void Dispose()
    {
        _folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    internal static void RequireMpi() => Assert.SkipUnless(HasOpenMpi.Value, "Open MPI's mpirun is not on the PATH.");

    internal string At(string name) => Path.Combine(_folder.FullName, name);

    internal DenseTensor Load(string name) => TensorFile.Read(At(name)).Dense;

    internal Task<Outcome> RunTool(string line) => Run([.. Tool, .. line.Split(' ')]);

    internal Task<Outcome> RunTool(int ranks, string line) => Launch(["-n", $"{ranks}", .. Tool, .. line.Split(' '), "--mpi"]);

    internal Task<Outcome> Launch(string[] job)
    {
        RequireMpi();
        return Run(["mpirun", .. OnThisMachine, .. job]);
    }

    private static string[] Dotnet(string assembly) =>
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Path.Combine(AppContext.BaseDirectory, assembly)];

    private async Task<Outcome> Run(string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Variables.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        using var process = Process.Start(start);
        process.StandardInput.Close();
        Task<string> results = process.StandardOutput.ReadToEndAsync(), messages = process.StandardError.ReadToEndAsync();
        try
        {
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(3));
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }

        return new Outcome(process.ExitCode, await results, await messages);
    }
}
