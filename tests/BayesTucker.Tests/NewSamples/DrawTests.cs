using MathNet.Numerics.Statistics;

namespace BayesTucker.Tests.NewSamples;

public class DrawTests
{
    private const int Count = 4000;

    private static readonly DenseTensor Data =
        LowRank.Signal([8, 9, 10], 2, seed: 1).Observed(0.3, 0.6, seed: 2).Map((_, x) => 50 * x);
    private static readonly int[][] Entries = [[7, 8, 9], [0, 0, 0], [3, 4, 5], [3, 4, 6], [0, 0, 0], [6, 1, 2]];
    private static readonly TuckerModel Model = Tucker.Complete(Data);

    [Theory]
    [InlineData(CompletionMethod.Separable, NoiseModel.Gaussian, Uncertainty.Signal)]
    [InlineData(CompletionMethod.Separable, NoiseModel.Slice, Uncertainty.Observation)]
    [InlineData(CompletionMethod.Exact, NoiseModel.Gaussian, Uncertainty.Signal)]
    [InlineData(CompletionMethod.Exact, NoiseModel.Gaussian, Uncertainty.Observation)]
    public void Draws_have_the_predicted_moments(CompletionMethod method, NoiseModel noise, Uncertainty uncertainty)
    {
        var model = Tucker.Complete(Data, new TuckerOptions { Method = method, Noise = noise, Threads = 1 });
        DenseTensor[] tensors = [.. model.Draw(Count, seed: 3, uncertainty)];
        double[][] listed = model.Draw(Entries, Count, seed: 4, uncertainty);

        foreach (var (e, expected) in model.Predict(Entries, uncertainty).Index())
        {
            ShouldMatch(tensors.Select(draw => draw[Entries[e]]), expected);
            ShouldMatch(listed.Select(draw => draw[e]), expected);
        }
    }

    [Fact]
    public void Robust_noise_is_drawn_from_Student_s_t()
    {
        const double UpperQuantileOfT4 = 2.776;
        var random = new Random(1);
        var spiked =
            DenseTensor.Wrap([.. Data.ToArray().Select(value => random.Next(20) == 0 ? value + 1000 : value)], [.. Data.Shape]);
        var model = Tucker.Complete(spiked, new TuckerOptions { Noise = NoiseModel.Robust });
        var noise = model.Draw(20).Zip(model.Draw(20, 0, Uncertainty.Signal))
            .SelectMany(d => d.First.ToArray().Zip(d.Second.ToArray(), (y, x) => y - x));
        noise.Average(value => Math.Abs(value) > UpperQuantileOfT4 * model.NoiseStd ? 1.0 : 0)
            .Should().BeApproximately(0.05, 0.006);
    }

    [Fact]
    public void A_seed_gives_the_same_signal_for_listed_entries_as_for_the_tensor() =>
        Model.Draw(Entries, 3, seed: 5, Uncertainty.Signal)[2].Should().Equal(
            Entries, (value, index) => Math.Abs(value - Model.Draw(3, seed: 5, Uncertainty.Signal).Last()[index]) < 1e-9);

    [Fact]
    public void A_series_repeats_and_another_seed_s_differs()
    {
        var series = Model.Draw(2, seed: 6);
        series.Last().ToArray().Should().Equal(series.Last().ToArray()).And.Equal(Model.Draw(5, seed: 6).ElementAt(1).ToArray());
        series.Last().ToArray().Should().NotIntersectWith(Model.Draw(2, seed: 7).Last().ToArray());
    }

    [Fact]
    public void Imputation_draws_the_gaps_alone()
    {
        DenseTensor[] copies = [.. Model.Impute(Data, 2)];
        Data.Cells().Should().OnlyContain(i => copies[0][i] == Data[i] && copies[1][i] == Data[i]);
        Data.Gaps().Should().OnlyContain(i => double.IsFinite(copies[0][i]) && copies[0][i] != copies[1][i]);
    }

    internal static void ShouldMatch(IEnumerable<double> draws, Prediction expected)
    {
        var (mean, std) = draws.MeanStandardDeviation();
        mean.Should().BeApproximately(expected.Mean, 4 * expected.Std / Math.Sqrt(Count));
        std.Should().BeApproximately(expected.Std, 0.05 * expected.Std);
    }
}
