using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Solvers;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Constraints;

/// <summary>What is concluded from readings, and the arithmetic behind it.</summary>
public class ChannelEvidenceTests
{
    [Fact]
    public void The_isotonic_fit_is_the_max_min_of_means() => Gen.Double[-10, 10].Array[1, 9].Sample(values =>
    {
        var expected = values.Select((_, i) => Enumerable.Range(0, i + 1)
            .Max(first => Enumerable.Range(i, values.Length - i).Min(last => values[first..(last + 1)].Average())));
        double[] fitted = [.. values];
        IsotonicFit.InPlace(fitted);
        fitted.Should().BeInAscendingOrder().And.Equal(expected, (a, b) => Math.Abs(a - b) < 1e-12);
    });

    [Fact]
    public void A_thermometer_that_missed_the_winter_may_be_negative_and_sunshine_may_not()
    {
        var random = new Random(1);
        var table = DenseTensor.FromFunction([365, 4], i =>
        {
            double warmth = 10 - (15 * Math.Cos(2 * Math.PI * i[0] / 365)), noise = Normal.Sample(random, 0, 1);
            double[] row = [warmth + noise, warmth < 5 ? double.NaN : warmth + noise, 100 + (5 * warmth), 1];
            return (i[1] == 2 && warmth < 0) || (i[1] == 3 && i[0] > 5) ? double.NaN : row[i[1]];
        });

        NonNegativeChannels.Find(Dataset.Of(table), table, 1).Indices.Should().Equal(2);
    }

    [Fact]
    public void A_counter_takes_many_rises_and_no_fall()
    {
        double[] rising = [.. Enumerable.Range(0, 40).Select(t => t == 10 ? double.NaN : t)];

        Counter.Of(rising, false).Around(10, 40).Should().Be(new CounterStretch(10, 11, 9, 11, true));
        Counter.Of(rising[..15], false).Should().BeNull();
        Counter.Of([.. rising, 38.5], false).Should().BeNull();
        Counter.Of(new double[40], false).Should().BeNull();
    }

    [Theory]
    [InlineData(10, true)]
    [InlineData(100, false)]
    public void The_flank_of_a_peak_says_nothing_of_what_follows(int missing, bool isClaimed)
    {
        var counter = Counter.Of(Enumerable.Range(0, 40 + missing).Select(t => t < 40 ? t : double.NaN), false);

        counter.Around(45, 40 + missing).Should()
            .Be(isClaimed ? new CounterStretch(40, 40 + missing, 39, double.PositiveInfinity, true) : null);
    }

    [Theory]
    [InlineData(5, 350)]
    [InlineData(30, 90)]
    [InlineData(60, 225)]
    public void The_moments_of_its_coordinates_give_back_a_wrapped_normal_direction(double std, double mean)
    {
        var (angles, random) = (new Angles(0, new() { [0] = 0 }), new Random(1));
        double[] sample = [.. Enumerable.Range(0, 20_000).Select(_ => Normal.Sample(random, mean, std))];
        Prediction Moments(EntryMap map)
        {
            double[] values = Array.ConvertAll(sample, angle => map([0], angle));
            double centre = values.Average();
            return new(centre, Math.Sqrt(values.Average(value => (value - centre) * (value - centre))));
        }

        var (cosine, sine) = (Moments(angles.Cosine), Moments(angles.Sine));
        var found = Angles.Direction(cosine, sine);

        angles.Wrap([0], found.Mean).Should().BeApproximately(mean, std / 30);
        found.Std.Should().BeApproximately(std, std / 30);
        Angles.Error(cosine.Std, sine.Std).Should().BeApproximately(std, std / 30);
    }

    [Fact]
    public void Wrapping_keeps_the_direction_and_the_channel_s_own_scale() =>
        Gen.Select(Gen.OneOf(Gen.Double[-1000, 1000], Gen.Const(-1e-20)), Gen.Bool).Sample((degrees, isSigned) =>
        {
            double start = isSigned ? -180 : 0;
            double wrapped = new Angles(0, new() { [0] = start }).Wrap([0], degrees);
            wrapped.Should().BeGreaterThanOrEqualTo(start).And.BeLessThan(start + 360);
            Math.Cos(double.DegreesToRadians(wrapped - degrees)).Should().BeApproximately(1, 1e-12);
        });

    [Fact]
    public void Only_a_walk_round_the_circle_looks_like_an_angle()
    {
        foreach (int seed in Enumerable.Range(0, 20))
        {
            var random = new Random(seed);
            double walk = 0;
            var table = DenseTensor.FromFunction([2000, 5], i => i[1] switch
            {
                0 => ((walk += Normal.Sample(random, 0, 30)) + 360_000) % 360,
                1 => ((walk + 360_000) % 360) - 180,
                2 => 360 * random.NextDouble(),
                3 => Math.Min(360, Exponential.Sample(random, 0.02)),
                _ => 180 + (180 * Math.Sin(walk / 100)),
            });

            AngleSearch.Warnings(Dataset.Of(table), new(), 1).Select(warning => warning.Message[16..25])
                .Should().Equal("channel 0", "channel 1");
        }
    }
}
