using BayesTucker.Tests.Fitting;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Inference;

public class SmoothAndNoiseTests
{
    public static MatrixTheoryData<string, double> Extras => new(["smooth", "Slice", "Robust", "Slice, Robust"], [0, 0.6]);

    [Theory]
    [MemberData(nameof(Extras))]
    public void An_option_that_the_data_does_not_need_costs_at_most_3_percent_and_finds_the_same_rank(
        string extra, double missing)
    {
        var options = extra == "smooth"
            ? new() { Smoothing = Smoothing.Auto } : new TuckerOptions { Noise = Enum.Parse<NoiseModel>(extra) };
        double cost = Enumerable.Range(1, 3).Average(seed =>
        {
            var planted = Planted.Of([30, 28, 26], [3, 4, 5], 0.3, missing, seed);
            TuckerModel plain = planted.Fit(), model = planted.Fit(options);
            model.Rank.Should().Equal(plain.Rank);
            return planted.Error(model) / planted.Error(plain);
        });
        cost.Should().BeLessThanOrEqualTo(1.03);
    }

    [Fact]
    public void A_slice_that_was_never_observed_is_interpolated_with_wider_bars()
    {
        var planted = Planted.Of([60, 9, 8], [3, 2, 2], 0.1, smoothMode: 0);
        var data = planted.Data.Map((index, x) => index[0] is >= 29 and <= 31 ? double.NaN : x);
        var model = Tucker.Complete(data, Planted.OneThread with { Smoothing = Smoothing.Along(0) });
        int[][] Slice(int i) => [.. Cells.Of([9, 8]).Select(rest => (int[])[i, .. rest])];
        Prediction[] hidden = model.Predict(Slice(30), Uncertainty.Signal), seen = model.Predict(Slice(24), Uncertainty.Signal);

        Math.Sqrt(hidden.Zip(Slice(30), (p, index) => Math.Pow(p.Mean - planted.Signal[index], 2)).Average())
            .Should().BeLessThan(0.05);
        hidden.Average(p => p.Std).Should().BeGreaterThan(seen.Average(p => p.Std));
        model.Smoothness.Select(mode => mode.Strength > 0).Should().Equal(true, false, false);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.7)]
    public void A_smooth_mode_may_have_100000_indices(double missing)
    {
        var planted = Planted.Of([100_000, 2, 2], [2, 2, 2], 0.5, missing, smoothMode: 0);
        var model = planted.Fit(new() { Smoothing = Smoothing.Along(0), MaxRank = [2], MaxIterations = missing > 0 ? 13 : 6 });

        // Without smoothness, four noisy numbers per index cannot bring the error under 0.35.
        planted.Error(model).Should().BeLessThan(0.1);
        model.NoiseStd.Should().BeApproximately(0.5, 0.02);
    }

    [Fact]
    public void Slice_noise_finds_the_level_of_each_slice()
    {
        var (planted, random) = (Planted.Of([12, 30, 30], [3, 3, 3]), new Random(3));
        static double Level(int i) => i % 3 == 0 ? 0.6 : 0.1;
        var data = planted.Signal.Map((index, x) => x + Normal.Sample(random, 0, Level(index[0])));
        var model = Tucker.Decompose(data, Planted.OneThread with { Noise = NoiseModel.Slice });
        double overall = Math.Sqrt(Enumerable.Range(0, 12).Average(i => Level(i) * Level(i)));

        model.SliceNoiseStd(0).Select((level, i) => level / Level(i))
            .Should().AllSatisfy(ratio => ratio.Should().BeApproximately(1, 0.12));
        model.NoiseStd.Should().BeApproximately(overall, 0.05 * overall);
        model.SliceNoiseStd(1).Average().Should().BeApproximately(overall, 0.05 * overall);
        (model.Predict(0, 1, 1).Std / model.Predict(1, 1, 1).Std).Should().BeApproximately(6, 1);
        planted.Error(model).Should().BeLessThan(planted.Error(Tucker.Decompose(data, Planted.OneThread)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Slices_with_few_entries_keep_the_common_noise_level_and_their_signal(int seed)
    {
        // Two peaks on a flat ground, with about four entries for each index of the long mode.
        var random = new Random(seed);
        static double Peak(int i, int centre, double width) => Math.Exp(-Math.Pow((i - centre) / width, 2));
        var signal = DenseTensor.FromFunction([6, 150, 30], i =>
            ((1 + i[0]) * Peak(i[1], 40, 20) * Peak(i[2], 10, 6)) + ((6 - i[0]) * Peak(i[1], 95, 25) * Peak(i[2], 19, 7)));
        var data = signal.Map(x => random.NextDouble() < 0.025 ? x + Normal.Sample(random, 0, 0.05) : double.NaN);
        var plain = Tucker.Complete(data, Planted.OneThread);
        var model = Tucker.Complete(data, Planted.OneThread with { Noise = NoiseModel.Slice });

        model.SliceNoiseStd(1).Max().Should().BeLessThan(1.2 * model.SliceNoiseStd(1).Min());
        model.Reconstruct().RelativeError(signal).Should().BeLessThan(1.2 * plain.Reconstruct().RelativeError(signal));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(1e4)]
    public void Robust_noise_ignores_gross_outliers_and_lists_them(double size)
    {
        var planted = Planted.Of([20, 18, 16], [3, 3, 3], 0.05);
        var random = new Random(4);
        var data = planted.Data.Map(x => random.NextDouble() < 0.02 ? x + (random.Next(2) == 0 ? size : -size) : x);
        var model = Tucker.Decompose(data, Planted.OneThread with { Noise = NoiseModel.Robust });

        planted.Error(model).Should().BeLessThan(1.5 * planted.Error(planted.Fit()));
        model.FindOutliers(data, 10).Select(outlier => string.Join(',', outlier.Index))
            .Should()
            .BeEquivalentTo(Cells.Of(data.Shape).Where(i => data[i] != planted.Data[i]).Select(i => string.Join(',', i)));
    }
}
