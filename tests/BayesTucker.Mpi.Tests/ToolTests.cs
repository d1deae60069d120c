using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace BayesTucker.Mpi.Tests;

public class ToolTests : Scratch
{
    private static readonly int[] Shape = [13, 12, 14];

    [Theory]
    [InlineData(2, "in.npy", "out.npy")]
    [InlineData(3, "in.nii", "out.nii")]
    [InlineData(3, "in.tns", "out.nii")]
    [InlineData(2, "in.mat", "out.npy")]
    public async Task RanksFillAFileAsOneProcessDoes(int ranks, string input, string output)
    {
        var data = Samples.LowRank(Shape, missing: 0.5);
        TensorFile.Write(At(input), SparseTensor.FromDense(data));
        var outcome = await RunTool(ranks, $"complete {input} --out {output} --std std.npy --model model.npz --json");
        outcome.Status.Should().Be(0, outcome.Messages);

        var expected = Tucker.Complete(data);
        using var json = JsonDocument.Parse(outcome.Results);
        json.RootElement.GetProperty("rank").EnumerateArray().Select(r => r.GetInt32()).Should().Equal(expected.Rank);
        Load(output).ShouldMatch(expected.Fill(data));
        Load("std.npy").ShouldMatch(expected.PredictStd());
        ModelFile.Load(At("model.npz")).Model.ShouldMatch(expected);
        Files.Should().BeEquivalentTo(input, output, "std.npy", "model.npz");
    }

    [Fact]
    public async Task MoreRanksThanSlicesDenoiseAFile()
    {
        var data = Samples.LowRank([2, 20, 21]);
        TensorFile.Write(At("in.npy"), data);
        var outcome = await RunTool(3, "decompose in.npy --out out.npy");
        outcome.Results.Split('\n').Should().ContainSingle(line => line.StartsWith("Rank"), outcome.Messages);
        Load("out.npy").ShouldMatch(Tucker.Decompose(data).Reconstruct());
    }

    [Fact]
    public async Task AnEntryOfWeightZeroIsFilled()
    {
        var (data, weights) = (Samples.LowRank(Shape), Samples.Weights(Shape));
        TensorFile.Write(At("in.nii"), data);
        TensorFile.Write(At("weights.npy"), weights);
        (await RunTool(2, "complete in.nii --weights weights.npy --out out.npy")).Status.Should().Be(0);
        Load("out.npy").ShouldMatch(Tucker.Complete(data, new() { Weights = weights }).Fill(data.WithMask(weights)));
    }

    [Fact]
    public async Task BlocksThatAreDealtOutGiveTheFileOfOneProcess()
    {
        var data = Samples.LowRank(Shape, missing: 0.3);
        TensorFile.Write(At("in.nii"), data);
        var outcome = await RunTool(3, "complete in.nii --block 8 --overlap 2 --out out.nii --std std.npy --json");
        outcome.Status.Should().Be(0, outcome.Messages);

        var expected = Tucker.CompleteInBlocks(data, new BlockOptions { Size = [8], Overlap = [2] });
        using var json = JsonDocument.Parse(outcome.Results);
        json.RootElement.GetProperty("blocks").GetInt32().Should().Be(8);
        Load("out.nii").ShouldMatch(expected.Fill(data), tolerance: 0);
        Load("std.npy").ShouldMatch(expected.Std, tolerance: 0);
        Directory.GetFileSystemEntries(At("")).Should().HaveCount(3);
    }

    [Fact]
    public async Task BadInputOnOneRankGivesOneMessageAndNoFile()
    {
        var data = DenseTensor.FromFunction(Shape, at => at is [12, 1, 2] ? double.PositiveInfinity : at.Sum());
        TensorFile.Write(At("in.npy"), data);
        var outcome = await RunTool(3, "complete in.npy --out out.npy");
        outcome.Status.Should().Be(2);
        outcome.Messages.Split('\n').Should().ContainSingle(line => line.StartsWith("error"))
            .Which.Should().Contain("Rank 2: The entry at (12, 1, 2) is infinite.");
        Files.Should().Equal("in.npy");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public async Task ARankThatDiesWhileWritingLeavesNoFile(int victim)
    {
        // A short list in a large shape is quick to fit and slow to write.
        TensorFile.Write(At("in.tns"), Samples.Scattered(size: 400));
        string[] notePid = ["sh", "-c", "echo $$ > pid$OMPI_COMM_WORLD_RANK; exec \"$@\"", "sh"];
        var job = Launch(["-n", "2", .. notePid, .. Tool, .. "complete in.tns --rank 3 --std std.npy --mpi".Split(' ')]);
        while (!job.IsCompleted && !Files.Any(IsBeingWritten))
        {
            await Task.Delay(5);
        }

        using var rank = Process.GetProcessById(int.Parse(File.ReadAllText(At($"pid{victim}")), CultureInfo.InvariantCulture));
        rank.Kill();
        var outcome = await job;
        outcome.Status.Should().NotBe(0);
        (outcome.Results + outcome.Messages).Should().Contain($"rank {victim}");
        Files.Should().BeEquivalentTo("in.tns", "pid0", "pid1");

        // Rank 1 starts in the middle of the file.
        bool IsBeingWritten(string name)
        {
            if (new FileInfo(At(name)) is not { Exists: true, Length: > 512_000_000 })
            {
                return false;
            }

            using var file = File.OpenHandle(At(name), share: FileShare.ReadWrite | FileShare.Delete);
            byte[] bytes = new byte[8];
            return RandomAccess.Read(file, bytes, 256_001_000) > 0 && bytes.Any(b => b != 0);
        }
    }

    [Theory]
    [InlineData("no-such-library", "Cannot load no-such-library")]
    [InlineData("libm.so.6", "libm.so.6 is not Open MPI")]
    [InlineData("", "not started by Open MPI")]
    public async Task AnMpiThatCannotBeUsedIsNamed(string library, string message)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The libraries have Linux names.");
        if (library.Length == 0)
        {
            RequireMpi();
        }

        Variables["BAYESTUCKER_MPI"] = library;
        var outcome = await RunTool("complete in.npy --mpi");
        (outcome.Status, outcome.Results).Should().Be((2, ""));
        outcome.Messages.Should().Contain(message);
    }

    [Fact]
    public async Task AFileTooLargeForTheHeapIsStreamedAndNeedsNoMpi()
    {
        var data = DenseTensor.Wrap(
            [.. Enumerable.Range(0, 16_000_000).Select(e => Math.Sin(e) + (0.1 * Math.Sin((double)e * e)))], 4000, 50, 80);
        TensorFile.Write(At("in.npy"), data);
        (Variables["DOTNET_GCHeapHardLimit"], Variables["BAYESTUCKER_MPI"]) = ("6000000", "no-such-library");
        var outcome = await RunTool("decompose in.npy --out out.npy --max-rank 4");
        outcome.Status.Should().Be(0, outcome.Messages);
        outcome.Messages.Should().Contain("streamed");
        Load("out.npy").ShouldMatch(Tucker.Decompose(data, new() { MaxRank = [4] }).Reconstruct());
    }
}
