using BayesTucker.Tests.NewSamples;

namespace BayesTucker.Tests.Fitting;

/// <summary>What a caller has learnt for one type, or in one language, serves for the others.</summary>
public class SpellingTests
{
    [Theory]
    [InlineData(typeof(TuckerModel))]
    [InlineData(typeof(TuckerBlend))]
    [InlineData(typeof(BlockResult))]
    public void Every_estimate_has_each_method_of_the_interface_without_a_cast(Type estimate) =>
        typeof(ITensorEstimate).GetMethods()
            .Where(method => estimate.GetMethod(method.Name, [.. method.GetParameters().Select(p => p.ParameterType)]) is null)
            .Should().BeEmpty();

    [Fact]
    public void Imputing_the_signal_leaves_the_noise_out()
    {
        var data = LowRank.Signal([12, 12, 8], 2, seed: 1).Observed(0.05, 0.2, seed: 2);
        var model = Tucker.Complete(data);
        double Scatter(Uncertainty kind) => model.Impute(data, 1, 0, kind).Single().RelativeError(model.Fill(data));
        Scatter(Uncertainty.Signal).Should().BePositive().And.BeLessThan(Scatter(Uncertainty.Observation) / 2);
    }

    [Fact]
    public void A_copy_keeps_every_option_and_which_of_them_were_given()
    {
        var options = new TuckerOptions { MaxRank = [4], Noise = NoiseModel.Gaussian, MaxIterations = 9 };
        var copy = new TuckerOptions(options) { Seed = 7 };
        (copy.Seed, options.Seed, copy.MaxIterations).Should().Be((7, 0, 9));
        (copy.IsNoiseGiven, copy.IsSmoothingGiven).Should().Be((true, false));
        new TuckerOptions(options).Should().Be(options);
        new UnmixOptions(new UnmixOptions { Fit = options }) { Components = 2 }.Fit.Should().BeSameAs(options);
    }
}
