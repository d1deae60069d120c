using BayesTucker.Distributions;
using BayesTucker.Outcomes;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Auto;

/// <summary>The distribution that is learnt from held-out truths, on planted readings whose law is known.</summary>
public class OutcomeTests
{
    private static readonly double[] Levels = [0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975];

    [Theory]
    [InlineData("gaussian")]
    [InlineData("heavy")]
    [InlineData("skewed")]
    [InlineData("rain")]
    [InlineData("bounded")]
    [InlineData("counts")]
    public void Each_quantile_is_passed_at_its_stated_rate_in_the_low_and_in_the_high_entries(string law)
    {
        const int Seeds = 6, Fresh = 2000;
        double[,] below = new double[2, Levels.Length], atMost = new double[2, Levels.Length];
        for (int seed = 0; seed < Seeds; seed++)
        {
            HeldOutTruth[] fresh = [.. Plant(law, Fresh, ~seed).OrderBy(truth => truth.Mean)];
            var cells = CellsOf(Learn(Plant(law, 2000, seed)), fresh);
            for (int e = 0; e < Fresh; e++)
            {
                for (int k = 0; k < Levels.Length; k++)
                {
                    double quantile = cells.At(e, NormalScore.Of(Levels[k]));
                    below[2 * e / Fresh, k] += fresh[e].Value < quantile ? 2.0 / Fresh / Seeds : 0;
                    atMost[2 * e / Fresh, k] += fresh[e].Value <= quantile ? 2.0 / Fresh / Seeds : 0;
                }
            }
        }

        foreach (var (half, (k, level)) in Enumerable.Range(0, 2).SelectMany(half => Levels.Index().Select(one => (half, one))))
        {
            // Four standard errors, of which the learning and the fresh entries each give a part.
            double margin = 4 * Math.Sqrt(2 * level * (1 - level) / (Seeds * Fresh / 2));
            below[half, k].Should().BeLessThan(level + margin, "of the level {0} in half {1}", level, half);
            atMost[half, k].Should().BeGreaterThan(level - margin, "of the level {0} in half {1}", level, half);
        }
    }

    [Theory]
    [InlineData("skewed", 0, double.PositiveInfinity)]
    [InlineData("rain", 0, double.PositiveInfinity)]
    [InlineData("bounded", 0, 100)]
    [InlineData("counts", 0, double.PositiveInfinity)]
    [InlineData("answers", 0, 1)]
    public void Quantiles_never_cross_and_are_values_of_the_data_s_kind(string law, double least, double most)
    {
        foreach (int count in new[] { 60, 130, 700 })
        {
            var cells = CellsOf(Learn(Plant(law, 1000, count), count), Plant(law, 40, ~count));
            for (int e = 0; e < 40; e++)
            {
                double[] quantiles = [.. Enumerable.Range(-40, 81).Select(k => cells.At(e, k / 5.0))];
                quantiles.Should().BeInAscendingOrder().And.OnlyContain(value => double.IsFinite(value));
                (law == "skewed" || (quantiles[0] >= least && quantiles[^1] <= most)).Should().BeTrue();
                quantiles.All(double.IsInteger).Should().Be(law is "counts" or "answers");
            }
        }
    }

    [Fact]
    public void Counts_get_nearly_the_loss_of_their_true_quantiles()
    {
        var fresh = Plant("counts", 3000, seed: 1);
        var cells = CellsOf(Learn(Plant("counts", 4000, seed: 2)), fresh);
        double Loss(Func<int, double, double> quantile) => Levels.Sum(level => fresh.Select((truth, e) =>
            truth.Value - quantile(e, level) is var miss && miss > 0 ? level * miss : (level - 1) * miss).Sum());
        double Exact(int e, double level) => Enumerable.Range(0, 200).First(count => Poisson.CDF(fresh[e].Mean, count) >= level);

        Loss((e, level) => cells.At(e, NormalScore.Of(level))).Should().BeLessThan(1.03 * Loss(Exact));
    }

