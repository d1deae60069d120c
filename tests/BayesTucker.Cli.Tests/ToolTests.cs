using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using BayesTucker.Cli.Output;

namespace BayesTucker.Cli.Tests;

/// <summary>Runs the tool in this process, in a folder that holds one tensor of rank (2, 2, 2) in several files.</summary>
public abstract partial class ToolTests : IDisposable
{
    protected const double NoiseStd = 0.05;

    protected static readonly int[] Shape = [10, 12, 14];

    // sin(a + b + c) spans two directions in each mode.
    protected static readonly DenseTensor Truth = DenseTensor.FromFunction(
        Shape, i => Math.Sin((0.7 * i[0]) + (0.5 * i[1]) + (0.3 * i[2])));

    protected static readonly DenseTensor Noisy = Observe(missing: 0), Gappy = Observe(missing: 0.3);

    protected static readonly ModeInfo[] Modes =
    [
        new("site", Enumerable.Range(0, 10).Select(i => i == 0 ? "=Aachen" : $"Site {i}")),
        new("day", Enumerable.Range(1, 12).Select(i => $"2024-03-{i:D2}")),
        new("hour", Enumerable.Range(6, 14).Select(i => $"{i}")),
    ];

    protected ToolTests()
    {
        TensorFile.Write(At("noisy.npy"), Noisy);
        TensorFile.Write(At("gappy.npy"), Gappy);
        TensorFile.Write(At("gappy.tns"), Gappy);
        TensorFile.Write(At("gappy.csv"), new TensorData(Gappy, Modes));
    }

    protected string Folder { get; } = Directory.CreateTempSubdirectory("bayestucker-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static double RmsError(DenseTensor a, DenseTensor b) =>
        Math.Sqrt(a.ToArray().Zip(b.ToArray(), (x, y) => (x - y) * (x - y)).Average());

    protected static int[] Integers(JsonNode list) => [.. list.AsArray().Select(item => (int)item)];

    protected string At(string name) => Path.Combine(Folder, name);

    protected DenseTensor Read(string name) => TensorFile.Read(At(name)).ToDense();

    /// <summary>
    /// Splits a command at its spaces, with _ for a space within a word, and puts its file names in the folder.
    /// </summary>
    protected string[] Words(string command) =>
        [.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => FileName().Replace(word.Replace('_', ' '), name => At(name.Value)))];

    protected (int Status, string Results, string Messages) Run(
        string command, bool watched = false, CancellationToken cancellation = default)
    {
        using StringWriter results = new(), messages = new();
        int status = Tool.Run(Words(command), new Terminal(results, messages, watched), cancellation);
        return (status, results.ToString(), messages.ToString());
    }

    protected string Succeed(string command)
    {
        var (status, results, messages) = Run(command);
        status.Should().Be(0, "{0}", messages);
        return results;
    }

    protected JsonNode Json(string command) => JsonNode.Parse(Succeed(command + " --json"));

    /// <summary>Checks for exit status 2, a message that names the cause, and no change to any file.</summary>
    protected void ShouldRefuse(string command, string cause)
    {
        var before = Snapshot();
        var (status, results, messages) = Run(command);
        messages.Should().Match($"*error: *{cause}*").And.NotContain("(Parameter").And.NotContain("Options.");
        (status, results).Should().Be((2, ""));
        Snapshot().Should().Equal(before);
    }

    protected Dictionary<string, string> Snapshot() =>
        Directory.GetFiles(Folder).ToDictionary(path => path, path => Convert.ToBase64String(File.ReadAllBytes(path)));

    private static DenseTensor Observe(double missing)
    {
        var random = new Random(1);
        return DenseTensor.FromFunction(Shape, i =>
            random.NextDouble() < missing
                ? double.NaN
                : Truth[i] + MathNet.Numerics.Distributions.Normal.Sample(random, 0, NoiseStd));
    }

    [GeneratedRegex(@"[\w./]+\.[a-z]{2,4}$")]
    private static partial Regex FileName();
}
