using BayesTucker.Datasets;
using BayesTucker.Preparing;
using BayesTucker.Tests.Solvers;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;

namespace BayesTucker.Tests.Preparing;

public class PowerTransformTests
{
    [Theory]
    [InlineData(ValueTransform.None, 0)]
    [InlineData(ValueTransform.Sqrt, 0)]
    [InlineData(ValueTransform.Log, 100)]
    [InlineData(ValueTransform.Log, 1)]
    public void The_moments_are_those_of_the_draws_by_quadrature(ValueTransform kind, double width) =>
        Problems.ForAll(15, (size, random) =>
        {
            var transform = new PowerTransform(kind, kind == ValueTransform.Log ? 0.5 : 0, width);
            double std = 0.1 * size, mean = std * ((16 * random.NextDouble()) - 4);

            // The square root's draws have a kink at zero.
            double Expected(Func<double, double> function) => new[] { -14.0, 14 }.Sum(end => Math.Sign(end) *
                GaussLegendreRule.Integrate(
                    z => function(transform.Back(mean + (std * z), mean, std)) * Normal.PDF(0, 1, z), -mean / std, end, 128));
            double first = Expected(value => value), spread = Math.Sqrt(Expected(value => Math.Pow(value - first, 2)));
            var moments = transform.Moments(mean, std);
            new[] { moments.Mean, moments.Std }.ShouldBeNear([first, spread], 1e-9);
        });

    [Theory]
    [InlineData(ValueTransform.Sqrt)]
    [InlineData(ValueTransform.Log)]
    public void A_value_without_doubt_comes_back_as_it_was(ValueTransform kind)
    {
        double[] values = [0, 0.5, 3, 1e6];
        var transform = Learn(kind, values);
        values.Select(value => transform.Moments(transform.Forward(value), 0).Mean).ShouldBeNear(values, 1e-14);
        values.Select(transform.Forward).Select(mean => transform.Back(mean, mean, 0)).ShouldBeNear(values, 1e-14);
    }

    [Fact]
    public void A_narrow_logarithm_keeps_its_spread() =>
        new PowerTransform(ValueTransform.Log, Width: 1).Moments(0, 1e-9).Std.Should().BeApproximately(1e-9, 1e-20);

    [Theory]
    [InlineData(2, 8, 0, 4)]
    [InlineData(0, 8, 4, 3)]
    [InlineData(0, 0, 1, 1)]
    public void A_logarithm_is_shifted_only_to_take_zeros(double least, double most, double shift, double ratio)
    {
        var transform = Learn(ValueTransform.Log, least, most);
        transform.Shift.Should().Be(shift);
        transform.Width.Should().BeApproximately(Math.Log(ratio), 1e-14);
    }

    [Theory]
    [InlineData(ValueTransform.Sqrt, "square root")]
    [InlineData(ValueTransform.Log, "logarithm")]
    public void A_negative_value_is_refused(ValueTransform kind, string name) =>
        FluentActions.Invoking(() => Learn(kind, -0.25, 3)).Should().Throw<ArgumentException>().WithMessage($"*-0.25*{name}*");

    private static PowerTransform Learn(ValueTransform kind, params double[] values) =>
        PowerTransform.Learn(Dataset.Of(DenseTensor.Wrap(values, values.Length, 1)), kind);
}
