namespace BayesTucker.IO.Tests.Streaming;

public class ResumeTests : FileTests
{
    // What release 0.1.0 wrote for these blocks, but for Saturate and the lines that were empty.
    private const string ReleasedOptions = """
        option Auto: False
        option Blocks: [[8],[2]]
        option Prior: StudentT
        option Method: Separable
        option LaplaceEstimate: Mean
        option Start: Svd
        option NoiseHyperprior: [1E-09,1E-09]
        option CoreHyperprior: [1E-09,1E-09]
        option SparsityHyperprior: [1E-09,1E-09]
        option MaxIterations: 500
        option Seed: 0
        option Smoothing: none
        option Noise: Gaussian
        option Center: False
        option Transform: None
        option NonNegative: False
        option IsSmoothingGiven: False
        option IsNoiseGiven: False
        option IsTransformGiven: False
        """;

    private static readonly BlockOptions Blocks = new() { Size = [8], Overlap = [2] };
    private static readonly TuckerOptions Options = new() { Threads = 1 };
    private static readonly DenseTensor Data = Wave(seed: 1);

    private readonly List<int> _reports = [];

    [Theory]
    [InlineData(".npy")]
    [InlineData(".nii")]
    public void A_stopped_run_fits_only_the_rest_and_ends_as_the_fit_in_memory_does(string extension)
    {
        string input = Save("in" + extension, Data), values = At("out" + extension), std = At("std" + extension);
        StopAfter(3, input, values);
        File.Exists(values).Should().BeFalse();

        Complete(input, values, std, Options with { Threads = 2 });
        _reports.Should().Equal(3, 4, 5, 6);
        var whole = Tucker.CompleteInBlocks(Data, Blocks, Options);
        ShouldHold(TensorFile.Read(values), whole.Fill(Data));
        ShouldHold(TensorFile.Read(std), whole.Std);
        Directory.GetFileSystemEntries(Folder).Should().BeEquivalentTo(input, values, std);
    }

    [Fact]
    public void An_image_and_its_uncertainty_map_keep_the_geometry()
    {
        Complete(Fixture("scaled.nii"), At("out.nii"), At("std.nii"));
        TensorFile.Read(At("out.nii")).Geometry.Affine.Row(0).Should().Equal(0, -2, 0, 10);
        TensorFile.Read(At("std.nii")).Geometry.Affine.Row(1).Should().Equal(3, 0, 0, -20);
    }

    [Fact]
    public void A_block_that_was_cut_short_is_fitted_again()
    {
        StopAfter(3, Save("in.npy", Data), At("out.npy"));
        Save("out.npy.blocks/1.block", File.ReadAllBytes(At("out.npy.blocks/1.block"))[..^8]);
        Complete(At("in.npy"), At("out.npy"));
        _reports[0].Should().Be(2);
        ShouldHold(TensorFile.Read(At("out.npy")), Tucker.CompleteInBlocks(Data, Blocks, Options).Fill(Data));
    }

    [Fact]
    public void Other_data_or_options_are_refused_and_the_finished_blocks_survive()
    {
        string input = Save("in.npy", Data), values = At("out.npy");
        StopAfter(2, input, values);
        var weights = DenseTensor.FromFunction([.. Data.Shape], _ => 2);
        ShouldRefuse(() => Complete(Save("other.npy", Wave(seed: 2)), values), "*differs in its data*");
        ShouldRefuse(() => Complete(input, values, options: Options with { Weights = weights }), "*differs in its data*");
        ShouldRefuse(() => Complete(input, values, options: Options with { Seed = 1 }), "*differs in its option Seed*");
        ShouldRefuse(() => Complete(input, values, options: Options with { MaxRank = [3] }), "*differs in its option MaxRank*");
        Complete(input, values);
        _reports[0].Should().Be(2);
    }

    [Theory]
    [InlineData("0.1.0", "option Saturate: True\n", null)]
    [InlineData("0.1.0", "", null)]
    [InlineData("0.1.0", "option Saturate: False\n", "option Saturate")]
    [InlineData("0.1.0+0123abc", "", "version")]
    public void The_record_of_a_released_run_is_compared_by_name(string version, string saturate, string? change)
    {
        string input = Save("in.npy", Data), values = At("out.npy"), record = At("out.npy.blocks/run.txt");
        StopAfter(2, input, values);
        File.WriteAllText(record, $"version: {version}\n{File.ReadAllLines(record)[1]}\n{ReleasedOptions}\n{saturate}");
        if (change is not null)
        {
            ShouldRefuse(() => Complete(input, values), $"*differs in its {change}.*");
            return;
        }

        Complete(input, values);
        _reports[0].Should().Be(2);
    }

    [Fact]
    public void A_folder_that_another_run_uses_or_that_is_the_users_own_is_left_alone()
    {
        string input = Save("in.npy", Data);
        using (var disk = DiskTensor.Open(input))
        {
            var intruder = new Watcher(_ => ShouldRefuse(() => Complete(input, At("out.npy")), "*another run*"));
            disk.CompleteInBlocks(At("out.npy"), blocks: Blocks, options: Options, progress: intruder).Count.Should().Be(6);
        }

        Directory.CreateDirectory(At("out.npy.blocks"));
        string own = Save("out.npy.blocks/1.block", "mine");
        ShouldRefuse(() => Complete(input, At("out.npy")), "*something else is there*");
        File.ReadAllText(own).Should().Be("mine");
    }

    private static DenseTensor Wave(int seed)
    {
        var random = new Random(seed);
        return DenseTensor.FromFunction([19, 13, 7], i =>
            random.Next(4) == 0 ? double.NaN : Math.Sin(i.Sum()) + (0.1 * random.NextDouble()));
    }

    private static void ShouldRefuse(Action run, string message) => run.Should().Throw<IOException>().WithMessage(message);

    private void Complete(string input, string values, string std = null, TuckerOptions options = null)
    {
        using var disk = DiskTensor.Open(input);
        disk.CompleteInBlocks(values, std, false, Blocks, options ?? Options, new Watcher(_reports.Add));
    }

    private static void StopAfter(int blocks, string input, string values)
    {
        using var stop = new CancellationTokenSource();
        using var disk = DiskTensor.Open(input);
        var watcher = new Watcher(finished => (finished == blocks ? stop : null)?.Cancel());
        disk.Invoking(d => d.CompleteInBlocks(values, null, false, Blocks, Options, watcher, stop.Token))
            .Should().Throw<OperationCanceledException>();
    }

    private sealed class Watcher(Action<int> see) : IProgress<BlockProgress>
    {
        public void Report(BlockProgress value) => see(value.Finished);
    }
}
