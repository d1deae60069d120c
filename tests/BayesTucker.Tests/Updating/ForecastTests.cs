using BayesTucker.Analysis;
using BayesTucker.Tests.Neighbours;
using BayesTucker.Tests.NewSamples;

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
    public void A_mode_without_order_is_refused() =>
        FluentActions.Invoking(
            () => Tucker.Forecast(LowRank.Signal([200, 8, 9], 2, seed: 1).Observed(0.1, 0, seed: 2), 1, mode: 0))
            .Should().Throw<ArgumentException>().WithMessage("*order*");

    [Fact]
    public void A_horizon_that_the_past_cannot_test_is_refused() =>
        FluentActions.Invoking(() => Tucker.Forecast(Sensors.Days(10), 20))
            .Should().Throw<ArgumentException>().WithMessage("*not on 20*");
}
