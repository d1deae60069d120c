using BayesTucker.Monitoring;
using BayesTucker.NewSamples;
using BayesTucker.Tests.Solvers;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.NewSamples;

public class AlarmLimitTests
{
    // From tables of Student's t with two degrees of freedom, and of the Gaussian.
    private const double StudentAt95 = 2.919985580353725, NormalAt95 = 1.6448536269514722;

    private static readonly TuckerModel Model = Tucker.Decompose(
        LowRank.Signal([80, 12, 10], 2, seed: 1).Observed(0.1, 0, seed: 2), new() { Rank = [2], Threads = 1 });

    [Fact]
    public void The_limit_is_the_prediction_bound_of_the_logarithms() =>
        MisfitLimit.Of([1, Math.E, Math.E * Math.E, 0, double.NaN, double.PositiveInfinity]).Upper(0.05)(1000)
            .Should().BeApproximately(Math.Exp(1 + (StudentAt95 * Math.Sqrt(4.0 / 3))), 1e-6);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(9)]
    public void Slices_that_are_all_alike_leave_the_scatter_of_a_variance(int slices) =>
        MisfitLimit.Of(Enumerable.Repeat(1.0, slices)).Upper(0.05)(50)
            .Should().BeApproximately(Math.Exp(NormalAt95 * Math.Sqrt(2.0 / 50)), 1e-12);

    [Theory]
    [InlineData(4)]
    [InlineData(30)]
    public void A_new_log_normal_misfit_passes_the_limit_at_the_rate_that_was_asked(int slices)
    {
        const int Trials = 4000;
        var misfits = new LogNormal(0.3, 0.8, new Random(slices));
        int alarms = Enumerable.Range(0, Trials)
            .Count(_ => misfits.Sample() > MisfitLimit.Of(misfits.Samples().Take(slices)).Upper(0.1)(1e9));
        ((double)alarms / Trials).Should().BeApproximately(0.1, 3 * Math.Sqrt(0.1 * 0.9 / Trials));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Gaussian_noise_gives_about_the_limit_of_chi_squared(bool isLearnt)
    {
        var fitted = isLearnt ? Model.Fitted : Model.Fitted with { Diagnosis = Diagnosis.None };
        var alarm = new NoveltyAlarm(fitted, Misfits(i => i[0] == 1 && i[1] >= 6 ? double.NaN : 1), 0, []);
        alarm.IsLearnt.Should().Be(isLearnt);
        alarm.Limits(0.01).ShouldBeNear([.. new[] { 120, 60 }.Select(n => Math.Sqrt(ChiSquared.InvCDF(n, 0.99) / n))], 0.03);
    }

    [Fact]
    public void The_causes_are_the_indices_that_hold_the_excess_misfit()
    {
        // The second slice has an excess of 30 along row 4, and of 15 along row 7. No column stands out.
        var misfits = Misfits(i => 1 + (i[0] == 0 ? 0 : i[1] == 4 ? 3 : i[1] == 7 ? 1.5 : 0));
        var causes = new NoveltyAlarm(Model.Fitted with { Diagnosis = Diagnosis.None }, misfits, 0, []).Causes(1);
        causes.Select(cause => (cause.Mode, cause.Index)).Should().Equal((1, 4), (1, 7));
        causes.Select(cause => cause.Share).ShouldBeNear([2.0 / 3, 1.0 / 3], 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(double.NaN)]
    public void A_rate_that_is_no_small_share_is_refused(double rate) =>
        new NoveltyAlarm(Model.Fitted, Misfits(_ => 1), 0, []).Invoking(alarm => alarm.Limits(rate))
            .Should().Throw<ArgumentException>().WithMessage("*between 0 and 0.5*");

    private static SparseTensor Misfits(Func<int[], double> misfit) =>
        SparseTensor.FromDense(DenseTensor.FromFunction([2, 12, 10], misfit));
}
