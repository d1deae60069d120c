using System.Diagnostics;
using System.Text.Json.Nodes;

namespace BayesTucker.Cli.Tests;

/// <summary>What only a process of its own can show.</summary>
public class ProcessTests : ToolTests
{
    [Fact]
    public void A_piped_run_prints_nothing_but_its_JSON()
    {
        using var tool = Start("complete gappy.npy --json");
        string results = tool.StandardOutput.ReadToEnd(), messages = tool.StandardError.ReadToEnd();
        tool.WaitForExit();
        (tool.ExitCode, messages).Should().Be((0, ""));
        Integers(JsonNode.Parse(results)["rank"]).Should().Equal(2, 2, 2);
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("HUP")]
    public void A_fit_loads_no_display_or_plotting_code_and_a_signal_stops_it_cleanly(string signal)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The test lists a process's modules and signals it as Linux does.");
        var random = new Random(1);
        TensorFile.Write(At("long.npy"),
            DenseTensor.FromFunction([60, 60, 60], i => i.Sum() % 3 == 0 ? double.NaN : i[0] + random.NextDouble()));
        var before = Snapshot();

        // The note about the sentinel shows that the tool has read its input, and so has its signal handlers.
        using var tool = Start(
            "complete long.npy --missing -1 --rank 40 --tolerance 0 --max-iterations 100000 --threads 1 --out noisy.npy");
        tool.StandardError.ReadLine().Should().StartWith("note:");
        string[] modules = [.. File.ReadLines($"/proc/{tool.Id}/maps")];
        Process.Start("sh", ["-c", $"kill -{signal} {tool.Id}"]).WaitForExit();
        tool.StandardError.ReadToEnd().Should().Contain("Stopped");
        tool.WaitForExit();

        tool.ExitCode.Should().Be(1);
        Snapshot().Should().Equal(before);
        modules.Should().ContainMatch("*BayesTucker.IO.dll").And.NotContainMatch("*Spectre*").And.NotContainMatch("*Plot*.dll");
    }

    private Process Start(string command) =>
        Process.Start(new ProcessStartInfo("dotnet", [typeof(Tool).Assembly.Location, .. Words(command)])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
}
