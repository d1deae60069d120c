using BayesTucker.Faults;
using BayesTucker.Tests.NewSamples;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Monitoring;

public class ScreeningTests
{
    private static readonly TuckerOptions ByRow = new() { Time = new(0) };

    public static TheoryData<string> RealChannels => [.. Channels.Keys];

    /// <summary>Channels with no fault, each with something that a careless test would take for one.</summary>
    private static Dictionary<string, Func<int, Random, double>> Channels => new()
    {
        ["sunshine"] = (t, r) => Math.Max(Math.Sin(Math.PI * t / 12), 0) is > 1e-9 and var sun ? 800 * sun * r.NextDouble() : 0,
        ["rain"] = (_, r) => r.Next(8) == 0 ? Math.Round(Exponential.Sample(r, 0.3), 1) : 0,
        ["a flood"] = (t, r) => (5 + (t < 700 ? 400 * Math.Exp((t - 700) / 6.0) : 400 * Math.Exp((700 - t) / 40.0)))
            * (1 + Normal.Sample(r, 0, 0.02)),
        ["a flash flood"] = (t, r) => (5 + (t < 700 ? 0 : 400 * Math.Exp((700 - t) / 20.0))) * (1 + Normal.Sample(r, 0, 0.02)),
        ["a shop with a holiday"] = (t, r) => t % 24 is < 8 or > 19 || t / 24 is >= 30 and < 34 ? 0 : Poisson.Sample(r, 200),
        ["a machine that is off at weekends"] = (t, r) => t / 24 % 7 >= 5 ? 0 : Normal.Sample(r, 230, 1),
        ["a kettle"] = (t, r) => Normal.Sample(r, t % 100 < 3 ? 2000 : 50, t % 100 < 3 ? 40 : 5),
        ["fog"] = (t, r) => Math.Min(85 + (20 * Math.Sin(t / 60.0)) + Normal.Sample(r, 0, 0.5), 100),
        ["a coarse barometer"] = (t, _) => 5 * Math.Round((1000 + (12 * Math.Sin(t / 40.0)) + (6 * Math.Sin(t / 170.0))) / 5),
        ["a meter"] = (t, r) => 1e4 + (4 * t) + r.NextDouble(),
        ["a new level"] = (t, r) => Normal.Sample(r, t < 1200 ? 10 : 300, 1),
        ["noise that is seldom negative"] = (_, r) => Normal.Sample(r, 1.5, 1),
        ["a meter that is reset"] = (t, r) => (4 * (t % 900)) + r.NextDouble(),
        ["a switch"] = (t, _) => t / 37 % 2,
    };

    [Theory]
    [MemberData(nameof(RealChannels))]
    public void What_a_sound_channel_does_is_no_fault(string name)
    {
        var (random, channel) = (new Random(1), Channels[name]);
        Tucker.Screen(Logs.Table(1500, 1, (t, _) => channel(t, random)), ByRow).BadReadings.Should().BeEmpty();
    }

    [Fact]
    public void Each_planted_fault_gets_its_own_flag_and_nothing_else_does() =>
        Gen.Select(Gen.Int[0, 1000], Gen.Int[1, 28], Gen.Int[0, 3], Gen.Int[0, 3]).Seeded().Sample(
            (seed, day, sensor, kind) =>
            {
                var clean = Logs.Sensors(30, 4, seed, missing: 0);
                var (flag, data) = kind switch
                {
                    0 => (ReadingFlag.Spike, clean.Spoilt(sensor, day..(day + 1), (hour, x) => hour == 9 ? x - 70 : x)),
                    1 => (ReadingFlag.Frozen, clean.Spoilt(sensor, day..(day + 1), (hour, x) => hour < 10 ? 20.5 : x)),
                    2 => (ReadingFlag.ErrorCode, clean.Spoilt(sensor, day.., (hour, x) => hour % 5 == 1 ? -999 : x)),
                    _ => (ReadingFlag.OutOfBounds, clean.Spoilt(sensor, day..(day + 1), (hour, x) => hour == 9 ? 1001 : x)),
                };

                var flags = Tucker.Screen(data, Logs.Dated with { Bounds = [new(null, 1000)] }).Flags(data);

                flags.ToArray().Should().Equal(data.Map((i, x) => x == clean[i] ? 0 : (int)flag).ToArray());
            },
            iter: 40, threads: 1);

