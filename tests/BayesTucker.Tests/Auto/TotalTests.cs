using BayesTucker.Tests.NewSamples;
using BayesTucker.Totalling;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Auto;

public class TotalTests
{
    private const int Days = 100, Hours = 12, Channels = 3;

    private static readonly TuckerOptions OneThread = new() { Threads = 1 };
    private static readonly Grouping Daily = new([Days * Hours, Channels], [Days, Channels], i => [i[0] / Hours, i[1]]);
    private static readonly DenseTensor Truth = Drifting(seed: 1), Gappy = WithOutages(Truth, seed: 2);
    private static readonly TuckerBlend Blend = Tucker.CompleteAuto(Gappy, OneThread);
    private static readonly Totals Sums = Tucker.Total(Blend, Gappy, Daily, new() { Threads = 1 });

    [Fact]
    public void A_total_is_the_sum_of_its_readings_and_fills_and_is_exact_without_gaps()
    {
        var (filled, high) = (Blend.Fill(Gappy), Sums.Distribution.Quantile(0.99));
        foreach (int[] total in Sums.Values.Cells())
        {
            int gaps = Day(Gappy, total).Count(double.IsNaN);
            Sums.Values[total].Should().BeApproximately(Day(filled, total).Sum(), 1e-9);
            Sums.FilledShare[total].Should().Be((double)gaps / Hours);
            (Sums.Std[total] > 0, high[total] > Sums.Values[total] + 1e-9).Should().Be((gaps > 0, gaps > 0));
        }
    }

    [Fact]
    public void The_intervals_of_a_blend_s_sums_hold()
    {
        // One table has only a hundred uncertain totals and a test of its own, so the rates are those of three.
        List<(Totals Totals, DenseTensor Truth)> tables = [(Sums, Truth)];
        for (int seed = 3; seed <= 5; seed += 2)
        {
            var gappy = WithOutages(Drifting(seed), seed + 1);
            var blend = Tucker.CompleteAuto(gappy, OneThread);
            tables.Add((Tucker.Total(blend, gappy, Daily, new() { Threads = 1 }), Drifting(seed)));
        }

        tables.Should().OnlyContain(table => table.Totals.TestedSums > 50);
        tables.Average(table => RmsScore(table.Totals, table.Truth)).Should().BeInRange(0.7, 1.3);
        tables.Average(table => Coverage(table.Totals, table.Truth)).Should().BeInRange(0.89, 0.995);
    }

    [Fact]
    public void The_test_on_sums_widens_draws_that_lack_the_errors_correlation()
    {
        // One component cannot follow three drifts, and takes what it misses for independent noise.
        var model = Tucker.Complete(Gappy, OneThread with { MaxRank = [1, 1] });
        var totals = Tucker.Total(model, Gappy, Daily, new() { Threads = 1 });

        totals.IntervalScale.Should().BeGreaterThan(1.3);
        Coverage(totals, Truth).Should().BeGreaterThan(0.88);
    }

    [Fact]
    public void A_mean_is_the_sum_over_the_count_and_threads_change_nothing()
    {
        var means = Tucker.Total(Blend, Gappy, Daily, new() { Mean = true, Threads = 2 });

        means.Values.ToArray().Should().Equal(Sums.Values.ToArray(), (mean, sum) => Math.Abs((Hours * mean) - sum) < 1e-9);
        means.Std.ToArray().Should().Equal(Sums.Std.ToArray(), (mean, sum) => Math.Abs((Hours * mean) - sum) <= 1e-6 * sum);
    }

    [Fact]
    public void Totals_of_counts_are_whole_and_never_below_what_was_counted()
    {
        var counts = DenseTensor.FromFunction([Days * Hours, Channels], i => Math.Max(Math.Round(Gappy[i] - 9), 0));
        var totals = Tucker.Total(Tucker.CompleteAuto(counts, OneThread), counts, Daily, new() { Threads = 1 });
        var (low, high) = totals.Distribution.Interval(0.999);

        low.Cells().Should().OnlyContain(total => low[total] >= Day(counts, total).Where(double.IsFinite).Sum());
        low.ToArray().Concat(high.ToArray()).Should().OnlyContain(value => double.IsInteger(value));
    }

    [Fact]
    public void A_few_long_totals_are_tested_on_their_parts()
    {
        var totals = Tucker.Total(Blend, Gappy, Grouping.Over(Gappy.Shape, 0), new() { Threads = 1 });

        totals.Values.Shape.Should().Equal(1, Channels);
        totals.TestedSums.Should().BeGreaterThan(50);
        Enumerable.Range(0, Channels).Should().OnlyContain(c =>
            Math.Abs(totals.Values[0, c] - Enumerable.Range(0, Days * Hours).Sum(t => Truth[t, c])) < 3 * totals.Std[0, c]);
    }

