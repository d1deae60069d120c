using BayesTucker.Distributions;
using CsCheck;

namespace BayesTucker.Tests.Distributions;

public class BesselKTests
{
    [Fact]
    public void Logs_and_ratios_match_mpmath_at_orders_of_both_signs()
    {
        foreach (double[] row in ReferenceTables.Bessel)
        {
            BesselK positive = new(row[0], row[1]), negative = new(-row[0], row[1]);
            string place = $"the order is {row[0]} and the argument {row[1]}";
            positive.Log.Should().BeApproximately(row[2], 1e-13 * Math.Max(1, Math.Abs(row[2])), place);
            positive.RatioUp.Should().BeApproximately(row[3], 1e-13 * row[3], place);
            positive.RatioDown.Should().BeApproximately(row[4], 1e-13 * row[4], place);
            (negative.Log, negative.RatioUp, negative.RatioDown)
                .Should().Be((positive.Log, positive.RatioDown, positive.RatioUp));
        }
    }

    [Theory]
    [InlineData(1e-300)]
    [InlineData(1e-40)]
    [InlineData(0.7)]
    [InlineData(1e40)]
    [InlineData(1e300)]
    public void Half_orders_have_their_closed_form_at_any_argument(double z)
    {
        double log = (Math.Log(Math.PI / 2 / z) / 2) - z;
        new BesselK(0.5, z).Log.Should().BeApproximately(log, 1e-12 * Math.Abs(log));
        new BesselK(0.5, z).RatioDown.Should().BeApproximately(1, 1e-12);
        new BesselK(1.5, z).RatioDown.Should().BeApproximately(z / (1 + z), 1e-12 * z / (1 + z));
    }

    [Fact]
    public void Neighbouring_orders_give_reciprocal_ratios() =>
        Gen.Select(Gen.Double[-2, 6], Gen.Double[-8, 8]).Seeded().Sample(
            (logOrder, logArgument) =>
            {
                double order = Math.Pow(10, logOrder), z = Math.Pow(10, logArgument);
                (new BesselK(order, z).RatioUp * new BesselK(order + 1, z).RatioDown).Should().BeApproximately(1, 1e-13);
            },
            iter: 5000,
            threads: 1);
}
