using BayesTucker.Tests.NewSamples;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Updating;

public class DriverTests
{
    private const int Past = 480, Ahead = 12;

    private static readonly ChannelIndex Temperature = new(1, 1);
    private static readonly ForecastOptions Named = new() { Drivers = [Temperature], Mode = 0, IsInOrder = true, Threads = 1 };

    [Fact]
    public void A_demand_that_bends_with_its_driver_is_forecast_to_its_noise_and_the_intervals_hold()
    {
        List<(double Error, double Std)> cells = [];
        for (int seed = 0; seed < 12; seed++)
        {
            var truth = Demand(seed);
            var forecast = Tucker.Forecast(Ending(truth, Past, Past + Ahead), Named);
            cells.AddRange(
                Enumerable.Range(0, Ahead).Select(h => (forecast.Mean[h, 0] - truth[Past + h, 0], forecast.Std[h, 0])));
        }

        // The noise is 1, and the driver moves the demand by about 8.
        Math.Sqrt(cells.Average(cell => cell.Error * cell.Error)).Should().BeLessThan(1.4);
        cells.Average(cell => cell.Std).Should().BeLessThan(1.6);
        cells.Average(cell => Math.Abs(cell.Error) < 1.96 * cell.Std ? 1.0 : 0).Should().BeInRange(0.89, 0.995);
    }

    [Fact]
    public void Known_values_come_back_unchanged_and_the_intervals_widen_where_they_end()
    {
        var data = Ending(Demand(1), Past, Past + 6);

        var forecast = Tucker.Forecast(data, Named with { Steps = Ahead });

        forecast.First.Should().Be(Past);
        foreach (var answer in forecast.Draw(2).Append(forecast.Mean).Append(forecast.Distribution.Quantile(0.05)))
        {
            Enumerable.Range(0, 6).Should().OnlyContain(h => answer[h, 1] == data[Past + h, 1]);
        }

        (forecast.Std[5, 1], forecast.Std[6, 1] > 0).Should().Be((0, true));
        forecast.Std[11, 0].Should().BeGreaterThan(2 * forecast.Std[5, 0]);
    }

    [Theory]
    [InlineData(new[] { 88, 100 }, 12, new[] { 1 })]
    [InlineData(new[] { 88, 100, 100 }, 12, new[] { 1, 2 })]
    [InlineData(new[] { 94, 94, 100 }, 12, new[] { 2 })]
    [InlineData(new[] { 99, 100 }, 1, new[] { 1 })]
    [InlineData(new[] { 99, 100, 100 }, 1, new int[0])]
    [InlineData(new[] { 88, 100, 100, 100 }, 12, new int[0])]
    [InlineData(new[] { 94, 100 }, 12, new int[0])]
    [InlineData(new[] { 70, 70, 100 }, 12, new int[0])]
    public void Drivers_are_assumed_only_where_a_failed_sensor_is_unlikely(int[] ends, int steps, int[] drivers)
    {
        var forecast = Tucker.Forecast(Waves(ends), steps, mode: 0, threads: 1);

        forecast.Drivers.Select(driver => driver.Index).Should().Equal(drivers);
        forecast.First.Should().Be(drivers is [] ? 100 : ends[0]);
        forecast.WarningDetails.Select(one => one.Code).Should().Contain(drivers is [] ? "stopped-channels" : "assumed-drivers");
    }

    [Fact]
    public void A_gap_like_earlier_ones_is_no_future_and_no_cause_for_a_warning()
    {
        var data = Waves([97, 100]).Map((i, x) => i is [>= 40 and < 43, 0] ? double.NaN : x);

        var forecast = Tucker.Forecast(data, 3, mode: 0, threads: 1);

        (forecast.First, forecast.Warnings.Count).Should().Be((100, 0));
    }

    [Fact]
    public void A_sensor_that_has_stopped_is_tested_from_as_far_back()
    {
        var random = new Random(1);
        double[] places = new double[2];
        var walks = Ending(DenseTensor.FromFunction([900, 2], i => places[i[1]] += Normal.Sample(random, 0, 1)), 876, 900);

        var errors = Tucker.Forecast(walks, 1, mode: 0, threads: 1).Test.Channels;

        // A random walk strays by the square root of the steps.
        errors[0].Rmse.Should().BeApproximately(5, 1.5);
        errors[1].Rmse.Should().BeApproximately(1, 0.2);
    }

    [Theory]
    [InlineData(new[] { 0 }, "*channel 0 of mode 1 has none*")]
    [InlineData(new[] { 0, 1 }, "*none is left*")]
    [InlineData(new[] { 2 }, "*names channel 2 of mode 1*")]
    public void Drivers_that_cannot_be_are_refused(int[] drivers, string message) =>
        FluentActions.Invoking(
            () => Tucker.Forecast(Waves([88, 100]), Named with { Drivers = [.. drivers.Select(i => new ChannelIndex(1, i))] }))
            .Should().Throw<ArgumentException>().WithMessage(message);

    /// <summary>A demand that rises in cold and in heat, and a temperature that its past does not foretell.</summary>
    private static DenseTensor Demand(int seed)
    {
        var random = new Random(seed);
        double warmth = 0;
        double[] temperature =
            [.. Enumerable.Range(0, Past + Ahead).Select(_ => 15 + (warmth = (0.7 * warmth) + Normal.Sample(random, 0, 3)))];
        return DenseTensor.FromFunction([Past + Ahead, 2], i =>
            i[1] == 1 ? temperature[i[0]] : 50 + (3 * Math.Abs(temperature[i[0]] - 15)) + Normal.Sample(random, 0, 1));
    }

    private static DenseTensor Waves(int[] ends)
    {
        var random = new Random(1);
        return Ending(DenseTensor.FromFunction([100, ends.Length], i => Math.Sin(i[0] + i[1]) + (random.NextDouble() / 5)), ends);
    }

    private static DenseTensor Ending(DenseTensor table, params int[] ends) =>
        table.Map((i, x) => i[0] < ends[i[1]] ? x : double.NaN);
}
