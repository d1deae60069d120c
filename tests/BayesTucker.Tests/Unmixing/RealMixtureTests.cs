using MathNet.Numerics.Statistics;
using static BayesTucker.Tests.Unmixing.Mixtures;

namespace BayesTucker.Tests.Unmixing;

public class RealMixtureTests
{
    [Theory]
    [InlineData(0, 0)]
    [InlineData(30, 0)]
    [InlineData(15, 0.5)]
    public void Five_seeds_find_the_three_amino_acids_and_their_known_amounts(double noise, double missing)
    {
        DenseTensor landscapes = Read("amino/claus.mat", "X"), known = Read("amino/claus.mat", "y");
        for (int seed = 0; seed < 5; seed++)
        {
            var found = Tucker.Unmix(
                Disturb(landscapes, noise, missing, seed), new UnmixOptions { Fit = OneThread.Fit with { Seed = seed } });
            found.Count.Should().Be(3);
            known.Unfold(0).EnumerateColumns()
                .Select(acid => found.Factors[0].EnumerateColumns().Max(amounts => Correlation.Pearson(acid, amounts)))
                .Should().OnlyContain(correlation => correlation > 0.997);
        }
    }

    // Three acids, each in an acidic and a basic form whose amounts are proportional (Nørgaard and Ridder 1994).
    [Fact]
    public void Flow_injection_has_six_species_that_are_not_all_told_apart()
    {
        var found = Tucker.Unmix(Read("fia/fia.npy", null), OneThread);
        found.Count.Should().Be(6);
        found.Warnings.Should().ContainMatch("*cannot be told apart: their amounts*");
    }

    private static DenseTensor Read(string name, string variable) => PublicData.Read(name, new() { Variable = variable });
}
