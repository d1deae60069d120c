using static BayesTucker.Tests.Constraints.Logger;

namespace BayesTucker.Tests.Constraints;

/// <summary>One blend of a table with every kind of channel, put to each use.</summary>
public class LimitedFitTests
{
    private const int Hours = 360;

    private static readonly DenseTensor Whole = Truth(Hours + 72, 1), All = Gappy(Whole, 2), Data = All.Rows(0, Hours);

    private static readonly TuckerOptions Options =
        Quick with { Bounds = [new(0, 100, new(1, Humidity))], Angles = [new(1, Wind)] };

    private static readonly Lazy<TuckerBlend> Fitted = new(() => Tucker.CompleteAuto(Data, Options));

    private static TuckerBlend Blend => Fitted.Value;

    [Fact]
    public void Fills_and_the_signal_keep_to_each_channel()
    {
        ShouldBePossible(Blend.Fill(Data));
        ShouldBePossible(Blend.Reconstruct());
        Blend.Fill(Data).Column(Flux).Where((_, t) => double.IsNaN(Data[t, Flux])).Min().Should().BeNegative();
        string.Join(' ', Blend.Reasons).Should().Contain("channel 1 of mode 1").And.Contain("channel 3 of mode 1 never fall");
        Blend.WarningDetails.Should().NotContain(warning => warning.Code == "looks-like-angle");
    }

    [Fact]
    public void Draws_and_imputations_keep_to_each_channel()
    {
        foreach (var draw in Blend.Draw(3).Concat(Blend.Impute(Data, 3)))
        {
            ShouldBePossible(draw);
        }
    }