    [Fact]
    public void A_spike_within_the_range_is_found_by_its_neighbours()
    {
        var random = new Random(2);
        var data =
            Logs.Table(2000, 1, (t, _) => (t == 500 ? 3 : 0) + (10 * Math.Sin(t / 100.0)) + Normal.Sample(random, 0, 0.05));
        Tucker.Screen(data, ByRow).BadReadings.Should().ContainSingle().Which.Index.Should().Equal(500, 0);
    }

    [Theory]
    [InlineData(1, 3.0, 1)]
    [InlineData(4, 3.0, 0)]
    [InlineData(4, 5000.0, 4)]
    public void A_jump_that_channels_share_is_a_storm_unless_it_is_absurd(int channels, double height, int faults)
    {
        var random = new Random(3);
        var data = Logs.Table(2000, 5, (t, c) => (t == 900 && c < channels ? height : 0) + Normal.Sample(random, 0, 0.2));
        Tucker.Screen(data, ByRow).BadReadings.Should().HaveCount(faults);
    }

    [Fact]
    public void A_panel_that_is_dead_for_weeks_is_frozen_although_it_rests_at_zero()
    {
        var random = new Random(4);
        var data = Logs.Table(2400, 1, (t, _) => t is >= 1200 and < 1600 ? 0 : Channels["sunshine"](t, random));
        Tucker.Screen(data, ByRow).BadReadings.Select(bad => bad.Index[0]).Should().Contain(Enumerable.Range(1200, 400))
            .And.HaveCountLessThan(430);
    }

    [Fact]
    public void A_negative_code_is_found_in_a_channel_that_stops_at_zero_however_wide_its_range()
    {
        var random = new Random(4);
        var data = Logs.Table(1500, 1, (t, _) => t is >= 700 and < 704 ? -999 : 5 * Channels["sunshine"](t, random));
        Tucker.Screen(data, ByRow).BadReadings.Should().HaveCount(4).And.OnlyContain(bad => bad.Flag == ReadingFlag.ErrorCode);
    }

    [Fact]
    public void A_meter_s_dips_and_bumps_are_found_within_its_range()
    {
        var data = Logs.Table(700, 1, (t, _) => t is >= 300 and < 303 ? 0 : t == 100 ? 9000 : (25 * t) + (5 * Math.Sin(t)));
        Tucker.Screen(data, ByRow).BadReadings.Select(bad => bad.Index[0]).Should().Equal(100, 300, 301, 302);
    }

    [Fact]
    public void A_driver_that_leaves_its_past_range_gets_a_warning()
    {
        var past = Logs.Sensors(15, 2, seed: 12, missing: 0).Spoilt(0, ^1.., (_, _) => double.NaN);
        string[] Codes(double shift) => [.. Tucker.Forecast(
            past.Spoilt(1, ^1.., (_, x) => x + shift), new ForecastOptions { Mode = 0, IsInOrder = true, Drivers = [new(2, 1)] })
            .WarningDetails.Select(warning => warning.Code)];
        Codes(40).Except(Codes(0)).Should().Equal("untested-driver");
    }

    [Fact]
    public void A_direction_is_no_spike_when_it_wraps()
    {
        var random = new Random(5);
        var data = Logs.Table(1000, 1, (_, _) => (Normal.Sample(random, 8, 3) + 360) % 360);
        Tucker.Screen(data, ByRow with { Angles = [new(1, 0)] }).BadReadings.Should().BeEmpty();
    }

    [Fact]
    public void Data_without_time_is_checked_for_far_values_and_says_what_it_left_out()
    {
        var clean = LowRank.Signal([20, 15, 10], 2, seed: 1).Observed(0.1, 0, seed: 2);
        var data = clean.Map((i, x) => i is [3, 4, 5] ? 5000 : i.Sum() % 7 == 0 ? -9999 : x);

        var screening = Tucker.Screen(data);

        screening.Flags(data).ToArray().Should().Equal(data.Map((i, x) => x switch { 5000 => 2, -9999 => 4, _ => 0 }).ToArray());
        screening.Checked.Should().Contain("not for smaller spikes or frozen sensors");
        Tucker.Screen(clean).ToString().Should().EndWith("None was found.");
    }

