using BayesTucker.Distributions;

namespace BayesTucker.Tests.Distributions;

public class GammaTests
{
    [Fact]
    public void Expectations_match_mpmath_from_tiny_shapes_to_huge_ones()
    {
        foreach (double[] row in ReferenceTables.Gamma)
        {
            var law = new Gamma(row[0], 2.5);
            double[] found =
            [
                law.MeanLog, law.LogNormaliser, law.Entropy,
                new Gamma(1e-9, 1e-9).ExpectedLogDensity(law), new Gamma(40, 3).ExpectedLogDensity(law),
                -law.ExpectedLogDensity(law),
            ];
            double[] expected = [.. row[1..], row[3]];
            for (int k = 0; k < found.Length; k++)
            {
                found[k].Should().BeApproximately(
                    expected[k], 1e-12 * Math.Max(1, Math.Abs(expected[k])), $"column {k}, shape {row[0]}");
            }
        }
    }

    [Fact]
    public void The_mean_is_the_shape_over_the_rate() => (new Gamma(5, 2).Mean, new Gamma(0.5, 2).Mean).Should().Be((2.5, 0.25));
}
