using System.Xml.Linq;

namespace BayesTucker.Cli.Tests;

public class RegressTests : ToolTests
{
    public RegressTests()
    {
        TensorFile.Write(At("oils.npz"), Spectra([.. Enumerable.Range(0, 16).Select(i => (double)i)], "<oil>"));
        File.WriteAllLines(At("known.csv"), Enumerable.Range(0, 16).Where(i => i != 3)
            .Select(i => $"<oil>{i},{10 * i},{(i < 8 ? "mild" : "<b>strong")}").Prepend("sample,soy,grade"));
    }

    [Fact]
    public void Standards_give_predictions_a_table_and_a_report_in_their_own_labels()
    {
        var json =
            Json("regress oils.npz --known known.csv --folds 3 --exclude sample=<oil>9 --out found.csv --report page.html");

        var samples = json["samples"].AsArray();
        samples.Select(sample => (string)sample["label"]).Should().HaveCount(15).And.NotContain("<oil>9");
        ((bool)samples[3]["standard"], (string)samples[3]["predictions"]["grade"]["class"]).Should().Be((false, "mild"));
        30.0.Should().BeInRange(
            (double)samples[3]["predictions"]["soy"]["low"], (double)samples[3]["predictions"]["soy"]["high"]);
        ((double)json["validation"][0]["rmse"]).Should().BeLessThan(0.5);
        File.ReadAllLines(At("found.csv")).Should().HaveCount(16);
        var page = XDocument.Load(At("page.html"));
        page.Descendants("td").Select(cell => cell.Value).Should().Contain(["<oil>3", "<b>strong"]);
        page.Descendants("h2").Select(heading => heading.Value).Should().Contain("Predicted against known: soy");
    }

    [Fact]
    public void A_saved_regression_predicts_new_samples_on_its_own_wavelengths_and_flags_a_stranger()
    {
        Succeed("regress oils.npz --known known.csv --folds 3 --select nm=310..400 --model soy.npz");
        TensorFile.Write(At("new.npz"), Spectra([4.5, 60], "new"));
        File.WriteAllText(At("truth.csv"), "sample,soy\nnew0,45\n");

        var json = Json("regress new.npz --apply soy.npz --known truth.csv --targets soy --report page.html");

        ((double)json["test"][0]["rmse"]).Should().BeLessThan(0.5);
        json["samples"][0]["outside"].AsArray().Should().BeEmpty();
        json["samples"][1]["outside"].AsArray().Select(reason => (string)reason).Should().Contain("beyond the known range");
        File.ReadAllText(At("page.html")).Should().Contain("their predictions may be wrong: new1");
        Succeed("info soy.npz").Should().ContainAll("nm: 310, 320", "soy: RMS error", "<oil>3: soy");
        ShouldRefuse("regress noisy.npy --apply soy.npz", "each standard has 10×5");
        ShouldRefuse("regress new.npz --apply soy.npz --rank 2", "takes no --rank");
        ShouldRefuse("predict soy.npz 0,0,0", "regress --apply");
    }

    [Theory]
    [InlineData("regress oils.npz", "Give --known")]
    [InlineData("regress oils.npz --known known.csv --out known.csv", "would write over")]
    [InlineData("regress oils.npz --known known.csv --targets fat --out found.csv", "no column \"fat\", only soy, grade")]
    [InlineData("regress oils.npz --known known.csv --auto --out found.csv", "automatic fit")]
    [InlineData("convert oils.npz cut.npy --select nm", "--select needs a mode and labels")]
    [InlineData("convert oils.npz cut.npy --exclude colour=red", "--exclude needs a mode, but 'colour'")]
    [InlineData("complete gappy.npy --stream --exclude 0=1 --out cut.npy", "no slices can be left out")]
    public void A_mistake_is_refused_before_anything_is_written(string command, string cause) => ShouldRefuse(command, cause);

    [Fact]
    public void Selections_add_up_and_the_weights_of_the_whole_file_are_cut_with_it()
    {
        TensorFile.Write(At("weights.npy"), DenseTensor.FromFunction(Shape, i => i[0] == 9 && i[1] == 0 ? 0 : 1));
        var json = Json("complete noisy.npy --exclude 0=1,2 --exclude 0=5..6 --weights weights.npy");
        Integers(json["shape"]).Should().Equal(6, 12, 14);
        ((int)json["observed"]).Should().Be(((6 * 12) - 1) * 14);
    }

    private static TensorData Spectra(double[] amounts, string name)
    {
        var random = new Random(amounts.Length);
        return new TensorData(
            DenseTensor.FromFunction([amounts.Length, 12, 5], i => (amounts[i[0]] * Math.Sin(i[1] + 1) * (i[2] + 1))
                + (3 * Math.Cos(i[1])) + MathNet.Numerics.Distributions.Normal.Sample(random, 0, 0.1)),
            [
                new("sample", amounts.Select((_, i) => $"{name}{i}")),
                new("nm", Enumerable.Range(0, 12).Select(i => $"{300 + (10 * i)}")),
                new("scan"),
            ]);
    }
}
