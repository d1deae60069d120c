using BayesTucker.Unmixing;
using MathNet.Numerics.LinearAlgebra;
using static BayesTucker.Tests.Unmixing.Mixtures;

namespace BayesTucker.Tests.Unmixing;

/// <summary>Which optimum an unmixing finds, which components it counts, and what it says of them.</summary>
public class OptimumTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Every_seed_finds_the_largest_of_many_orthogonal_components(int count)
    {
        // Each orthogonal component is a local optimum, and the best model holds the largest ones.
        double[] sizes = [10, 9, 8.5, 8.4, 8.3, 8.2];
        Matrix<double>[] factors = [.. Enumerable.Range(1, 3).Select(seed => Matrix<double>.Build.Random(12, 6, seed).QR().Q)];
        factors[0] *= Matrix<double>.Build.DenseOfDiagonalArray(sizes);
        var data = new Mixtures(factors).Measure(0.01);
        for (int seed = 0; seed < 8; seed++)
        {
            var options = new UnmixOptions { Components = count, AllowNegative = true, Fit = OneThread.Fit with { Seed = seed } };
            Tucker.Unmix(data, options).ExplainedShare
                .Should().BeApproximately(sizes[..count].Sum(x => x * x) / sizes.Sum(x => x * x), 0.002);
        }
    }

    [Theory]
    [InlineData(1, 8)]
    [InlineData(2, 17)]
    [InlineData(3, 30)]
    public void The_more_optima_the_starts_meet_the_more_starts_there_are(int optima, int enough)
    {
        // These solve w(n − 1)/(n − w − 2) < w + ½.
        List<double> Losses(int starts) => [.. Enumerable.Range(0, starts).Select(k => 5.0 + (k % optima) + (1e-4 * k))];
        MultiStart.MayHideMore(Losses(enough - 1), gain: 1, noiseGain: 0.1).Should().BeTrue();
        MultiStart.MayHideMore(Losses(enough), gain: 1, noiseGain: 0.1).Should().BeFalse();
        MultiStart.MayHideMore(Losses(3), gain: 1, noiseGain: 2).Should().BeFalse();
    }

    [Fact]
    public void The_evidence_of_the_chosen_count_has_the_figures_of_the_result()
    {
        var found = Tucker.Unmix(Of(3, [8, 30, 20], 0).Measure(0.3), OneThread);
        var chosen = found.Evidence[found.Count - 1];
        (chosen.ExplainedShare, chosen.SplitHalf).Should().Be((found.ExplainedShare, found.SplitHalf.Min()));
        found.Evidence.Take(found.Count).Select(one => one.ExplainedShare).Should().BeInAscendingOrder();
        found.ExplainedShare.Should().BeApproximately(1 / 1.09, 0.01);
    }

    [Fact]
    public void A_failed_split_half_of_few_samples_is_reported_if_the_count_was_not_given()
    {
        var planted = Of(3, [5, 30, 20], 0);
        var data =
            planted.With(0, planted.Factors[0].MapIndexed((i, r, amount) => r != 2 ? amount : i == 3 ? 4 : 0)).Measure(0.02);
        Tucker.Unmix(data, OneThread).Warnings.Should().ContainMatch("The odd and the even*too few to confirm 3 components*");
        Tucker.Unmix(data, OneThread with { Components = 3 }).Warnings.Should().NotContainMatch("The odd and the even*");
    }

    [Theory]
    [InlineData(true, 3)]
    [InlineData(false, 2)]
    public void A_trace_counts_only_if_both_halves_of_the_samples_show_it(bool isInAll, int count)
    {
        var planted = Of(3, [8, 30, 20], 0);
        var amounts =
            planted.Factors[0].MapIndexed((i, r, amount) => r != 2 ? amount : isInAll ? 0.03 * amount : i == 3 ? 0.15 : 0);

        var found = Tucker.Unmix(planted.With(0, amounts).Measure(0.003), OneThread);

        found.Count.Should().Be(count);
        found.WarningDetails.Any(warning => warning.Code == "uncounted-component").Should().Be(!isInAll);
    }

    [Fact]
    public void The_edges_of_hidden_scatter_are_no_fourth_amino_acid()
    {
        var landscapes = PublicData.Read("amino/claus.mat", new()
        {
            Variable = "X",
            LabelFiles = new Dictionary<string, string> { ["1"] = "EmAx", ["2"] = "ExAx" },
            Scatter = 5,
        });
        Tucker.Unmix(landscapes, OneThread).Count.Should().Be(3);
    }
}
