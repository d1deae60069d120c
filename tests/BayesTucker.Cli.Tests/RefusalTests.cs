namespace BayesTucker.Cli.Tests;

public class RefusalTests : ToolTests
{
    [Theory]
    [InlineData("complete", "Required argument missing")]
    [InlineData("compleet gappy.npy", "compleet")]
    [InlineData("complete --denoyse gappy.npy", "no option --denoyse")]
    [InlineData("complete gappy.npy --out --json", "--out")]
    [InlineData("complete gappy.npy --seed 1 --seed 2", "--seed")]
    [InlineData("complete absent.npy", "no file*absent.npy")]
    [InlineData("complete gappy.npy --prior gauss", "--prior needs student or laplace, but it is 'gauss'")]
    [InlineData("complete gappy.npy --max-rank 0", "--max-rank needs")]
    [InlineData("complete gappy.npy --max-rank 2,2", "3")]
    [InlineData("complete gappy.npy --rank 11", "11")]
    [InlineData("complete gappy.npy --threads 0", "--threads needs")]
    [InlineData("complete gappy.npy --tolerance NaN", "--tolerance needs")]
    [InlineData("complete gappy.csv --smooth week", "'week' is not one*site, day, hour")]
    [InlineData("complete gappy.npy --uncompressed 3", "from 0 to 2")]
    [InlineData("complete gappy.npy --backend fast", "--backend needs")]
    [InlineData("complete gappy.npy --backend absent.so", "absent.so")]
    [InlineData("complete gappy.npy --fixed-factor noisy.npy", "MODE=FILE")]
    [InlineData("complete gappy.npy --fixed-factor 0=noisy.npy", "a factor is a matrix")]
    [InlineData("complete gappy.npy --warm-start noisy.npy", "not a saved model")]
    [InlineData("complete gappy.npy --family series", "--family chooses among the models of --auto")]
    [InlineData("complete gappy.npy --auto --family series,forest", "no family 'forest'*series*tucker")]
    [InlineData("decompose noisy.npy --auto --family series", "no gaps*series only fill gaps*tucker*to --family")]
    [InlineData("complete gappy.npy --shape 3,3", "3")]
    [InlineData("evaluate gappy.npy --hide 20", "--hide needs a share")]
    [InlineData("evaluate gappy.npy --along 0,1,2", "a test needs some of each")]
    [InlineData("export noisy.npy", "Say what to export")]
    public void Bad_usage_is_named(string command, string cause) => ShouldRefuse(command, cause);

    [Theory]
    [InlineData("complete gappy.npy --out gappy.npy", "an input")]
    [InlineData("complete gappy.npy --std ./gappy.npy", "an input")]
    [InlineData("complete gappy.npy --mask noisy.npy --out noisy.npy", "an input")]
    [InlineData("complete gappy.npy --weights noisy.npy --out noisy.npy", "an input")]
    [InlineData("complete gappy.csv --factors gappy.csv", "an input")]
    [InlineData("convert gappy.csv gappy.csv", "an input")]
    [InlineData("complete gappy.npy --out a.npy --std a.npy", "--std would write over*the file of --out")]
    [InlineData("complete gappy.npy --out a.hdr --std a.img", "the file of --out")]
    [InlineData("complete gappy.npy --out a.npz --model a.npz", "the file of --model")]
    public void No_file_is_written_over_an_input_or_twice(string command, string cause) => ShouldRefuse(command, cause);

    [Theory]
    [InlineData("--out absent/a.npy", "does not exist")]
    [InlineData("--std a.docx", "a.docx")]
    [InlineData("--model a.mat", ".npz")]
    [InlineData("--factors a.npy", ".csv")]
    [InlineData("--report a.pdf", ".html")]
    public void An_output_is_checked_before_the_input_is_opened(string option, string cause) =>
        ShouldRefuse($"complete absent.npy {option}", cause);

    [Fact]
    public void An_input_is_recognised_through_links()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        File.CreateSymbolicLink(At("link.npy"), "gappy.npy");
        Directory.CreateSymbolicLink(At("here"), Folder);
        ShouldRefuse("complete gappy.npy --out link.npy", "an input");
        ShouldRefuse("complete link.npy --out here/gappy.npy", "an input");
    }

    [Theory]
    [InlineData(double.PositiveInfinity, "infinit")]
    [InlineData(double.NaN, "observed")]
    public void Data_that_cannot_be_fitted_is_bad_input(double value, string cause)
    {
        TensorFile.Write(At("bad.npy"), DenseTensor.FromFunction([3, 4, 5], _ => value));
        ShouldRefuse("complete bad.npy --out out.npy", cause);
    }

    [Fact]
    public void Weights_with_other_labels_or_another_shape_are_refused()
    {
        TensorFile.Write(At("small.npy"), DenseTensor.FromFunction([3, 4, 5], _ => 1));
        File.WriteAllText(At("other.csv"), File.ReadAllText(At("gappy.csv")).Replace("2024-03", "2024-04"));
        ShouldRefuse("complete gappy.csv --weights small.npy", "shape of --weights");
        ShouldRefuse("complete gappy.csv --weights other.csv", "labels for day");
    }

    [Fact]
    public void A_stopped_run_fails_and_leaves_the_old_file()
    {
        var before = Snapshot();
        var (status, results, messages) = Run("complete gappy.npy --out noisy.npy", cancellation: new CancellationToken(true));
        (status, results).Should().Be((1, ""));
        messages.Should().Contain("Stopped");
        Snapshot().Should().Equal(before);
    }

    [Fact]
    public void A_full_disk_under_standard_output_is_a_failure_and_not_bad_input()
    {
        using StringWriter full = new FullDisk(), messages = new();
        Tool.Run(Words("info gappy.npy"), new Output.Terminal(full, messages), default).Should().Be(1);
        messages.ToString().Should().Contain("standard output");
    }

    [Theory]
    [InlineData("", "decompose")]
    [InlineData("--help", "evaluate")]
    [InlineData("complete --help", "--denoise")]
    [InlineData("--version", ".")]
    public void Help_is_no_error(string command, string word) => Succeed(command).Should().Contain(word);

    private sealed class FullDisk : StringWriter
    {
        public override void Write(string value) => throw new IOException("No space left on device");
    }
}
