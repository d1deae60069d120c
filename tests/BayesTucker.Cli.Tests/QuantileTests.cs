namespace BayesTucker.Cli.Tests;

public class QuantileTests : ToolTests
{
    private const double Z975 = 1.959963984540054;

    private static readonly TuckerModel Model = Tucker.Complete(Gappy);

    public QuantileTests() => ModelFile.Save(At("model.npz"), Model);

    [Theory]
    [InlineData("complete gappy.npy --denoise")]
    [InlineData("complete gappy.npy --denoise --stream")]
    [InlineData("export model.npz")]
    [InlineData("update model.npz gappy.npy --denoise")]
    public void A_plain_fit_writes_the_quantiles_of_its_Gaussian_and_says_so(string command)
    {
        var (status, _, messages) =
            Run($"{command} --out mean.npy --std std.npy --quantile 0.025=low.npy --quantile=0.5=mid.npy");

        status.Should().Be(0, "{0}", messages);
        messages.Should().Contain("own Gaussian").And.NotContain("Options.");
        RmsError(Read("mid.npy"), Read("mean.npy")).Should().BeLessThan(1e-12);
        RmsError(Read("low.npy"), DenseTensor.FromValues(
            [.. Read("mean.npy").ToArray().Zip(Read("std.npy").ToArray(), (mean, std) => mean - (Z975 * std))], Shape))
            .Should().BeLessThan(1e-12);
    }

    [Fact]
    public void A_blend_writes_labelled_quantiles_that_hold_and_that_its_saved_model_repeats()
    {
        Json("complete gappy.csv --auto --quantile 0.9=high.csv --model blend.npz")["warnings"].AsArray().Should().BeEmpty();
        Succeed("export blend.npz --quantile 0.9=again.csv");
        double[] high = Read("high.csv").ToArray();

        File.ReadAllText(At("again.csv")).Should().Be(File.ReadAllText(At("high.csv"))).And.Contain("Site 3");
        Truth.ToArray().Zip(high, (truth, quantile) => (quantile - truth) / NoiseStd).Average()
            .Should().BeApproximately(1.28, 0.25);
    }

    [Fact]
    public void Predict_adds_a_column_for_each_quantile_and_for_a_chance()
    {
        var (mean, std) = Model.Predict(2, 3, 4);
        var entry = Json("predict model.npz 2,3,4 --quantile 0.975 --quantile 0.5=mid.csv --above 99")["predictions"][0];

        ((double)entry["quantiles"][0]["value"]).Should().BeApproximately(mean + (Z975 * std), 1e-12);
        ((double)entry["chanceAbove"]).Should().Be(0);
        File.ReadLines(At("mid.csv")).First().Should().EndWith("mean,std,q0.5");
        Succeed("predict model.npz 2,3,4 --quantile 0.1 --above -99").Should().Contain("std,q0.1,above-99\n").And.EndWith(",1\n");
    }

    [Fact]
    public void A_forecast_has_ordered_quantiles_of_its_own_shape()
    {
        Succeed("forecast gappy.csv --steps 2 --out next.npy --quantile 0.05=low.npy --quantile 0.95=high.npy");

        Read("low.npy").Shape.Should().Equal(Read("next.npy").Shape);
        Read("low.npy").ToArray().Should().Equal(Read("high.npy").ToArray(), (low, high) => low < high);
    }

    [Theory]
    [InlineData("complete gappy.npy --quantile 95=high.npy", "above 0 and below 1")]
    [InlineData("complete gappy.npy --quantile 0.5", "needs P=FILE")]
    [InlineData("complete gappy.npy --quantile NaN=high.npy", "needs P=FILE")]
    [InlineData("complete gappy.npy --quantile 0.5=gappy.npy", "an input")]
    [InlineData("complete gappy.npy --quantile 0.1=q.npy --quantile 0.9=q.npy", "the file of --quantile")]
    [InlineData("predict model.npz 1,1,1 --quantile 0.5=q.npy", ".csv or .tsv")]
    [InlineData("predict model.npz 1,1,1 --above many", "--above needs a number")]
    public void A_bad_request_is_refused_before_any_work(string command, string cause) => ShouldRefuse(command, cause);
}
