using BayesTucker.Tests.NewSamples;
using CsCheck;

namespace BayesTucker.Tests.Monitoring;

public class MonitorTests
{
    private const int Days = 20, Constant = 4;

    private static readonly DenseTensor All = Logs.Sensors(Days + 40, 5, seed: 1).Spoilt(Constant, .., (_, _) => 3);

    private static readonly Lazy<ITensorEstimate>[] Models =
    [
        .. new[]
        {
            Logs.Dated, Logs.Blended, new() { Threads = 1 }, Logs.Dated with { Transform = ValueTransform.Log },
            Logs.Dated with { Transform = ValueTransform.Sqrt, Standardize = 2 }, Logs.Dated with { Noise = NoiseModel.Robust },
            Logs.Blended with { Clean = true, Bounds = [new(-100, 100)] }, Logs.Blended with { Angles = [new(2, 3)] },
        }.Select(options => new Lazy<ITensorEstimate>(() => Tucker.Fit(All[..Days], options with { MaxIterations = 15 }))),
    ];

    private static ITensorEstimate Plain => Models[0].Value;

    [Fact]
    public void Each_kind_of_fault_rings_in_each_kind_of_model_and_names_its_channel()
    {
        (int Model, int Fault)[] pairs = [.. Enumerable.Range(0, 8 * Models.Length).Select(k => (k / 8, k % 8))];
        int turn = 0;
        Gen.Select(Gen.Int[0, 2], Gen.Int[1, 22], Gen.Bool).Seeded().Sample(
            (sensor, hour, updates) =>
            {
                var (model, fault) = pairs[turn++ % pairs.Length];
                sensor = fault == 7 ? Constant : sensor;
                var (kinds, data) = Spoil(All[..(Days + 1)], fault, sensor, hour);

                var verdict = updates ? Tucker.Update(Models[model].Value, data).Verdict
                    : Tucker.Project(Models[model].Value, data[Days..], 0).Judge();

                verdict.HasAlarm.Should().BeTrue("model {0} was given fault {1}", model, fault);
                var alarm = verdict.Alarms.Should().ContainSingle().Subject;
                alarm.Causes.Select(cause => (cause.Mode, cause.Index)).Distinct().Should().Equal((2, sensor));
                alarm.Causes[0].Kind.Should().BeOneOf([.. kinds, AlarmKind.OutOfBounds, AlarmKind.OutsideTransform]);
                alarm.Reason.Should().Contain($"channel {sensor} of mode 2");
            },
            iter: pairs.Length, threads: 1);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(20)]
    [InlineData(60)]
    public void The_rate_of_false_alarms_holds_after_a_short_history(int days)
    {
        double rate = Enumerable.Range(0, 60).Average(seed =>
        {
            var data = Logs.Sensors(days + 10, 8, seed);
            var model = Tucker.Fit(data[..days], Logs.Dated with { Rank = [2], MaxIterations = 3 });
            return Tucker.Project(model, data[days..], 0).Alarms(0.05).Count / 10.0;
        });
        rate.Should().BeInRange(0.005, 0.075);
    }

    [Fact]
    public void A_shift_rings_every_night_until_it_has_lasted_and_then_the_monitor_says_so_and_listens_again()
    {
        var data = All.Spoilt(1, Days.., (_, x) => x + 5).Spoilt(1, (Days + 12)..(Days + 13), (_, x) => x + 5);
        var estimate = Plain;
        List<Verdict> nights = [];
        for (int day = Days; day <= Days + 12; day++)
        {
            var update = Tucker.Update(estimate, data[..(day + 1)], new() { NormalAfter = 6 });
            nights.Add(update.Verdict);
            estimate = update.Estimate;
        }

        nights.Select(night => night.HasAlarm).Should().Equal([.. Enumerable.Range(0, 13).Select(k => (bool?)(k is < 5 or 12))]);
        nights[5].WarningDetails.Should().ContainSingle().Which.Message.Should().ContainAll("channel 1 of mode 2", "normal");
        nights[4].Slices[0].Limit.Should().BeLessThan(1.2 * nights[0].Slices[0].Limit);
    }

    [Fact]
    public void Another_fault_rings_on_the_day_after_a_shift_has_become_normal()
    {
        var data = All[..(Days + 7)].Spoilt(1, Days.., (_, x) => x + 5).Spoilt(1, ^1.., (_, x) => x - 12);
        Tucker.Update(Plain, data, new() { NormalAfter = 6 }).Verdict.Slices.Select(slice => slice.HasAlarm)
            .Should().Equal(true, true, true, true, true, false, true);
    }

