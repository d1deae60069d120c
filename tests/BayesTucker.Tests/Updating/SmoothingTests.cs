using BayesTucker.Baselines;
using BayesTucker.Forecasting;
using CsCheck;

namespace BayesTucker.Tests.Updating;

public class SmoothingTests
{
    [Fact]
    public void Without_a_cycle_the_level_is_the_textbook_weighted_mean()
    {
        double[] values = [.. Enumerable.Range(0, 80).Select(t => Math.Sin(t * t))], ahead = new double[2];
        var filter = new SmoothingFilter(new(Level: 0.3, Profile: 0), period: 1, centre: 0, slope: 0);

        Array.ForEach(values, filter.Take);
        filter.Forecast(ahead);

        double expected = values.Reverse().Select((value, age) => 0.3 * Math.Pow(0.7, age) * value).Sum();
        ahead.Should().OnlyContain(value => Math.Abs(value - expected) < 1e-9);
    }

    [Fact]
    public void The_last_cycle_repeats_and_reaches_further_back_across_a_gap()
    {
        var filter = new SmoothingFilter(SmoothingSettings.Repeating(3), period: 3, centre: 0, slope: 0);
        double[] ahead = new double[4];

        Array.ForEach([1, 2, 3, 4, double.NaN, 6], filter.Take);
        filter.Forecast(ahead);

        ahead.Should().Equal(4, 2, 6, 4);
    }

    [Fact]
    public void The_variances_grow_as_those_of_random_walks_do()
    {
        SmoothingSettings.Repeating(1).Growth(4, period: 1).Should().Equal(1, 2, 3, 4);
        SmoothingSettings.Repeating(2).Growth(5, period: 2).Should().Equal(1, 1, 2, 2, 3);
        new SmoothingSettings(1, 0, IsOfChanges: true).Growth(3, period: 1).Should().Equal(1, 1 + 4, 1 + 4 + 9);
    }

    [Fact]
    public void A_forecast_is_what_the_filter_expects_across_a_gap() =>
        Gen.Select(Gen.Double[0, 1].Array[4], Gen.Bool, Gen.Int[1, 5], Gen.Double[-9, 9].Array[1, 30]).Seeded().Sample(
            (gains, isOfChanges, period, values) =>
            {
                var filter = new SmoothingFilter(new(gains[0], gains[1], gains[2], gains[3], isOfChanges), period, 1, 0.5);
                double[] ahead = new double[7];
                Array.ForEach(values, filter.Take);
                filter.Forecast(ahead);
                foreach (double expected in ahead)
                {
                    filter.Next.Should().BeApproximately(expected, 1e-9);
                    filter.Take(double.NaN);
                }
            },
            iter: 50, threads: 1);

    [Fact]
    public void Stretches_keep_to_the_phase_of_the_forecast_and_do_not_overlap()
    {
        int[] origins = RollingOrigins.Choose(earliest: 2000, end: 4007, steps: 6, cycle: 24, cells: 50);

        origins.Should().HaveCount(24).And.OnlyContain(origin => (4007 - origin) % 24 == 0 && origin >= 2000 && origin <= 4001);
        origins.Should().OnlyHaveUniqueItems();
    }
}
