using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static BayesTucker.Tests.Unmixing.Mixtures;

namespace BayesTucker.Tests.Unmixing;

public class QuantifyTests
{
    private const double Noise = 0.01;

    private static readonly Mixtures Training = Of(3, [12, 30, 20], seed: 1);
    private static readonly Mixtures Later = Training.With(0, Of(3, [200, 2, 2], seed: 2).Factors[0]);
    private static readonly PureComponents Found = Tucker.Unmix(Disturb(Training.Signal(), Noise, 0, 1), OneThread);
    private static readonly int[] Match = Training.Match(Found);

    [Theory]
    [InlineData(0)]
    [InlineData(0.8)]
    public void New_samples_get_amounts_within_their_error_bars_and_are_seldom_flagged(double missing)
    {
        var samples = Found.Quantify(Disturb(Later.Signal(), Noise, missing, 2));
        var (amounts, std) = (samples.Amounts, samples.AmountStd);
        Later.Factors[0].EnumerateIndexed()
            .Average(e => Math.Abs(amounts[e.Item1, Match[e.Item2]] - e.Item3) < 1.96 * std[e.Item1, Match[e.Item2]] ? 1 : 0)
            .Should().BeInRange(0.9, 0.98);
        samples.IsUnusual.Count(flag => flag).Should().BeLessThan(5);
        samples.ResidualStd.Average().Should().BeApproximately(Noise, 0.05 * Noise);
    }

    [Fact]
    public void A_sample_with_a_little_of_something_else_is_flagged()
    {
        var clean = Disturb(Training.Signal(), Noise, 0, 3);
        static double Foreign(int j, int k) => 0.05 * Math.Exp(-(Math.Pow(j - 9, 2) + Math.Pow(k - 6, 2)) / 12);
        Found.Quantify(DenseTensor.FromFunction([12, 30, 20], i => clean[i] + (i[0] == 4 ? Foreign(i[1], i[2]) : 0)))
            .IsUnusual.Should().Equal(Enumerable.Range(0, 12).Select(i => i == 4));
    }

    [Fact]
    public void One_sample_may_come_alone_but_only_on_the_same_grid()
    {
        var signal = Training.Signal();
        var alone = Found.Quantify(DenseTensor.FromFunction([30, 20], i => signal[5, i[0], i[1]]));
        alone.Amounts[0, Match[1]].Should().BeApproximately(Training.Factors[0][5, 1], 0.02);
        Found.Quantify(DenseTensor.FromFunction([30, 20], _ => 0)).IsUnusual.Should().Equal(false);
        Found.Quantify(DenseTensor.FromFunction([30, 20], _ => double.NaN)).Novelty.Should().Equal(double.NaN);
        FluentActions.Invoking(() => Found.Quantify(DenseTensor.FromFunction([20, 30], _ => 1)))
            .Should().Throw<ArgumentException>().WithMessage("*20×30*30×20*");
    }

    [Fact]
    public void The_line_is_the_least_squares_one_of_the_matching_component()
    {
        double[] known = Known(Training.Factors[0].Column(2) * 7, standards: 6);
        var line = Found.Samples.Calibrate("tea", known);
        var (intercept, slope) = Fit.Line(known[..6], [.. Found.Factors[0].Column(Match[2]).Take(6)]);
        (line.Component, line.Standards.Count).Should().Be((Match[2], 6));
        line.Slope.Should().BeApproximately(slope, 1e-12);
        line.Intercept.Should().BeApproximately(intercept, 1e-12);
        line.Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void The_intervals_cover_the_true_concentrations(int standards)
    {
        var truth = Later.Factors[0].Column(0) * 7;
        var samples = Found.Quantify(Disturb(Later.Signal(), Noise, 0, 4));
        var covered =
            from first in Enumerable.Range(0, 200 / standards).Select(k => k * standards)
            let known = truth.Select((value, i) => i >= first && i < first + standards ? value : double.NaN).ToArray()
            from predicted in samples.Calibrate("tea", known, Match[0]).Predict(samples).Index()
            where double.IsNaN(known[predicted.Index])
            select predicted.Item.Low <= truth[predicted.Index] && truth[predicted.Index] <= predicted.Item.High ? 1 : 0;
        covered.Average().Should().BeInRange(0.9, 0.985);
    }

    [Fact]
    public void Standards_that_cannot_give_a_line_are_refused_or_doubted()
    {
        var truth = Training.Factors[0];
        static void Refuses(double[] known, string reason, int? component = null) => FluentActions
            .Invoking(() => Found.Samples.Calibrate("tea", known, component))
            .Should().Throw<ArgumentException>().WithMessage(reason);

        Refuses([1, 2], "*12 samples but 2*");
        Refuses(Known(truth.Column(0), 0), "*No sample has*");
        Refuses(Known(truth.Column(0), 1), "*One standard*");
        Refuses(Known(truth.Column(0), 4), "*not one of the 3*", 3);
        Refuses(Known(100 - truth.Column(0), 6), "*rises*", Match[0]);
        Found.Samples.Calibrate("tea", Known(truth.RowSums(), 12)).Warnings.Should().ContainMatch("*poorly*");
    }

    private static double[] Known(Vector<double> all, int standards) => [.. all.Select((x, i) => i < standards ? x : double.NaN)];
}