    [Fact]
    public void An_entry_is_the_same_alone_as_among_all()
    {
        var filled = Blend.Fill(Data);
        int[][] gaps = [.. Enumerable.Range(0, Hours).Where(t => t % 3 == 0)
            .SelectMany(t => new int[][] { [t, Meter], [t, Wind] }).Where(index => double.IsNaN(Data[index])).Reverse()];
        gaps = [.. gaps, .. gaps];

        Blend.Predict(gaps).Select(one => one.Mean).Should()
            .Equal(gaps.Select(index => filled[index]), (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Fact]
    public void A_direction_is_filled_across_north_with_error_bars_that_hold()
    {
        var (filled, std) = (Blend.Fill(Data), Blend.PredictStd());
        int[] gaps = [.. Enumerable.Range(0, Hours).Where(t => double.IsNaN(Data[t, Wind]))];
        double Miss(int t) => Math.Abs(((filled[t, Wind] - Whole[t, Wind] + 540) % 360) - 180);

        // The direction has a spread of 32 degrees about north, and moves by 10 in an hour.
        Math.Sqrt(gaps.Average(t => Miss(t) * Miss(t))).Should().BeLessThan(20);
        Math.Sqrt(gaps.Average(t => Math.Pow(Miss(t) / std[t, Wind], 2))).Should().BeInRange(0.6, 1.4);
    }

    [Theory]
    [InlineData(Flux)]
    [InlineData(Sun)]
    [InlineData(Humidity)]
    [InlineData(Wind)]
    public void The_error_that_is_stated_for_a_channel_is_that_of_its_real_gaps(int channel)
    {
        var filled = Blend.Fill(Data);
        var misses = Enumerable.Range(0, Hours).Where(t => double.IsNaN(Data[t, channel]))
            .Select(t => filled[t, channel] - Whole[t, channel])
            .Select(miss => channel == Wind ? ((miss + 540) % 360) - 180 : miss);

        (Blend.ChannelErrors[channel].Rmse / Math.Sqrt(misses.Average(miss => miss * miss))).Should().BeInRange(0.5, 2);
    }

    [Fact]
    public void Draws_of_a_direction_have_its_stated_spread()
    {
        int[][] gaps = [.. Enumerable.Range(0, Hours).Select(t => new[] { t, Wind }).Where(index => double.IsNaN(Data[index]))];
        var stated = Blend.Predict(gaps);
        var turns = Blend.Draw(gaps, 40)
            .SelectMany(draw => draw.Select((value, e) => (((value - stated[e].Mean + 540) % 360) - 180) / stated[e].Std));

        Math.Sqrt(turns.Average(turn => turn * turn)).Should().BeInRange(0.8, 1.2);
    }

    [Fact]
    public void A_saved_blend_predicts_and_draws_the_same()
    {
        var loaded = Blend.Reloaded();

        loaded.Reconstruct().ToArray().Should().Equal(Blend.Reconstruct().ToArray());
        loaded.PredictStd().ToArray().Should().Equal(Blend.PredictStd().ToArray());
        loaded.Draw(1).Single().ToArray().Should().Equal(Blend.Draw(1).Single().ToArray());
        ((TuckerBlend)loaded).ChannelErrors.Should().HaveCount(5).And.Equal(Blend.ChannelErrors);
        ((TuckerBlend)loaded).Reasons.Should().Equal(Blend.Reasons);
    }

    [Fact]
    public void New_slices_keep_to_each_channel()
    {
        var slices = All.Rows(Hours, 72);
        var estimate = Tucker.Project(Blend, slices, 0).Estimate;

        ShouldBePossible(estimate.Fill(slices));
        ShouldBePossible(estimate.Reloaded().Impute(slices, 1).Single());
    }

    [Fact]
    public void An_update_follows_the_channels_to_their_new_places()
    {
        static DenseTensor Mirrored(DenseTensor table) => table.With((t, c) => table[t, 4 - c]);
        var update = Tucker.Update(Blend.Reloaded(), Mirrored(All), new() { Places = [null, [4, 3, 2, 1, 0]] });

        ((TuckerBlend)update.Estimate).ChannelErrors.Select(error => error.Rmse).Reverse().Should()
            .Equal(Blend.ChannelErrors.Select(error => error.Rmse));
        ShouldBePossible(Mirrored(update.Estimate.Fill(Mirrored(All))));
        ShouldBePossible(Mirrored(update.Estimate.Reloaded().Draw(1).Single()));
    }

    [Fact]
    public void A_forecast_keeps_to_each_channel_and_its_meter_goes_on_from_the_last_reading()
    {
        var options = new ForecastOptions { Steps = 24, Bounds = Options.Bounds, Angles = Options.Angles };
        var forecast = Tucker.Forecast(Data, options);

        foreach (var future in forecast.Draw(3).Append(forecast.Mean))
        {
            ShouldBePossible(future);
            future[0, Meter].Should().BeGreaterThanOrEqualTo(Data.Column(Meter).Max());
        }
    }

    [Fact]
    public void Later_readings_outside_their_bounds_ring_and_are_not_learnt()
    {
        var wet = All.With((t, c) => (t, c) == (Hours + 5, Humidity) ? 104 : null);

        var update = Tucker.Update(Blend, wet);
        var projection = Tucker.Project(Blend, wet.Rows(Hours, 72), 0);

        update.Estimate.Screening.BadReadings.Should().ContainSingle().Which.Index.Should().Equal(Hours + 5, Humidity);
        update.Verdict.Alarms.Single(alarm => alarm.Slice == Hours + 5).Causes[0].Kind.Should().Be(AlarmKind.OutOfBounds);
        projection.Alarms().Single(alarm => alarm.Slice == 5).Causes[0].Kind.Should().Be(AlarmKind.OutOfBounds);
    }

    [Fact]
    public void A_direction_that_was_not_named_gets_a_warning_that_is_saved()
    {
        foreach (var options in new[] { Quick, new TuckerOptions { MaxIterations = 5 } })
        {
            Tucker.Fit(Data, options).Reloaded().WarningDetails.Where(warning => warning.Code == "looks-like-angle")
                .Should().ContainSingle().Which.ToString().Should().Contain("channel 4 of mode 1").And.Contain("--angle");
        }
    }

    [Fact]
    public void A_folded_meter_rises_from_one_day_into_the_next()
    {
        var table = Gappy(Truth(Hours, 3, channels: 4), 4).With((t, c) => c == Meter && t is > 90 and < 130 ? double.NaN : null);
        var folded = DenseTensor.Wrap(table.ToArray(), [Hours / 24, 24, 4]);

        var drawn = Tucker.CompleteAuto(folded, Quick).Impute(folded, 1).Single();

        DenseTensor.Wrap(drawn.ToArray(), [Hours, 4]).Column(Meter).Should().BeInAscendingOrder();
    }

    private static void ShouldBePossible(DenseTensor table)
    {
        table.Column(Sun).Should().OnlyContain(value => value >= 0);
        table.Column(Humidity).Should().OnlyContain(value => value >= 0 && value <= 100);
        table.Column(Meter).Should().BeInAscendingOrder();
        table.Column(Wind).Should().OnlyContain(value => value >= 0 && value < 360);
        table.Column(Wind).Count(value => value is > 135 and < 225).Should().BeLessThan(1 + (table.Shape[0] / 20));
    }
}