    [Fact]
    public void Channels_in_other_units_each_keep_their_own_kind_of_value()
    {
        HeldOutTruth[] Both(int seed) =>
        [
            .. Plant("rain", 1500, seed),
            .. Plant("gaussian", 1500, seed)
                .Select(one => new HeldOutTruth(1e6 * one.Value, 1e6 * one.Mean, 1e6 * one.Std, 1, 1500 + one.Gap)),
        ];
        var fresh = Both(1);
        var cells = CellsOf(Learn(Both(2), channels: 2), fresh);

        Enumerable.Range(0, 1500).Count(e => cells.At(e, 0) == 0).Should().BeInRange(1000, 1300, "three quarters are mostly dry");
        Enumerable.Range(1500, 1500).Average(e => (cells.At(e, -1) - fresh[e].Mean) / fresh[e].Std)
            .Should().BeApproximately(-1, 0.1);
    }

    [Fact]
    public void A_score_for_yes_becomes_its_probability()
    {
        var model = Learn(Plant("answers", 8000, seed: 3));
        foreach (double score in new[] { 0.1, 0.4, 0.8, 1.1 })
        {
            model.Mean(0, score, 0.3).Should().BeApproximately(ChanceOfYes(score), 0.06);
        }

        model.Mean(0, -5, 0.3).Should().BeInRange(1e-6, 0.05);
        model.Mean(0, 5, 0.3).Should().BeInRange(0.9, 1 - 1e-6);
    }

    [Theory]
    [InlineData(0.7, true, 1)]
    [InlineData(0.7, false, 0.7)]
    public void The_shortfall_of_a_transform_is_made_up(double share, bool isTransformed, double expected)
    {
        HeldOutTruth[] Short(int seed) =>
            [.. Plant("rain", 20_000, seed).Select(truth => truth with { Mean = share * truth.Mean })];
        var model = Learn(Short(4), isTransformed: isTransformed);

        (Short(5).Sum(truth => model.Mean(0, truth.Mean, truth.Std)) / Short(5).Sum(truth => truth.Mean / share))
            .Should().BeApproximately(expected, 0.06);
    }

    [Fact]
    public void Means_without_a_bias_are_seldom_moved() =>
        Enumerable.Range(0, 40).Count(seed => Learn(Plant("skewed", 500, seed), isTransformed: true).MovesMeans)
            .Should().BeLessThan(7);

    [Fact]
    public void Few_truths_or_few_gaps_or_an_untested_gap_give_the_Gaussian()
    {
        var truths = Plant("skewed", 1000, seed: 6);
        var untested = new CellOutcomes(Learn(truths), 1);
        untested.Set(0, 0, truths[0].Mean, truths[0].Std, isTested: false);
        OutcomeModel[] few = [Learn(truths[..90]), Learn([.. truths.Select(truth => truth with { Gap = truth.Gap % 4 })])];

        few.Should().OnlyContain(model => !model.IsLearnt);
        few.Select(model => CellsOf(model, truths)).Append(untested)
            .Should().OnlyContain(cells => cells.At(0, 2) == truths[0].Mean + (2 * truths[0].Std));
    }

    [Fact]
    public void Errors_that_go_the_same_way_in_a_gap_count_as_few()
    {
        var random = new Random(8);
        double[] shared = [.. Normal.Samples(random, 0, 0.4).Take(400)];
        HeldOutTruth[] truths = [.. Enumerable.Range(0, 400 * 25)
            .Select(e => new HeldOutTruth(shared[e / 25] + Normal.Sample(random, 0, 0.4), 0, 1, 0, e / 25))];

        HeldOutTruth.Correlation(truths).Should().BeApproximately(0.5, 0.06);
        HeldOutTruth.Evidence(truths, 0.5).Sum().Should().BeApproximately(400 * 25 / 13.0, 1e-6);
        HeldOutTruth.Evidence(truths, 0.01).Sum().Should().BeApproximately(400 * 5, 1e-6);
    }