    [Fact]
    public void A_sensor_that_stays_noisier_becomes_normal_in_the_end()
    {
        var random = new Random(2);
        var data = All.Spoilt(1, Days.., (_, x) => x + (10 * (random.NextDouble() - 0.5)));
        var alarms = Tucker.Update(Plain, data, new() { NormalAfter = 4 }).Verdict.Alarms;
        alarms.Select(alarm => alarm.Slice - Days).Should().StartWith([0, 1, 2, 4]).And.OnlyContain(day => day < 20);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(-1.0)]
    [InlineData(0.3)]
    [InlineData(1.0)]
    public void A_meter_is_watched_by_its_steps(double lastRate)
    {
        var (use, total) = (Logs.Sensors(Days + 1, 1, seed: 3, missing: 0), 1e4);
        var meter = use.Map((i, x) => total += i[0] == Days ? lastRate * x : x);
        Tucker.Update(Tucker.Fit(meter[..Days], Logs.Dated), meter).Verdict.HasAlarm.Should().Be(lastRate != 1);
    }

    [Fact]
    public void A_panel_that_stays_at_its_night_s_zero_rings_although_clouds_make_its_days_differ()
    {
        var random = new Random(4);
        double[] sky = [.. Enumerable.Range(0, Days + 3).Select(day => day < Days ? 0.2 + random.NextDouble() : 0)];
        var panel = DenseTensor.FromFunction(
            [Days + 3, 24, 1], i => i[1] is < 7 or > 18 ? 0 : sky[i[0]] * (1 + random.NextDouble()));
        Tucker.Update(Tucker.Fit(panel[..Days], Logs.Dated), panel).Verdict.Alarms.Should().HaveCount(3);
    }

    [Fact]
    public void A_day_that_is_a_copy_of_the_last_is_frozen() =>
        Tucker.Update(Plain, All[..(Days + 1)].Spoilt(1, Days.., (hour, _) => All[Days - 1, hour, 1])).Verdict
            .Alarms[0].Causes.Should().ContainSingle().Which.Should().Be(new AlarmCause(2, 1, 1) { Kind = AlarmKind.Frozen });

    [Fact]
    public void A_frozen_sensor_never_becomes_normal_and_is_not_learnt()
    {
        var data = All.Spoilt(2, Days.., (_, _) => 7999);

        var update = Tucker.Update(Plain, data, new() { NormalAfter = 5 });

        update.Verdict.Alarms.Should().HaveCount(40);
        update.Estimate.Reconstruct().ToArray().Max().Should().BeLessThan(50);
        update.Estimate.Fill(data)[Days + 3, 3, 2].Should().Be(7999);
        Tucker.Update(Plain, data, new() { Clean = true }).Estimate.Fill(data).ToArray().Max().Should().BeLessThan(50);
    }

    [Fact]
    public void Readings_that_complete_an_old_day_or_fill_an_old_gap_are_scored()
    {
        var data = All[..Days].Spoilt(0, 12..13, (_, x) => x + 6).Spoilt(1, ^1.., (hour, x) => hour > 0 ? x + 6 : x);
        var before = data.Map((i, x) => i is [12, _, 0] or [Days - 1, > 0, _] ? double.NaN : x);

        var verdict = Tucker.Update(Tucker.Fit(before, Logs.Dated), data).Verdict;

        verdict.Alarms.Select(alarm => (alarm.Slice, alarm.Causes[0].Index)).Should().Equal((12, 0), (Days - 1, 1));
    }

    [Fact]
    public void New_sensors_are_named_as_not_scored_and_hide_no_fault_in_the_old_ones()
    {
        var moved = DenseTensor.FromFunction([Days + 1, 24, 6], i => i[2] == 0 ? 50 + Math.Sin(i[1]) : All[i[0], i[1], i[2] - 1]);

        var verdict =
            Tucker.Update(Plain, moved.Spoilt(2, Days.., (_, x) => x + 6), new() { Places = [null, null, [1, 2, 3, 4, 5]] })
            .Verdict;

        verdict.Alarms.Should().ContainSingle().Which.Causes.Should().ContainSingle().Which.Index.Should().Be(2);
        verdict.WarningDetails.Should().ContainSingle().Which.Message.Should().ContainAll("could not be scored", "channel 0 of");
    }

