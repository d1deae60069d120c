using static BayesTucker.Tests.Constraints.Logger;

namespace BayesTucker.Tests.Constraints;

public class BoundsTests
{
    private static readonly DenseTensor Data = Gappy(Truth(120, 5, channels: 3), 6);

    public static TheoryData<int> Refusals => [.. Enumerable.Range(0, Refused.Length)];

    private static (TuckerOptions Options, string Message)[] Refused =>
    [
        (new() { Bounds = [new(5, 1)] }, "The bounds of all channels are 5 and 1. The first must be below the second."),
        (new() { Bounds = [new(double.NaN, 1)] }, "The bounds of all channels are NaN*"),
        (new() { Bounds = [new(0, null), new(null, -1, new(1, 0))] }, "The bounds of channel 0 of mode 1 are 0 and -1*"),
        (new() { Bounds = [new(0, null), new(1, null)] }, "There are two --bounds for all*"),
        (new() { Bounds = [new(0, 1, new(1, 3))] }, "The data has no channel 3 of mode 1."),
        (new() { Bounds = [new(0, 1, new(1, 0)), new(0, 1, new(0, 0))] }, "*slices of one mode*"),
        (new() { Bounds = [new(0, null)] }, "The reading at (*, 0) is -*, which is below its lower bound of 0. In all, *"),
        (new() { Bounds = [new(0, null)], Blocks = new() }, "The reading at (*, 0) is -*"),
        (new() { Angles = [new(1, 0)] }, "--angle*needs --auto*"),
        (Quick with { Angles = [new(1, Sun)] }, "The reading at (*, 1) is *, which is no angle*"),
        (Quick with { Angles = [new(1, 0)], Bounds = [new(0, 1, new(1, 0))] }, "*name channel 0 of mode 1 twice*"),
        (Quick with { Angles = [new(1, 0)], Blocks = new() }, "*Leave out --block."),
        (new() { MaxGap = new(-1) }, "The longest gap to fill is -1 steps*"),
        (new() { MaxGap = new(1, 0, 0) }, "Time must be a step mode*"),
    ];

    [Theory]
    [MemberData(nameof(Refusals))]
    public void Limits_that_cannot_hold_are_refused(int k) =>
        FluentActions.Invoking(() => Tucker.Fit(Data, Refused[k].Options)).Should().Throw<ArgumentException>()
            .WithMessage(Refused[k].Message);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Bounds_cut_a_fit_off_and_change_nothing_else(bool inBlocks)
    {
        var free = new TuckerOptions { MaxIterations = 20, Blocks = inBlocks ? new() { Size = [60, 3] } : null };
        ValueBounds[] bounds = [new(-20, 700), new(0, null, new(1, Sun)), new(null, 100, new(1, Humidity))];
        var bounded = Tucker.Fit(Data, free with { Bounds = bounds });
        var unbounded = Tucker.Fit(Data, free).Reconstruct();
        var expected = unbounded.With((t, c) => Math.Clamp(unbounded[t, c], c == Sun ? 0 : -20, c == Humidity ? 100 : 700));

        expected.ToArray().Should().NotEqual(unbounded.ToArray());
        bounded.Reconstruct().ToArray().Should().Equal(expected.ToArray());
        bounded.Reloaded().Reconstruct().ToArray().Should().Equal(expected.ToArray());
        bounded.Draw(1).Single().Column(Sun).Min().Should().Be(0);
    }

    [Fact]
    public void A_single_model_keeps_its_bounds_for_new_slices_and_updates()
    {
        var model = Tucker.Complete(Data.Rows(0, 96), new() { Bounds = [new(0, null, new(1, Sun))], MaxIterations = 20 });
        var slices = Data.Rows(96, 24);
        ITensorEstimate[] later =
            [model.Project(slices, 0).Estimate, Tucker.Project(model, slices, 0).Estimate, Tucker.Update(model, Data).Estimate];

        later.Select(estimate => estimate.Draw(10).Min(draw => draw.Column(Sun).Min())).Should().AllBeEquivalentTo(0.0);
    }

    [Fact]
    public void A_reading_of_no_weight_may_lie_outside_its_bounds()
    {
        var (data, weights) = (Data.With((t, c) => (t, c) == (7, 2) ? 999 : null), Data.With((t, c) => (t, c) == (7, 2) ? 0 : 1));
        var options = new TuckerOptions { Bounds = [new(0, 100, new(1, 2))], Weights = weights, MaxIterations = 5 };

        Tucker.Complete(data, options).Fill(data)[7, 2].Should().BeInRange(0, 100);
    }

    [Fact]
    public void A_non_negative_blend_has_no_negative_fill_although_noise_gives_negative_readings()
    {
        var random = new Random(1);
        var noisy = Data.With((t, c) => (c == Flux ? Data[t, Sun] / 2 : Data[t, c]) + (60 * (random.NextDouble() - 0.5)));

        Tucker.CompleteAuto(noisy, Quick with { NonNegative = true }).Reconstruct().ToArray().Min().Should().Be(0);
    }

    [Fact]
    public void A_lower_bound_replaces_the_floor_that_the_readings_suggest()
    {
        var options = Quick with { Bounds = [new(double.NegativeInfinity, null, new(1, Sun))] };

        var limits = Tucker.CompleteAuto(Data, options).Reloaded().Predictor.Limits;

        limits.At([0, Sun]).Low.Should().Be(double.NegativeInfinity);
        limits.At([0, Humidity]).Low.Should().Be(0);
    }
}
