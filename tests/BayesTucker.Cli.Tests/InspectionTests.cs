using System.IO.Compression;

namespace BayesTucker.Cli.Tests;

public class InspectionTests : ToolTests
{
    [Theory]
    [InlineData("gappy.tns")]
    [InlineData("gappy.csv")]
    public void Convert_makes_unknown_entries_NaN(string input)
    {
        Succeed($"convert {input} out.npy");
        Read("out.npy").ToArray().Should().Equal(Gappy.ToArray());
    }

    [Fact]
    public void The_reading_options_reach_the_reader()
    {
        File.WriteAllText(At("odd.txt"), "note!when!who!kg\nx!01/02/2024!a!1,500\ny!02/01/2024!a!2,500\n");
        Succeed("convert odd.txt out.npy --delimiter ! --decimal comma --date-order dmy " +
            "--columns who,when --value-column kg --encoding utf-8");
        Read("out.npy").ToArray().Should().Equal(2.5, 1.5);
    }

    [Fact]
    public void Info_describes_data()
    {
        double[] observed = [.. Gappy.ToArray().Where(double.IsFinite)];
        var summary = Json("info gappy.csv");
        ((int)summary["observed"], (double)summary["min"], (double)summary["max"])
            .Should().Be((observed.Length, observed.Min(), observed.Max()));
        ((double)summary["mean"]).Should().BeApproximately(observed.Average(), 1e-12);
        Succeed("info gappy.csv").Should().Contain("10 × 12 × 14").And.Contain("day: 2024-03-01, 2024-03-02, …, 2024-03-12");
    }

    [Fact]
    public void Info_describes_a_model_as_its_fit_did()
    {
        var fit = Json("complete gappy.csv --model m.npz");
        var info = Json("info m.npz");
        Array.ForEach(
            ["shape", "rank", "noiseStd", "lowerBound"], name => info[name].ToJsonString().Should().Be(fit[name].ToJsonString()));
        ((string)info["modes"][2]["name"]).Should().Be("hour");
    }

    [Fact]
    public void Info_lists_the_arrays_where_other_verbs_ask_for_one()
    {
        using (var archive = ZipFile.Open(At("two.npz"), ZipArchiveMode.Create))
        {
            Array.ForEach(["noisy.npy", "gappy.npy"], name => archive.CreateEntryFromFile(At(name), name));
        }

        ShouldRefuse("complete two.npz", "--var");
        Json("info two.npz")["arrays"].AsArray().Select(array => (string)array["name"]).Should().Equal("noisy", "gappy");
        ((int)Json("info two.npz --var noisy")["observed"]).Should().Be(Noisy.Length);
    }

    [Fact]
    public void A_label_cannot_drive_the_terminal()
    {
        ModelFile.Save(
            At("m.npz"), Tucker.Decompose(Noisy), new TensorData(Noisy, [new("\e[2J", Modes[0].Labels), Modes[1], Modes[2]]));
        Succeed("info m.npz").Should().Contain("[2J").And.NotContain("\e");
        Succeed("predict m.npz 0,0,0 --index-base 0").Should().Contain("[2J").And.NotContain("\e");
        Run("predict m.npz 0,0,0").Messages.Should().Contain("[2J").And.NotContain("\e");
    }

    [Fact]
    public void Evaluate_finds_an_error_near_the_noise_and_honest_intervals()
    {
        var summary = Json("evaluate noisy.npy --hide 0.3");
        ((int)summary["hidden"] + (int)summary["observed"]).Should().Be(Noisy.Length);
        ((double)summary["hidden"]).Should().BeApproximately(0.3 * Noisy.Length, 60);
        ((double)summary["rmse"]).Should().BeApproximately(NoiseStd, 0.15 * NoiseStd);
        ((double)summary["mae"]).Should().BeApproximately(Math.Sqrt(2 / Math.PI) * NoiseStd, 0.15 * NoiseStd);
        ((double)summary["baselineRmse"]).Should().BeApproximately(Math.Sqrt(0.5), 0.05);
        ((double)summary["coverage"]).Should().BeApproximately(0.95, 0.03);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--auto")]
    [InlineData("--block 8")]
    public void Evaluating_a_streamed_file_gives_the_figures_of_a_loaded_one(string options) =>
        ((double)Json($"evaluate gappy.npy --stream {options}")["rmse"]).Should()
            .Be((double)Json($"evaluate gappy.npy {options}")["rmse"]);
}
