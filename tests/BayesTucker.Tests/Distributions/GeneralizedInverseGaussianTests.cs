using BayesTucker.Distributions;

namespace BayesTucker.Tests.Distributions;

public class GeneralizedInverseGaussianTests
{
    [Fact]
    public void Moments_and_the_normaliser_follow_from_the_mpmath_table()
    {
        foreach (double[] row in ReferenceTables.Bessel)
        {
            var law = new GeneralizedInverseGaussian(row[0], row[1] / 4, row[1] * 4);
            double log = Math.Log(2) + (row[0] * Math.Log(4)) + row[2];
            law.Mean.Should().BeApproximately(4 * row[3], 4e-13 * row[3]);
            law.MeanInverse.Should().BeApproximately(row[4] / 4, 1e-13 * row[4]);
            law.LogNormaliser.Should().BeApproximately(log, 1e-12 * Math.Max(1, Math.Abs(log)));
            law.Inverse.LogNormaliser.Should().BeApproximately(log, 1e-12 * Math.Max(1, Math.Abs(log)));
        }
    }

    [Fact]
    public void Order_minus_a_half_is_the_inverse_Gaussian()
    {
        const double Mean = 3, Shape = 7;
        var law = new GeneralizedInverseGaussian(-0.5, Shape / (Mean * Mean), Shape);
        law.Mean.Should().BeApproximately(Mean, 1e-13);
        law.MeanInverse.Should().BeApproximately((1 / Mean) + (1 / Shape), 1e-13);
    }

    [Theory]
    [InlineData(-1e6, 1e-9, 1e-3)]
    [InlineData(-2, 3, 5)]
    [InlineData(1, 3, 5)]
    [InlineData(1e6, 1e-3, 1e-9)]
    public void The_density_is_flat_at_the_mode(double order, double a, double b)
    {
        double x = new GeneralizedInverseGaussian(order, a, b).Mode;
        x.Should().BePositive();
        ((a * x) - (b / x)).Should().BeApproximately(2 * (order - 1), 1e-14 * (Math.Abs(order) + 1));
    }

    [Fact]
    public void With_b_at_zero_it_is_a_Gamma_law()
    {
        var law = new GeneralizedInverseGaussian(5, 4, 0);
        law.Mean.Should().BeApproximately(2.5, 1e-12);
        law.MeanInverse.Should().BeApproximately(0.5, 1e-12);
        law.Mode.Should().BeApproximately(2, 1e-12);
        law.LogNormaliser.Should().BeApproximately(Math.Log(24.0 / 32), 1e-12);
    }

    [Fact]
    public void Extreme_parameters_give_finite_values_that_obey_Jensen()
    {
        double[] scales = [1e-250, 1e-30, 1, 1e30, 1e250], orders = [-1e12, -2, -1, -0.3, 0, 1e-9, 1, 1.99, 1e12];
        foreach (var law in from h in orders from a in scales from b in scales select new GeneralizedInverseGaussian(h, a, b))
        {
            double[] values = [Math.Log(law.Mean), Math.Log(law.MeanInverse), Math.Log(law.Mode), law.LogNormaliser];
            values.Should().OnlyContain(value => double.IsFinite(value), $"h, a and b are {law.Order}, {law.A} and {law.B}");
            (values[0] + values[1]).Should().BeGreaterThan(-1e-12);
        }
    }

    [Fact]
    public void Evaluation_allocates_nothing()
    {
        static double Evaluate(GeneralizedInverseGaussian law) =>
            law.Mean + law.MeanInverse + law.Mode + law.LogNormaliser + new Gamma(law.A, law.B).Entropy;

        Evaluate(new(300, 2, 3));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Evaluate(new(400, 2, 3));
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().Be(0);
    }
}
