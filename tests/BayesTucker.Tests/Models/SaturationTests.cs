using BayesTucker.Tests.Fitting;

namespace BayesTucker.Tests.Models;

public class SaturationTests
{
    private static readonly Planted Unclipped = Planted.Of([14, 15, 16], [2, 2, 2], noise: 0.02, missing: 0.5);

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Measurements_stay_within_a_detector_s_limit_and_the_signal_may_pass_it(int sign)
    {
        var data = Unclipped.Data.Map(x => sign * Math.Min(x, 1.5));
        var model = Tucker.Complete(data, Planted.OneThread with { MaxRank = [2] });
        var cells = Cells.Of(data.Shape);

        model.Saturation.Should().Be(sign > 0 ? new Saturation(null, 1.5) : new Saturation(-1.5, null));
        model.Fill(data).ToArray().Max(x => sign * x).Should().Be(1.5);
        model.Predict(cells).Max(p => sign * p.Mean).Should().Be(1.5);
        model.Draw(1).Single().ToArray().Max(x => sign * x).Should().Be(1.5);
        model.Predict(cells, Uncertainty.Signal).Max(p => sign * p.Mean).Should().BeGreaterThan(1.5);
    }

    [Fact]
    public void Continuous_data_is_not_saturated() => Unclipped.Fit().Saturation.Should().Be(default(Saturation));

    [Fact]
    public void Values_that_all_repeat_are_not_a_pile()
    {
        var repeated = DenseTensor.FromFunction(
            [6, 7, 30], i => i is [0, 1, 0] ? double.NaN : Math.Sqrt(2 + i[0]) * Math.Exp(i[1]));
        Tucker.Complete(repeated, Planted.OneThread).Saturation.Should().Be(default(Saturation));
    }
}
