using BayesTucker.IO;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Tests.Auto;

/// <summary>Quantiles, chances and draws, from the public calls.</summary>
public class DistributionTests
{
    private const double Z975 = 1.959963984540054;

    private static readonly TuckerOptions OneThread = new() { Threads = 1 };

    /// <summary>Four counters whose rates share a cycle and each drift slowly.</summary>
    private static readonly DenseTensor Counts = PlantCounts();
    private static readonly DenseTensor Gappy =
        DenseTensor.FromFunction([.. Counts.Shape], i => IsGap(i) ? double.NaN : Counts[i]);
    private static readonly int[][] Gaps = [.. Enumerable.Range(0, 2400).Select(k => new[] { k / 4, k % 4 }).Where(IsGap)];
    private static readonly TuckerBlend Blend = Tucker.CompleteAuto(Gappy, OneThread);

    [Fact]
    public void Counts_get_whole_intervals_that_hold()
    {
        var distribution = Blend.PredictDistributionAt(Gaps);
        var (low, high) = distribution.Interval(0.9);

        distribution.Warnings.Should().BeEmpty();
        low.Concat(high).Should().OnlyContain(value => value >= 0 && double.IsInteger(value));
        Gaps.Select((gap, e) => low[e] <= Counts[gap] && Counts[gap] <= high[e] ? 1.0 : 0).Average().Should().BeGreaterThan(0.88);
        Gaps.Select((gap, e) => low[e] < Counts[gap] && Counts[gap] < high[e] ? 1.0 : 0).Average().Should().BeLessThan(0.9);
        distribution.ChanceAbove(0).Average().Should().BeApproximately(Gaps.Average(gap => Counts[gap] > 0 ? 1 : 0), 0.06);
        var everywhere = Blend.PredictDistribution().Quantile(0.95);
        Gaps.Select(gap => everywhere[gap]).Should().Equal(high);
    }

    [Fact]
    public void Draws_pass_a_threshold_with_the_stated_chance_and_vary_together_in_an_outage()
    {
        const int Count = 1500;
        int[][] outage = [.. Enumerable.Range(100, 16).Select(t => new[] { t, 0 })];
        double[][] draws = Blend.Draw(outage, Count, seed: 1);
        foreach (double threshold in new[] { 0, 2.5, 6 })
        {
            foreach (var (e, chance) in Blend.PredictDistributionAt(outage).ChanceAbove(threshold).Index())
            {
                draws.Average(draw => draw[e] > threshold ? 1 : 0).Should().BeApproximately(chance, 0.05);
            }
        }

        draws.SelectMany(draw => draw).Should().OnlyContain(value => value >= 0 && double.IsInteger(value));
        draws.Select(draw => draw.Sum()).Variance()
            .Should().BeGreaterThan(1.3 * outage.Select((_, e) => draws.Select(draw => draw[e]).Variance()).Sum());
    }

    [Fact]
    public void A_saved_blend_gives_the_same_quantiles()
    {
        string path = Path.Combine(Directory.CreateTempSubdirectory("bayestucker-").FullName, "counts.npz");
        Blend.SaveAs(path);
        var loaded = ModelFile.Load(path).Estimate;
        Directory.Delete(Path.GetDirectoryName(path), recursive: true);

        loaded.PredictDistribution().ChanceAbove(3).ToArray()
            .Should().Equal(Blend.PredictDistribution().ChanceAbove(3).ToArray());
    }

    [Fact]
    public void Projections_and_forecasts_of_counts_are_counts_and_an_update_sees_when_they_no_longer_are()
    {
        var projected = Tucker.Project(Blend, DenseTensor.FromFunction([200, 4], i => Gappy[i]), 0).Calibrate(default);
        var ahead = Tucker.Forecast(Gappy, 6, mode: 0, threads: 1).Distribution;
        var halved = DenseTensor.FromFunction(
            [620, 4], i => i[0] < 600 ? Gappy[i] : Counts[i[0] - 24, i[1]] + (i[1] == 0 ? 0.5 : 0));
        var updated = Tucker.Update(Blend, halved).Estimate.PredictDistributionAt([[105, 0], [105, 1]]).Quantile(0.9);

        projected.PredictDistribution().Quantile(0.8).ToArray().Concat(ahead.Quantile(0.8).ToArray())
            .Should().OnlyContain(value => double.IsInteger(value));
        ahead.Warnings.Should().BeEmpty();
        updated.Select(double.IsInteger).Should().Equal(false, true);
    }

