using BayesTucker.Tests.NewSamples;

namespace BayesTucker.Tests.Updating;

public class AlarmTests
{
    private static readonly DenseTensor All = LowRank.Signal([2200, 12, 8], 2, seed: 1).Observed(0.1, 0.1, seed: 2);
    private static readonly TuckerModel Model = Tucker.Complete(All.Slices(0, Enumerable.Range(0, 200)));

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.1)]
    public void Ordinary_days_raise_alarms_at_the_stated_rate(double rate)
    {
        var projection = Model.Project(All.Slices(0, Enumerable.Range(200, 2000)), 0);

        projection.IsLimitLearnt.Should().BeTrue();
        (projection.Alarms(rate).Count / 2000.0).Should().BeInRange(0.3 * rate, 1.7 * rate);
    }

    [Fact]
    public void A_stuck_sensor_is_named()
    {
        var day = All.Slices(0, [300]).Map((i, x) => i[2] == 5 ? 1 : x);
        Tucker.Project(Model, day, 0).Alarms().Should().ContainSingle().Which.Causes[0].Should().Match<AlarmCause>(
            cause => cause.Mode == 2 && cause.Index == 5 && cause.Share > 0.5);
    }

    [Fact]
    public void A_day_of_another_pattern_is_found()
    {
        var other = LowRank.Signal([3, 12, 8], 2, seed: 9).Observed(0.1, 0, seed: 3);
        var days = All.Slices(0, [300, 301, 302]).Map((i, x) => i[0] == 1 ? other[i] : x);
        Tucker.Project(Model, days, 0).Alarms().Select(alarm => alarm.Slice).Should().Equal(1);
    }
}
