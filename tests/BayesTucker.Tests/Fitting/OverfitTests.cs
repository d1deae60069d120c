using BayesTucker.Tests.NewSamples;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Fitting;

public class OverfitTests
{
    [Fact]
    public void A_fit_that_passes_through_sparse_counts_warns_and_names_the_automatic_fit()
    {
        var random = new Random(1);
        var counts = LowRank.Signal([8, 16, 40], 2, seed: 2)
            .Map((_, x) => x > 0.6 ? Poisson.Sample(random, Math.Exp(3 + Normal.Sample(random, 0, 1))) : 0);
        var data = counts.Observed(0, 0.2, seed: 3);
        int[][] nonzero = [.. data.Gaps().Where(index => counts[index] > 0)];

        var model =
            Tucker.Complete(data, new() { Transform = ValueTransform.Sqrt, Rank = [5, 6, 6], MaxIterations = 60, Threads = 1 });

        model.Predict(nonzero).Coverage(counts, nonzero).Should().BeLessThan(0.8);
        model.WarningDetails.Should().ContainSingle(warning => warning.Code == "overfitted").Which.Remedy.Should()
            .Contain("--auto");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Data_that_obeys_the_model_gets_no_such_warning_even_with_few_readings_for_each_parameter(int seed)
    {
        var model = Tucker.Complete(LowRank.Signal([20, 20, 20], 5, seed).Observed(0.02, 0.85, seed), new() { Threads = 1 });

        model.Rank.Should().Equal(5, 5, 5);
        model.WarningDetails.Should().NotContain(warning => warning.Code == "overfitted");
    }
}
