using BayesTucker.HoldOuts;
using CsCheck;
using static BayesTucker.Tests.Constraints.Logger;

namespace BayesTucker.Tests.Constraints;

public class ChannelErrorTests
{
    [Fact]
    public void Each_channel_has_the_figures_of_its_own_entries()
    {
        var entries = SparseTensor.FromDense(DenseTensor.Wrap([1, double.NaN, 1, 1, double.NaN, double.NaN], [2, 3]));
        var errors = new ErrorsByChannel(entries, [1, -2e200, -7], [true, true, false], [5, 0, 5]).Along(1);

        errors.Select(error => (error.Channel.Index, error.Count, error.Bias, error.Coverage, error.InterpolationRmse))
            .Should().Equal((0, 2, -3, 0.5, 5), (2, 1, -2e200, 1, 0));
        errors.Select(error => error.Rmse).Should().Equal([5.0, 2e200], (a, b) => Math.Abs((a / b) - 1) < 1e-12);
    }

    [Fact]
    public void Pooled_parts_give_the_figures_of_the_whole() =>
        Gen.Select(Gen.Double[-9, 9].Array[12], Gen.Int[0, 12]).Sample((values, cut) =>
        {
            var entries = SparseTensor.FromDense(DenseTensor.Wrap(values, [4, 3]));
            var errors = new ErrorsByChannel(entries, values, Array.ConvertAll(values, value => value > 0));
            var pooled = ErrorsByChannel.Pooled(
                [.. errors.Along(1, Enumerable.Range(0, cut)), .. errors.Along(1, Enumerable.Range(cut, 12 - cut))]);
            pooled.Should().Equal(errors.Along(1), (a, b) => (a.Channel, a.Count) == (b.Channel, b.Count)
                && Math.Abs(a.Rmse - b.Rmse) + Math.Abs(a.Bias - b.Bias) + Math.Abs(a.Coverage - b.Coverage) < 1e-12);
        });

    [Fact]
    public void An_evaluation_gives_each_channel_in_its_own_unit()
    {
        var test = Tucker.Evaluate(Truth(480, 1, channels: 3), Quick, new() { Share = 0.2 });

        // The flux has noise of 1 and nothing else that a cycle does not foretell. A line adds half of that variance.
        test.Channels.Select(error => (error.Channel.Mode, error.Channel.Index)).Should().Equal((1, 0), (1, 1), (1, 2));
        test.Channels[Flux].Rmse.Should().BeApproximately(1, 0.25);
        test.Channels[Flux].InterpolationRmse.Should().BeApproximately(Math.Sqrt(1.5), 0.25);
        test.Channels[Sun].Rmse.Should().BeInRange(15, 50);
        test.Channels.Sum(error => error.Count * error.Rmse * error.Rmse).Should()
            .BeApproximately(test.HiddenCount * test.Rmse * test.Rmse, 1e-6);
    }

    [Fact]
    public void An_evaluation_measures_an_angle_the_shorter_way_round()
    {
        var test = Tucker.Evaluate(Truth(240, 2), Quick with { Angles = [new(1, Wind)] });

        test.Channels[Wind].Rmse.Should().BeLessThan(15, "the direction moves by 10 degrees in a step");
    }
}
