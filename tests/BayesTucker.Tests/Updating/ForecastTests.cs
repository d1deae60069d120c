using BayesTucker.Analysis;
using BayesTucker.Tests.Neighbours;
using BayesTucker.Tests.NewSamples;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Updating;

public class ForecastTests
{
    [Fact]
    public void Forecasts_beat_yesterday_and_their_intervals_hold()
    {
        double error = 0, yesterday = 0, coverage = 0;
        for (int seed = 0; seed < 12; seed++)
        {
            var days = Sensors.Days(41, seed: seed);
            var forecast = Tucker.Forecast(days.Slices(0, Enumerable.Range(0, 40)).WithOutages(), 1, threads: 1);
            var next = days.Slices(0, [40]);

            forecast.Mode.Should().Be(0);
            error += forecast.Mean.RmsError(next, next.Cells());
            yesterday += days.Slices(0, [39]).RmsError(next, next.Cells());
            coverage += next.Cells().Average(i => Math.Abs(forecast.Mean[i] - next[i]) < 1.96 * forecast.Std[i] ? 1.0 : 0) / 12;
        }

        error.Should().BeLessThan(0.9 * yesterday);
        coverage.Should().BeInRange(0.88, 0.995);
    }

    [Fact]
    public void Intervals_widen_with_the_horizon_and_draws_match_them()
    {
        var forecast = Tucker.Forecast(DenseTensor.Wrap(Sensors.Days(40).ToArray(), 960, 6), 24, threads: 1);

        forecast.Mean.Shape.Should().Equal(24, 6);
        forecast.Std[23, 2].Should().BeGreaterThan(forecast.Std[4, 2]).And.BeGreaterThan(1.8 * forecast.Std[0, 2]);
        DrawTests.ShouldMatch(
            forecast.Draw(4000).Select(draw => draw[5, 2]), new Prediction(forecast.Mean[5, 2], forecast.Std[5, 2]));
    }

    [Theory]
    [InlineData(8)]
    [InlineData(40)]
    public void Sensors_that_are_listed_by_their_level_are_not_taken_for_days(int sensors)
    {
        var table = DenseTensor.Wrap(Sensors.Days(20, sensors).ToArray(), 480, sensors).Map((i, x) => x + (3 * i[1]));
        SeriesLayout.Detect(table)
            .Should().NotBeEmpty().And.OnlyContain(layout => layout.CycleMode == null);
    }

    [Fact]
    public void A_meter_goes_on_with_its_daily_use()
    {
        static double Use(int hour) => hour % 24 < 8 ? 1 : 6;
        var random = new Random(1);
        double[] sums = [1e4, 2e4];
        var meters = DenseTensor.FromFunction([480, 2], i => sums[i[1]] += Use(i[0]) * (0.5 + random.NextDouble()));

        var forecast = Tucker.Forecast(meters, 24, threads: 1);

        (forecast.Mean[7, 0] - meters[479, 0]).Should().BeApproximately(8, 2);
        (forecast.Mean[23, 1] - meters[479, 1]).Should().BeApproximately(8 + (16 * 6), 6);
    }

    [Fact]
    public void A_jagged_cycle_is_order_enough()
    {
        double[] week = [100, 20, 110, 30, 120, 200, 10];
        var random = new Random(1);
        var visits = DenseTensor.FromFunction([126, 1], i => week[i[0] % 7] + random.NextDouble() - 0.5);

        Tucker.Forecast(visits, 7, threads: 1).Mean.ToArray().Should().Equal(week, (ours, truth) => Math.Abs(ours - truth) < 1);
    }

    [Fact]
    public void Noise_that_is_known_to_be_in_time_is_forecast_by_its_mean_and_spread()
    {
        var random = new Random(1);
        var noise = DenseTensor.FromFunction([300, 2], _ => Normal.Sample(random, 5, 1));

        var forecast = Tucker.Forecast(noise, new ForecastOptions { Steps = 3, Mode = 0, IsInOrder = true, Threads = 1 });

        forecast.Mean.ToArray().Should().OnlyContain(mean => Math.Abs(mean - 5) < 0.4);
        forecast.Std.ToArray().Should().OnlyContain(std => std > 0.8 && std < 1.3);
    }

    [Fact]
    public void A_Saturday_is_forecast_from_Saturdays_and_not_from_Friday()
    {
        static double Level(int[] i) => (i[0] % 7 >= 5 ? 20 : 60) * (1.2 + Math.Sin((i[1] / 2.0) + i[2]));
        var random = new Random(1);
        var days = DenseTensor.FromFunction([19, 12, 4], i => Level(i) + Normal.Sample(random, 0, 2));

        var forecast = Tucker.Forecast(days, new ForecastOptions { Mode = 0, StepMode = 1, Threads = 1 });

        // Last Saturday's readings are off by their noise, which is 2.
        var saturday = DenseTensor.FromFunction([1, 12, 4], i => Level([19, i[1], i[2]]));
        forecast.Mean.RmsError(saturday, saturday.Cells()).Should().BeLessThan(2.2);
    }

    [Fact]
    public void A_channel_that_stood_still_for_long_does_not_widen_the_intervals()
    {
        var table = DenseTensor.Wrap(Sensors.Days(17, 2).ToArray(), 408, 2).Map((i, x) => i[1] == 1 && i[0] < 330 ? 0 : x);

        Tucker.Forecast(table, 6, threads: 1).Std.ToArray().Should().OnlyContain(std => std > 0.05 && std < 20);
    }

    [Fact]
    public void Any_short_or_gappy_series_gets_finite_numbers_or_a_refusal()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var (length, missing, slope) = (random.Next(3, 60), 0.5 * random.NextDouble(), random.Next(-1, 2));
            var data = DenseTensor.FromFunction([length, random.Next(1, 4)], i =>
                random.NextDouble() < missing && i[0] < length - 1 ? double.NaN : (slope * i[0]) + random.Next(3));
            var options =
                new ForecastOptions { Steps = random.Next(1, 5), Mode = 0, IsInOrder = true, Cycles = [4], Threads = 1 };
            try
            {
                var forecast = Tucker.Forecast(data, options);
                forecast.Draw(1).Append(forecast.Mean).Append(forecast.Std).SelectMany(tensor => tensor.ToArray())
                    .Should().OnlyContain(value => Math.Abs(value) < 1000, $"the seed is {seed}");
            }
            catch (ArgumentException refusal) when (length < 15)
            {
                refusal.Message.Should().Contain("test");
            }
        }
    }

    [Fact]
    public void A_mode_without_order_is_refused() =>
        FluentActions.Invoking(
            () => Tucker.Forecast(LowRank.Signal([200, 8, 9], 2, seed: 1).Observed(0.1, 0, seed: 2), 1, mode: 0))
            .Should().Throw<ArgumentException>().WithMessage("*order*");

    [Fact]
    public void A_horizon_that_the_past_cannot_test_is_refused() =>
        FluentActions.Invoking(() => Tucker.Forecast(Sensors.Days(10), 20))
            .Should().Throw<ArgumentException>().WithMessage("*not on 20*");
}