    [Fact]
    public void Yes_or_no_data_is_filled_with_probabilities()
    {
        var answers = DenseTensor.FromFunction([300, 4], i => IsGap(i) ? double.NaN : Counts[i] > 1 ? 1 : 0);
        var blend = Tucker.CompleteAuto(answers, OneThread);
        int[][] gaps = Array.FindAll(Gaps, gap => gap[0] < 300);
        double[] means = [.. blend.Predict(gaps).Select(one => one.Mean)];

        blend.Reconstruct().ToArray().Should().OnlyContain(chance => chance > 0 && chance < 1);
        blend.PredictDistributionAt(gaps).ChanceAbove(0.5).Should().Equal(means, (a, b) => Math.Abs(a - b) < 1e-6);
        blend.Draw(1).Single().ToArray().Distinct().Should().BeEquivalentTo([0.0, 1.0]);
        blend.Draw(1, 0, Uncertainty.Signal).Single().ToArray().Should().OnlyContain(chance => chance >= 0 && chance <= 1);
    }

    [Theory]
    [InlineData(Uncertainty.Observation, 1)]
    [InlineData(Uncertainty.Signal, 0)]
    public void A_plain_fit_answers_from_its_Gaussian_and_says_so(Uncertainty uncertainty, int warnings)
    {
        var model = Tucker.Complete(Smooth(12), OneThread);
        var (mean, std) = model.Predict([[3, 4]], uncertainty)[0];
        var distribution = model.PredictDistributionAt([[3, 4]], uncertainty);

        distribution.Quantile(0.975)[0].Should().BeApproximately(mean + (Z975 * std), 1e-12);
        distribution.Interval().Low[0].Should().BeApproximately(mean - (Z975 * std), 1e-12);
        distribution.ChanceAbove(mean + std)[0].Should().BeApproximately(0.158655253931457, 1e-7);
        distribution.ChanceAbove(double.NegativeInfinity).Concat(distribution.ChanceAbove(1e9)).Should().Equal(1, 0);
        distribution.WarningDetails.Count(warning => warning.Code == "gaussian-quantiles").Should().Be(warnings);
    }

    [Fact]
    public void A_plain_fit_of_logarithms_has_lognormal_quantiles()
    {
        var model = Tucker.Complete(Smooth(12), OneThread with { Transform = ValueTransform.Log });
        var (mean, std) = model.Predict(3, 4);

        model.PredictDistributionAt([[3, 4]]).Quantile(0.99)[0]
            .Should().BeApproximately(LogNormal.WithMeanVariance(mean, std * std).InverseCumulativeDistribution(0.99), 1e-9);
    }

    [Fact]
    public void A_blend_with_too_few_held_out_readings_falls_back_and_says_so()
    {
        var blend = Tucker.CompleteAuto(Smooth(7), OneThread);
        var (mean, std) = blend.Predict(1, 1);
        var distribution = blend.PredictDistributionAt([[1, 1]]);

        distribution.Warnings.Should().ContainSingle().Which.Should().Contain("too few held-out readings");
        distribution.Quantile(0.975)[0].Should().BeApproximately(mean + (Z975 * std), 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(95)]
    [InlineData(double.NaN)]
    public void A_probability_outside_its_range_is_refused(double probability)
    {
        var distribution = Blend.PredictDistributionAt(Gaps);
        distribution.Invoking(one => one.Quantile(probability)).Should().Throw<ArgumentException>().WithMessage("*below 1*");
        distribution.Invoking(one => one.Interval(probability)).Should().Throw<ArgumentException>().WithMessage("*below 1*");
    }

    private static bool IsGap(int[] i) => (i[0] + (37 * i[1])) % 150 is >= 100 and < 116 || ((7 * i[0]) + (3 * i[1])) % 11 == 0;

    private static DenseTensor Smooth(int size)
    {
        var random = new Random(2);
        return DenseTensor.FromFunction([size, size], i =>
            i[0] == i[1] ? double.NaN : Math.Exp(Math.Sin(i[0]) + Math.Cos(i[1]) + Normal.Sample(random, 0, 0.1)));
    }

    private static DenseTensor PlantCounts()
    {
        var random = new Random(1);
        double[] drifts = new double[4];
        return DenseTensor.FromFunction([600, 4], i =>
        {
            drifts[i[1]] = (0.95 * drifts[i[1]]) + Normal.Sample(random, 0, 0.25);
            return Poisson.Sample(random, Math.Exp(0.7 + Math.Sin(Math.PI * i[0] / 12) + drifts[i[1]]));
        });
    }
}