    [Fact]
    public void A_meter_at_rest_has_no_ceiling_but_a_sensor_that_returns_to_its_limit_has()
    {
        static ChannelValues Of(Func<int, double> reading) =>
            ChannelValues.Of(SparseTensor.FromDense(DenseTensor.FromFunction([200, 1], i => reading(i[0]))), 1)[0];

        Of(t => Math.Min(t + 1, 150)).Should().Be(new ChannelValues(1, 150, 0, 0, IsWhole: true));
        Of(t => t % 10 == 0 ? 99.5 : t / 4.0).Should().Be(new ChannelValues(0.25, 99.5, 0, 0.1, IsWhole: false));
    }

    [Theory]
    [InlineData("values", double.NaN)]
    [InlineData("stds", -1)]
    [InlineData("channels", 1)]
    [InlineData("least", 7)]
    [InlineData("yes_chances", 1.5)]
    [InlineData("yes_means", 9)]
    public void A_damaged_array_is_refused_by_name(string name, double value)
    {
        var arrays = new NamedArrays();
        Learn(Plant("answers", 300, seed: 7)).Write(arrays);
        arrays.All[name][0] = value;

        FluentActions.Invoking(() => OutcomeModel.Read(arrays, [300, 1], null))
            .Should().Throw<InvalidDataException>().WithMessage($"*{name}*");
    }

    private static double ChanceOfYes(double score) => 1 / (1 + Math.Exp(-8 * (score - 0.5)));

    private static HeldOutTruth[] Plant(string law, int count, int seed)
    {
        var random = new MathNet.Numerics.Random.Xoshiro256StarStar(seed);
        return [.. Enumerable.Range(0, count).Select(gap =>
        {
            double u = random.NextDouble(), z = Normal.Sample(random, 0, 1), rate = Math.Exp((6 * u) - 3), wet = u * u * 0.9;
            var (value, mean, std) = law switch
            {
                "gaussian" => ((100 * u) - 50 + ((1 + u) * z), (100 * u) - 50, 1 + u),
                "heavy" => ((100 * u) - 50 + StudentT.Sample(random, 0, 1, 2.5), (100 * u) - 50, 2),
                "skewed" => (rate * Math.Exp((0.8 * z) - 0.32), rate, 0.95 * rate),
                "rain" =>
                    (random.NextDouble() < wet ? Exponential.Sample(random, 0.2) : 0, 5 * wet, 5 * Math.Sqrt(wet * (2 - wet))),
                "bounded" => (Math.Clamp((100 * u) + (15 * z), 0, 100), 100 * u, 15),
                "counts" => (Poisson.Sample(random, rate), rate, Math.Sqrt(rate)),
                _ => (random.NextDouble() < ChanceOfYes((1.4 * u) - 0.2) ? 1 : 0, (1.4 * u) - 0.2, 0.3),
            };
            return new HeldOutTruth(value, mean, std, 0, gap);
        })];
    }

    private static OutcomeModel Learn(HeldOutTruth[] truths, int? heldOut = null, int channels = 1, bool isTransformed = false)
    {
        var readings = new SparseTensor(
            [truths.Length, channels],
            [[.. Enumerable.Range(0, truths.Length)], [.. truths.Select(truth => truth.Channel)]],
            [.. truths.Select(truth => truth.Value)]);
        return OutcomeModel.Learn(readings, channels > 1 ? 1 : null, truths[..(heldOut ?? truths.Length)], isTransformed);
    }

    private static CellOutcomes CellsOf(OutcomeModel model, HeldOutTruth[] entries)
    {
        var cells = new CellOutcomes(model, entries.Length);
        foreach (var (e, entry) in entries.Index())
        {
            cells.Set(e, entry.Channel, entry.Mean, entry.Std, isTested: true);
        }

        return cells;
    }
}