    [Fact]
    public void Too_few_readings_and_other_data_are_named_and_an_empty_total_is_NaN()
    {
        var data = DenseTensor.FromFunction([8, 3], i => i is [2, 1] ? double.NaN : Truth[i]);
        var model = Tucker.Complete(data, OneThread);
        var grouping = new Grouping([8, 3], [2, 3], i => i[0] > 0 ? [0, i[1]] : null);
        var totals = Tucker.Total(model, data, grouping);

        totals.WarningDetails.Select(warning => warning.Code).Should().Contain("untested-totals").And.NotContain("other-data");
        (totals.TestedSums, totals.Values[1, 0], totals.Std[1, 0]).Should().Be((0, double.NaN, double.NaN));
        totals.Values[0, 0].Should().BeApproximately(Enumerable.Range(1, 7).Sum(t => Truth[t, 0]), 1e-12);
        Tucker.Total(model, data.Map((_, x) => double.IsNaN(x) ? -999 : x), grouping).Warnings
            .Should().ContainSingle().Which.Should().Contain("24 readings, but the model was fitted to 23");
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        Action[] calls =
        [
            () => Tucker.Total(Blend, Gappy, Grouping.Over([5, 3], 0)),
            () => Tucker.Total(Blend, Gappy, new Grouping(Gappy.Shape, [2, 3], i => i)),
            () => Tucker.Total(Blend, Gappy.Map((_, _) => double.PositiveInfinity), Daily),
            () => Grouping.Over(Gappy.Shape, 2),
        ];
        Array.ForEach(calls, call => call.Should().Throw<ArgumentException>());
    }

    [Theory]
    [InlineData(4)]
    [InlineData(25)]
    public void Three_moments_of_draws_give_the_quantiles_of_a_sum_of_exponentials(int terms)
    {
        var random = new Random(terms);
        var draws = Enumerable.Range(0, 20_000).Select(_ => Exponential.Samples(random, 1).Take(terms).ToArray());
        var spread = SumSpread.Of(draws, [.. Enumerable.Repeat(1.0, terms)], new int[terms], 1, unit: 1, default)[0];

        spread.Dependence.Should().BeLessThan(0.03);
        foreach (double level in new[] { 0.025, 0.5, 0.975 })
        {
            (terms + (Math.Sqrt(spread.Variance) * SumSpread.Quantile(spread.Skew, Normal.InvCDF(0, 1, level))))
                .Should().BeApproximately(Gamma.InvCDF(terms, 1, level), 0.06 * Math.Sqrt(terms));
        }
    }

    private static IEnumerable<double> Day(DenseTensor data, int[] total) =>
        Enumerable.Range(total[0] * Hours, Hours).Select(t => data[t, total[1]]);

    private static IEnumerable<int[]> Uncertain(Totals totals) => totals.Std.Cells().Where(total => totals.Std[total] > 0);

    private static double RmsScore(Totals totals, DenseTensor truth) => Math.Sqrt(
        Uncertain(totals).Average(total => Math.Pow((totals.Values[total] - Day(truth, total).Sum()) / totals.Std[total], 2)));

    private static double Coverage(Totals totals, DenseTensor truth)
    {
        var (low, high) = totals.Distribution.Interval();
        return Uncertain(totals)
            .Average(total => Day(truth, total).Sum() is var sum && low[total] <= sum && sum <= high[total] ? 1 : 0);
    }

    private static DenseTensor Drifting(int seed)
    {
        var random = new Random(seed);
        double[] drifts = new double[Channels];
        return DenseTensor.FromFunction([Days * Hours, Channels], i =>
        {
            drifts[i[1]] = (0.9 * drifts[i[1]]) + Normal.Sample(random, 0, 0.5);
            return 10 + (2 * Math.Sin(2 * Math.PI * i[0] / Hours)) + drifts[i[1]] + Normal.Sample(random, 0, 0.2);
        });
    }

    private static DenseTensor WithOutages(DenseTensor data, int seed)
    {
        var random = new Random(seed);
        int[] left = new int[Channels];
        return data.Map((i, x) =>
            (left[i[1]] = left[i[1]] > 0 ? left[i[1]] - 1 : random.Next(40) == 0 ? random.Next(4, 14) : 0) > 0 ? double.NaN : x);
    }
}
