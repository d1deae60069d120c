using BayesTucker.Tests.NewSamples;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Auto;

/// <summary>On odd tables and grids the automatic fit must not lose to something simple, nor lose its own test.</summary>
public class OddGapTests
{
    public enum Values
    {
        Cycles,
        FarFromZero,
        MixedUnits,
        Trends,
        YesOrNo,
    }

    public enum Gaps
    {
        Scattered,
        Outages,
        LostSlices,
        Regular,
        OneSlowChannel,
        Ends,
    }

    private static readonly TuckerOptions OneThread = new() { Threads = 1 };

    public static MatrixTheoryData<Values, bool> Kinds => new(Enum.GetValues<Values>(), [false, true]);

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_blend_is_not_clearly_worse_than_the_mean_or_a_line_and_never_loses_its_own_test(Values values, bool isGrid)
    {
        // Each kind of values meets three kinds of gap as a table, and the other three as a grid.
        var kinds = Enum.GetValues<Gaps>().Where(gaps => ((int)gaps + (int)values) % 2 == 0 == isGrid).ToArray();
        int turn = 0;
        Gen.Int[0, 1 << 20].Seeded().Sample(
            seed =>
            {
                var (random, gaps) = (new Random(seed + (int)values), kinds[turn++ % kinds.Length]);
                var truth =
                    Make(isGrid ? [random.Next(12, 17), 9, 10] : [random.Next(150, 260), random.Next(3, 7)], values, random);
                var data = Cut(truth, gaps, random);

                var blend = Tucker.CompleteAuto(data, OneThread);

                double simple = Math.Min(Error(Line(data), truth, data), Error(Means(data), truth, data));
                (Error(blend.Fill(data), truth, data) / simple).Should().BeLessThan(1.15, $"the gaps are {gaps}");
                foreach (string name in blend.Tests[0].Trials.Select(trial => trial.Name))
                {
                    blend.Tests.Should()
                        .Contain(test => test.Error <= (1 + 1e-9) * test.Trials.Single(trial => trial.Name == name).Error);
                }
            },
            iter: kinds.Length, threads: 1);
    }

    [Fact]
    public void A_lost_day_of_a_field_far_from_zero_is_tested_and_filled_from_its_neighbours()
    {
        var truth = Make([14, 12, 12], Values.FarFromZero, new Random(1));
        var data = truth.Observed(0, 0.2, seed: 2).Map((i, x) => i[0] == 6 ? double.NaN : x);
        int[][] day = [.. data.Gaps().Where(index => index[0] == 6)];

        var blend = Tucker.CompleteAuto(data, OneThread);

        blend.Tests.Select(test => test.Kind).Should().Equal(GapKind.Scattered, GapKind.Slice);
        blend.Fill(data).RmsError(truth, day).Should().BeLessThan(0.7 * Means(data).RmsError(truth, day));
        blend.WarningDetails.Should().ContainSingle().Which.Code.Should().Be("empty-slices");
    }

    [Fact]
    public void An_empty_channel_among_other_units_gets_the_average_and_a_warning()
    {
        var data =
            Make([200, 5], Values.MixedUnits, new Random(3)).Observed(0, 0.1, seed: 4).Map((i, x) => i[1] == 2 ? double.NaN : x);

        var blend = Tucker.CompleteAuto(data, OneThread);

        blend.WarningDetails.Should().ContainSingle(warning => warning.Code == "untested-slices").Which.Message.Should()
            .Contain("Slice 2 of mode 1");
        blend.Members[^1].Name.Should().Be("average");
    }

    [Theory]
    [InlineData(Gaps.Regular, "untested-pattern")]
    [InlineData(Gaps.Scattered, null)]
    public void Gaps_that_the_test_could_not_copy_are_named(Gaps gaps, string? code)
    {
        var random = new Random(5);
        Tucker.CompleteAuto(Cut(Make([240, 5], Values.Cycles, random), gaps, random), OneThread).WarningDetails
            .Select(warning => warning.Code).Where(own => own.StartsWith("untested", StringComparison.Ordinal))
            .Should().Equal(code is null ? [] : [code]);
    }

    [Fact]
    public void An_outage_far_longer_than_any_that_can_be_hidden_is_named()
    {
        var data =
            Make([400, 3], Values.Cycles, new Random(6)).Map((i, x) => i[1] == 0 && i[0] is > 50 and < 350 ? double.NaN : x);

        Tucker.CompleteAuto(data, OneThread).WarningDetails.Should().Contain(warning => warning.Code == "untested-depth");
    }

    [Fact]
    public void A_channel_with_a_handful_of_readings_is_named()
    {
        var data = Make([120, 4], Values.Cycles, new Random(10)).Map((i, x) => i[1] == 3 && i[0] % 50 != 7 ? double.NaN : x);

        Tucker.CompleteAuto(data, OneThread).WarningDetails
            .Should().ContainSingle(warning => warning.Code == "untested-channels").Which.Message.Should().Contain("Slice 3");
    }

    [Fact]
    public void The_variables_of_a_tensor_without_order_count_in_their_own_units()
    {
        var truth = LowRank.Signal([30, 10, 3], 2, seed: 11).Observed(0.3, 0, seed: 12).Map((i, x) => i[2] == 1 ? 50 * x : x);
        var data = truth.Observed(0, 0.15, seed: 13);

        var blend = Tucker.CompleteAuto(data, OneThread);

        blend.Predict([.. data.Gaps().Where(index => index[2] == 0)]).Average(one => one.Std).Should().BeInRange(0.25, 0.7);
    }