    [Fact]
    public void A_table_that_is_newest_first_is_watched_from_its_end()
    {
        var data = All[..(Days + 1)].Spoilt(1, Days.., (_, x) => x + 6).Slices(0, Enumerable.Range(0, Days + 1).Reverse());
        var update = Tucker.Update(Tucker.Fit(data[1..], Logs.Dated), data, new() { Places = [[.. Enumerable.Range(1, Days)]] });
        update.Verdict.Alarms.Should().ContainSingle().Which.Slice.Should().Be(0);
    }

    [Fact]
    public void A_quiet_channel_is_heard_beside_a_loud_one_and_is_not_blamed_for_it()
    {
        var data = All.Spoilt(0, .., (_, x) => 1e4 * x).Spoilt(1, .., (_, x) => 1e-3 * x);
        var model = Tucker.Fit(data[..Days], Logs.Dated);
        foreach (int sensor in new[] { 0, 1 })
        {
            var day = data[Days..(Days + 1)].Spoilt(sensor, .., (_, x) => 1.3 * x);
            Tucker.Project(model, day, 0).Alarms()[0].Causes.Should().ContainSingle().Which.Index.Should().Be(sensor);
        }
    }

    [Fact]
    public void With_nothing_new_there_is_no_verdict_of_no_alarm()
    {
        var verdict = Tucker.Update(Plain, All[..Days]).Verdict;
        (verdict.HasAlarm, verdict.WarningDetails[0].Code).Should().Be(((bool?)null, "not-scored"));
        verdict.NotScored.Should().Contain("no readings that the model had not seen");
    }

    [Fact]
    public void Samples_that_a_model_without_structure_cannot_judge_are_not_called_fine()
    {
        var noise = DenseTensor.FromFunction([12, 9, 8], _ => 0.0).Observed(1, 0, seed: 3);
        var verdict = Tucker.Update(Tucker.Decompose(noise[..10]), noise).Verdict;
        (verdict.HasAlarm, verdict.NotScored).Should()
            .Be(((bool?)null, "the old model had found no structure to compare them with"));
        verdict.Slices.Select(slice => slice.HasAlarm).Should().Equal(new bool?[2]);
    }

    [Fact]
    public void A_day_without_any_reading_rings()
    {
        var data = All[..(Days + 1)].Map((i, x) => i[0] == Days ? double.NaN : x);
        Tucker.Update(Plain, data).Verdict.Alarms[0].Causes.Should().HaveCount(5)
            .And.OnlyContain(one => one.Kind == AlarmKind.Silent);
    }

    [Fact]
    public void Unordered_samples_are_scored_by_the_model_and_an_update_says_that_it_learnt_them()
    {
        var samples = LowRank.Signal([41, 12, 8], 2, seed: 1).Observed(0.1, 0, seed: 2).Spoilt(5, 40.., (_, _) => 2);

        var verdict = Tucker.Update(Tucker.Decompose(samples[..40]), samples).Verdict;

        verdict.Alarms.Should().ContainSingle().Which.Causes[0].Should()
            .Match<AlarmCause>(one => one.Mode == 2 && one.Index == 5);
        verdict.WarningDetails.Should().ContainSingle().Which.Code.Should().Be("learnt-alarm");
    }

    private static (AlarmKind[] Kinds, DenseTensor Data) Spoil(DenseTensor data, int fault, int sensor, int at)
    {
        DenseTensor Day(Func<int, double, double> change) => data.Spoilt(sensor, Days.., change);
        DenseTensor One(double value) => data.Map((i, x) => (i[0], i[1], i[2]) == (Days, at, sensor) ? value : x);
        AlarmKind[] any = [AlarmKind.Spike, AlarmKind.Frozen, AlarmKind.ErrorCode, AlarmKind.Misfit];
        return fault switch
        {
            0 => ([AlarmKind.Spike], One(5000)),
            1 => ([AlarmKind.Spike], One(-999)),
            2 => (any, Day((_, _) => 0)),
            3 => ([AlarmKind.Frozen], Day((_, _) => 20)),
            4 => ([AlarmKind.Silent], Day((_, _) => double.NaN)),
            5 => ([AlarmKind.Misfit], Day((_, x) => x + 6)),
            6 => ([AlarmKind.Misfit], Day((hour, x) => x + (hour % 2 == 0 ? 4 : -4))),
            _ => ([AlarmKind.NoLongerConstant], One(3.5)),
        };
    }
}