    [Fact]
    public void Sparse_counts_whose_visits_are_a_little_alike_are_not_screened_as_a_series()
    {
        var counts = PublicData.Read("corpus/oral.npz");
        Tucker.Screen(counts).BadReadings.Should().BeEmpty();
    }

    [Fact]
    public void Counts_with_a_heavy_tail_and_yes_or_no_data_have_no_detached_values()
    {
        var random = new Random(6);
        double[] counts = [.. Enumerable.Range(0, 5000).Select(_ => Math.Floor(LogNormal.Sample(random, -1, 2)))];
        DetachedValues.Judge(counts).Should().AllBeEquivalentTo(ReadingFlag.Reading);
        DetachedValues.Judge([.. counts.Select(count => count > 30 ? 1.0 : 0)]).Should().AllBeEquivalentTo(ReadingFlag.Reading);
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void The_unit_changes_no_flag(double unit)
    {
        var data = Logs.Sensors(20, 3, seed: 7).Spoilt(1, 4..5, (_, _) => 21).Spoilt(2, 9..10, (hour, x) => hour == 3 ? 500 : x);
        Tucker.Screen(data.Map((_, x) => unit * x), Logs.Dated).Flags(data).ToArray()
            .Should().Equal(Tucker.Screen(data, Logs.Dated).Flags(data).ToArray()).And.Contain([2, 3]);
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(true, true)]
    [InlineData(false, true)]
    public void A_screened_fit_is_that_of_the_data_without_its_faults(bool auto, bool clean)
    {
        var options = (auto ? Logs.Blended : Logs.Dated) with { Clean = clean };
        var data = Logs.Sensors(12, 3, seed: 8, missing: 0.02).Spoilt(1, 5..6, (hour, x) => hour == 7 ? 5000 : x);
        var told = data.Map((_, x) => x == 5000 ? double.NaN : x);

        var estimate = Tucker.Fit(data, options);

        var expected = Tucker.Fit(told, options).Fill(clean ? told : data);
        estimate.Fill(data).ToArray().Should().Equal(expected.ToArray());
        estimate.WarningDetails[0].Code.Should().Be(clean ? "replaced-readings" : "bad-readings");
        estimate.Warnings[0].Should().ContainAll("1 spike", "channel 1 of mode 2", "(5, 7, 1)", "5000");
    }

    [Fact]
    public void A_forecast_takes_bad_readings_as_gaps()
    {
        var data = Logs.Sensors(15, 2, seed: 11, missing: 0).Spoilt(1, ^1.., (hour, x) => hour == 23 ? -999 : x);

        var forecast = Tucker.Forecast(data, steps: 1, mode: 0);

        forecast.Mean.ToArray().Should().OnlyContain(value => value > 5 && value < 35);
        forecast.Screening.BadReadings.Should().ContainSingle().Which.Value.Should().Be(-999);
        forecast.WarningDetails[0].Code.Should().Be("bad-readings");
    }

    [Fact]
    public void A_plain_fit_does_not_claim_to_have_screened()
    {
        var screening = Tucker.Fit(Logs.Sensors(10, 3, seed: 9), Logs.Dated).Screening;
        (screening.WasScreened, screening.ToString()).Should().Match<(bool Was, string Text)>(
            found => !found.Was && found.Text.Contains("not checked"));
    }

    [Fact]
    public void Bounds_that_most_readings_break_are_refused_and_so_are_blocks()
    {
        var data = Logs.Sensors(10, 3, seed: 10);
        FluentActions.Invoking(() => Tucker.Screen(data, new() { Bounds = [new(0, 1, new(2, 1))] }))
            .Should().Throw<ArgumentException>().WithMessage("*check --bounds*");
        FluentActions.Invoking(() => Tucker.Fit(data, new() { Clean = true, Blocks = new() }))
            .Should().Throw<ArgumentException>().WithMessage("--clean needs the whole of each series*");
    }
}
