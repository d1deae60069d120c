using BayesTucker.Tests.NewSamples;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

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

    [Theory]
    [InlineData(0.7)]
    [InlineData(1.5)]
    public void The_rate_holds_when_the_model_has_many_components_for_its_days(double decay)
    {
        // Each day is a mixture of 120 patterns whose sizes fall off slowly, so no rank holds the days to come.
        var normal = new Normal(new Random(1));
        var sizes = Matrix<double>.Build.Dense(540, 120, (_, r) => normal.Sample() * Math.Pow(r + 1, -decay));
        var days = DenseTensor.FromFunction([120, 12, 10], _ => normal.Sample()).ModeProduct(sizes, 0).Observed(0.01, 0, seed: 2);
        var model = Tucker.Decompose(days.Slices(0, Enumerable.Range(0, 40)));

        (model.Project(days.Slices(0, Enumerable.Range(40, 500)), 0).Alarms(0.1).Count / 500.0).Should().BeInRange(0.01, 0.25);
    }

    [Fact]
    public void Car_park_days_that_are_left_out_seldom_raise_an_alarm()
    {
        var parks = PublicData.Read("birmingham/tensor.mat", new() { Missing = 0 });
        var isLeftOut = Enumerable.Range(0, 77).ToLookup(day => day % 8 == 3);

        var days = parks.Slices(1, isLeftOut[true]);

        // A counter that really stood still for a third of a day is no false alarm.
        bool StoodStill(int park, int day) => Enumerable.Range(0, 13)
            .Any(first => Enumerable.Range(first, 6).All(t => days[park, day, t] == days[park, day, first]));
        Tucker.Complete(parks.Slices(1, isLeftOut[false])).Project(days, 1).Alarms()
            .Where(alarm => !(alarm.Causes is [{ Kind: AlarmKind.Frozen } cause] && StoodStill(cause.Index, alarm.Slice)))
            .Should().HaveCountLessThan(2);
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
