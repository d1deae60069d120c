namespace BayesTucker.Cli.Tests;

public class BlockTests : ToolTests
{
    [Fact]
    public void Streamed_and_loaded_files_give_the_librarys_result()
    {
        var expected = Tucker.CompleteInBlocks(Gappy, new BlockOptions { Size = [10, 8, 8], Overlap = [2] });
        foreach (var (input, format) in new[] { ("npy", "npy"), ("npy", "nii.gz"), ("tns", "nii") })
        {
            var json = Json($"complete gappy.{input} --block 10,8,8 --overlap 2 --out filled.{format} --std std.{format}");
            Read($"filled.{format}").ToArray().Should().Equal(expected.Fill(Gappy).ToArray());
            Read($"std.{format}").ToArray().Should().Equal(expected.Std.ToArray());
            Integers(json["rank"]).Should().Equal(2, 2, 2);
            ((int)json["blocks"], (int)json["resumedBlocks"]).Should().Be((4, 0));
            ((double)json["noiseStd"]).Should().BeApproximately(NoiseStd, 0.01);
        }

        Directory.GetDirectories(Folder).Should().BeEmpty();
    }

    [Theory]
    [InlineData("decompose noisy.npy")]
    [InlineData("complete gappy.npy --denoise")]
    public void Blocks_denoise_under_a_progress_display(string command)
    {
        var (status, results, _) = Run($"{command} --block auto --out clean.npy", watched: true);
        (status, results.Contains("1 of 10 × 12 × 14")).Should().Be((0, true));
        RmsError(Read("clean.npy"), Truth).Should().BeLessThan(NoiseStd / 2);
    }

    [Fact]
    public void Blocks_can_be_evaluated_and_summarised_without_a_file()
    {
        ((double)Json("evaluate gappy.npy --block 8")["rmse"]).Should().BeLessThan(1.5 * NoiseStd);
        Integers(Json("complete gappy.csv --block 8")["blockSize"]).Should().Equal(8, 8, 8);
    }

    [Theory]
    [InlineData("--block big --out x.npy", "--block needs whole numbers")]
    [InlineData("--block 4,4 --out x.npy", "3 modes")]
    [InlineData("--block 4 --overlap 3 --out x.npy", "at most half")]
    [InlineData("--overlap 2 --out x.npy", "--overlap needs --block")]
    [InlineData("--block 4 --factors f.csv", "no single model")]
    [InlineData("--block 4 --stream", "Add --out")]
    [InlineData("--block 4 --stream --out x.mat", "cannot be streamed")]
    [InlineData("--block 4 --out gappy.npy", "an input")]
    public void Bad_options_are_refused(string options, string cause)
    {
        ShouldRefuse($"complete gappy.npy {options}", cause);
        Directory.GetDirectories(Folder).Should().BeEmpty();
    }

    [Fact]
    public void Automatic_blocks_are_streamed_saved_and_exported()
    {
        Succeed("decompose noisy.npy --block 10,12,8 --auto --stream --out mean.npy --model model.npz");
        Succeed("export model.npz --out again.npy");
        Read("again.npy").ToArray().Should().Equal(Read("mean.npy").ToArray());
        RmsError(Read("mean.npy"), Truth).Should().BeLessThan(NoiseStd / 2);
        ShouldRefuse("export model.npz --factors factors.csv", "no single model");
    }

    [Fact]
    public void Bad_data_is_refused_before_any_block_is_fitted()
    {
        TensorFile.Write(At("bad.npy"),
            DenseTensor.FromFunction(Shape, i => i is [9, 11, 13] ? double.NegativeInfinity : Gappy[i]));
        ShouldRefuse("complete bad.npy --block 6 --out x.npy", "(9, 11, 13) is infinite");
        Directory.GetDirectories(Folder).Should().BeEmpty();
    }
}
