using BayesTucker.Distributions;
using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Preparing;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Auto;

public class StackingTests
{
    private const int Rows = 600, Channels = 4, Count = Rows * Channels;

    private static readonly TestSet Tests = new(
        SparseTensor.FromDense(DenseTensor.FromFunction([Rows, Channels], _ => 0)),
        [.. Enumerable.Repeat(1.0, Count)],
        [.. Enumerable.Range(0, Count).Select(e => (long)e)],
        [.. Enumerable.Range(0, Count).Select(e => new[] { e % 7 / 3.0, e % 5 / 2.0 })],
        1);

    private static readonly SliceUnits Units = new(1, new double[Channels], [1, 1, 1, 1], 1);
    private static readonly Features Features = Features.Of(Tests, channelMode: 1, []);

    [Fact]
    public void The_gradient_of_the_objective_agrees_with_finite_differences() => Gen.Int.Seeded().Sample(
        seed =>
        {
            var random = new Random(seed);
            var stacking = Stack([.. Enumerable.Range(0, 3).Select(_ => Model(random, _ => 0.5 + random.NextDouble()))]);
            double[] point = [.. Enumerable.Range(0, (3 * Features.Width) + 1).Select(_ => Normal.Sample(random, 0, 0.7))];
            double At(int j, double step) =>
                stacking.Objective([0, 1, 2], [.. point.Select((x, k) => k == j ? x + step : x)], 500).Value;

            stacking.Objective([0, 1, 2], point, 500).Gradient.Should().Equal(
                point.Select((_, j) => (At(j, 1e-5) - At(j, -1e-5)) / 2e-5), (a, b) => Math.Abs(a - b) < 1e-5);
        },
        iter: 3, threads: 1);

    [Fact]
    public void The_blend_never_loses_its_test_to_a_model() => Gen.Select(Gen.Int, Gen.Int[2, 5]).Seeded().Sample(
        (seed, count) =>
        {
            var random = new Random(seed);
            TestErrors[] models = [.. Enumerable.Range(0, count).Select(_ => Math.Exp(6 * random.NextDouble()))
                .Select(size => Model(random, _ => size * Math.Exp(2 * random.NextDouble()), isHonest: random.Next(2) == 0))];
            var loss = new TestLoss(Tests, Units).Among(models);

            loss.MeanSquare(Stack(models).Weigh().Blend(models).Errors)
                .Should().BeLessThanOrEqualTo((1 + 1e-12) * models.Min(model => loss.MeanSquare(model.Errors)));
        },
        iter: 10, threads: 1);

    [Fact]
    public void A_model_loses_its_weight_where_its_own_error_bar_is_wide()
    {
        var random = new Random(1);
        TestErrors[] models = [Model(random, e => e % 11 == 0 ? 300 : 0.2), Model(random, _ => 1)];

        var weights = Stack(models).Weigh().Weights;

        weights.Where((_, e) => e % 11 == 0).Max(entry => entry[0]).Should().BeLessThan(0.002);
        weights.Where((_, e) => e % 11 != 0).Average(entry => entry[0]).Should().BeApproximately(25.0 / 26, 0.03);
    }

    [Fact]
    public void A_quiet_channel_with_clear_evidence_gets_weights_of_its_own()
    {
        var random = new Random(2);
        TestErrors[] models =
        [
            Model(random, e => e % Channels == 0 ? 5e-3 : 1, isHonest: false),
            Model(random, e => e % Channels == 0 ? 1e-3 : 5, isHonest: false),
        ];
        models = [.. models.Select(
            model => model with { Variances = [.. model.Errors.Select((_, e) => e % Channels == 0 ? 1e-6 : 1)] })];

        var weights = Stack(models).Weigh().Weights;

        weights.Where((_, e) => e % Channels == 0).Average(entry => entry[1]).Should().BeGreaterThan(0.9);
        weights.Where((_, e) => e % Channels != 0).Average(entry => entry[0]).Should().BeGreaterThan(0.9);
    }

    [Fact]
    public void One_wild_reading_does_not_decide_the_weights()
    {
        var random = new Random(3);
        TestErrors[] models = [Model(random, _ => 0.1), Model(random, _ => 1)];
        (models[0].Errors[5], models[1].Errors[5]) = (5000, 4997);

        Stack(models).Weigh().MeanWeight(0).Should().BeGreaterThan(0.95);
        new TestLoss(Tests, Units).Among(models).Outliers.Index().Where(entry => entry.Item).Select(entry => entry.Index).Should()
            .Equal(5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void A_mixture_has_the_variance_of_its_parts_plus_their_disagreement(double unit)
    {
        MixtureMoments mixture = default;
        mixture.Add(1, 2 * unit, 3 * unit);
        mixture.Add(0, double.NaN, double.NaN);
        mixture.Add(3, 6 * unit, unit);

        (mixture.Mean / unit).Should().BeApproximately(5, 1e-12);
        (mixture.Std / unit).Should().BeApproximately(Math.Sqrt((0.25 * (9 + 9)) + (0.75 * (1 + 1))), 1e-12);
    }

    private static Stacking Stack(TestErrors[] models) =>
        new(Features, Features.At(Tests), new TestLoss(Tests, Units).Among(models), models, new(1));

    private static TestErrors Model(Random random, Func<int, double> size, bool isHonest = true)
    {
        double[] stds = [.. Enumerable.Range(0, Count).Select(size)];
        return new([.. stds.Select(std => Normal.Sample(random, 0, std))], [.. stds.Select(std => isHonest ? std * std : 1)]);
    }
}