    [Fact]
    public void The_small_columns_of_a_complete_table_are_not_drowned_by_the_large_ones()
    {
        var signal = LowRank.Signal([400, 20], 3, seed: 14);
        var noisy = signal.Observed(0.3, 0, seed: 15);
        double Unit(int[] index) => Math.Pow(10, 4.0 * index[1] / 19);

        var denoised = Tucker.DecomposeAuto(noisy.Map((i, x) => Unit(i) * x), OneThread).Reconstruct().Map((i, x) => x / Unit(i));

        denoised.RelativeError(signal).Should().BeLessThan(noisy.RelativeError(signal));
    }

    [Fact]
    public void A_meter_among_sensors_is_filled_about_as_well_as_by_a_line()
    {
        var (random, reading) = (new Random(7), 1e4);
        var truth = Make([480, 5], Values.Cycles, random).Map((i, x) => i[1] == 0 ? reading += Gamma.Sample(random, 4, 1) : x);
        var data = Cut(truth, Gaps.Outages, random);
        int[][] ofMeter = [.. data.Gaps().Where(index => index[1] == 0)];

        Tucker.CompleteAuto(data, OneThread).Fill(data).RmsError(truth, ofMeter).Should()
            .BeLessThan(1.2 * Line(data).RmsError(truth, ofMeter));
    }

    [Fact]
    public void An_update_that_brings_a_lost_day_chooses_afresh()
    {
        var truth = Make([16, 9, 10], Values.FarFromZero, new Random(8));
        var data = truth.Observed(0, 0.2, seed: 9).Map((i, x) => i[0] == 14 ? double.NaN : x);

        var update =
            Tucker.Update(Tucker.CompleteAuto(data.Slices(0, Enumerable.Range(0, 14)), OneThread), data, new() { Threads = 1 });

        update.ChoseAfresh.Should().Contain("kind of gap");
        update.Estimate.Fill(data).RmsError(truth, data.Gaps()).Should().BeLessThan(Line(data).RmsError(truth, data.Gaps()));
    }

    /// <summary>Waves along every mode but a table's columns, which share a drift instead.</summary>
    private static DenseTensor Make(int[] shape, Values values, Random random)
    {
        double drift = 0;
        double[] drifts = [.. Enumerable.Range(0, shape[0]).Select(_ => drift = (0.9 * drift) + Normal.Sample(random, 0, 0.3))];
        double[] phases = [.. Enumerable.Range(0, shape[1]).Select(j => shape.Length > 2 ? 0.4 * j : 6 * random.NextDouble())];
        return DenseTensor.FromFunction(shape, i =>
        {
            double x =
                Math.Sin((0.3 * i[0]) + phases[i[1]] + (0.3 * i.Skip(2).Sum())) + drifts[i[0]] + Normal.Sample(random, 0, 0.15);
            return values switch
            {
                Values.FarFromZero => 289 + x,
                Values.MixedUnits => Math.Pow(10, (2 * (i[1] % 3)) - 2) * (x + 5),
                Values.Trends => x + (0.2 * (1 + i[1]) * i[0]),
                Values.YesOrNo => x > 0.5 ? 1 : 0,
                _ => x,
            };
        });
    }

    private static DenseTensor Cut(DenseTensor truth, Gaps gaps, Random random)
    {
        int size = truth.Shape[0], length = Math.Max(size / 20, 3), lost = random.Next(2, size - 4);
        int[] starts = [.. Enumerable.Range(0, truth.Shape[1]).Select(_ => random.Next(1, size / 2))];
        return truth.Map((i, x) => gaps switch
        {
            Gaps.Scattered => random.NextDouble() < 0.25,
            Gaps.Outages => (i[0] - starts[i[1]] + size) % (size / 2) < length && i[0] >= starts[i[1]] && i[0] < size - 1,
            Gaps.LostSlices => i[0] % 40 == lost % 40 || i[0] % 40 == (lost + 1) % 40 || random.NextDouble() < 0.05,
            Gaps.Regular => i[0] % 2 == 1,
            Gaps.OneSlowChannel => i[1] == 1 && i[0] % 3 > 0,
            _ => (i[1] % 2 == 0 ? i[0] >= size - length : i[0] < length) || random.NextDouble() < 0.05,
        } ? double.NaN : x);
    }

    /// <summary>The error in the gaps, with each slice of mode 1 in its own standard deviations.</summary>
    private static double Error(DenseTensor filled, DenseTensor truth, DenseTensor data)
    {
        double[] spreads = [.. Enumerable.Range(0, truth.Shape[1])
            .Select(j => MathNet.Numerics.Statistics.Statistics.StandardDeviation(truth.Slices(1, [j]).ToArray()))];
        return Math.Sqrt(data.Gaps().Average(index => Math.Pow((filled[index] - truth[index]) / spreads[index[1]], 2)));
    }

    private static DenseTensor Means(DenseTensor data)
    {
        double[] means =
            [.. Enumerable.Range(0, data.Shape[1]).Select(j => data.Slices(1, [j]).ToArray().Where(double.IsFinite).Average())];
        return data.Map((i, _) => means[i[1]]);
    }

    /// <summary>A straight line along mode 0, which stays level past the ends.</summary>
    private static DenseTensor Line(DenseTensor data) => data.Map((i, x) =>
    {
        double At(int t) => data[[t, .. i[1..]]];
        int[] known = double.IsNaN(x) ? [.. Enumerable.Range(0, data.Shape[0]).Where(t => !double.IsNaN(At(t)))] : [i[0]];
        int before = known.LastOrDefault(t => t <= i[0], known[0]), after = known.FirstOrDefault(t => t >= i[0], known[^1]);
        return before == after ? At(before) : double.Lerp(At(before), At(after), (double)(i[0] - before) / (after - before));
    });
}
