namespace BayesTucker.Cli.Tests;

public class CompressTests : ToolTests
{
    private static readonly DenseTensor Smooth =
        DenseTensor.FromFunction([20, 24, 28], i => 1 / (1.0 + i[0] + (2 * i[1]) + (0.5 * i[2])));

    [Theory]
    [InlineData("smooth.npy", "", "back.npy")]
    [InlineData("smooth.npy", "--stream", "back.mat")]
    [InlineData("smooth.nii", "--stream", "back.nii")]
    public void What_is_exported_lies_within_the_error_that_info_reports(string input, string flags, string output)
    {
        TensorFile.Write(At(input), Smooth);
        var found = Json($"compress {input} --error 0.001 --model small.npz {flags}");
        Succeed($"export small.npz --out {output}");

        Read(output).RelativeError(Smooth).Should().BeLessThan(0.001).And.BeApproximately((double)found["relativeError"], 1e-6);
        ((double)Json("info small.npz")["relativeError"]).Should().Be((double)found["relativeError"]);
        ((long)found["bytes"]).Should().Be(new FileInfo(At("small.npz")).Length)
            .And.BeLessThan((4 * (long)found["storedCount"]) + 2000, "the numbers are stored as floats");
    }

    [Fact]
    public void A_part_keeps_its_labels()
    {
        TensorFile.Write(At("named.npz"), new TensorData(Smooth[..3], [new("sample", ["a", "b", "c"]), new("y"), new("x")]));
        Succeed("compress named.npz --error 0.0001 --model small.npz");
        Succeed("export small.npz --out part.npz --part 1:,-1,:5");

        var part = TensorFile.Read(At("part.npz"));
        part.Modes[0].Labels.Should().Equal("b", "c");
        part.Modes[1].Labels.Should().Equal($"{Smooth.Shape[1] - 1}");
        part.ToDense().RelativeError(Smooth[1..3, ^1.., ..5]).Should().BeLessThan(0.001);
    }

    [Theory]
    [InlineData("compress smooth.npy --model out.npz", "Say how much error")]
    [InlineData("compress smooth.npy --error 5 --model out.npz", "between 0 and 1")]
    [InlineData("compress gappy.csv --error 0.1 --model out.npz", "first with complete")]
    [InlineData("export small.npz --out out.npz --std std.npy", "no error bars")]
    [InlineData("export small.npz --out out.npz --part 0:21", "0..21 leaves mode 0")]
    [InlineData("export small.npz --out out.npz --part 1:2:3", "START:END")]
    [InlineData("predict small.npz 0,0,0", "bayestucker export")]
    public void A_refusal_says_why_and_writes_nothing(string command, string reason)
    {
        TensorFile.Write(At("smooth.npy"), Smooth);
        Tucker.Compress(Smooth, 0.1).SaveAs(At("small.npz"));
        ShouldRefuse(command, reason);
    }
}
