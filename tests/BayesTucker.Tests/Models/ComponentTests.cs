using BayesTucker.Tests.Fitting;
using BayesTucker.Tests.Tensors;
using static BayesTucker.Tests.Tensors.Explicit;

namespace BayesTucker.Tests.Models;

public class ComponentTests
{
    public static TheoryData<string> Kinds => ["complete", "gaps", "exact", "smooth", "matrix", "order 4"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Components_come_by_falling_share_with_their_largest_entry_positive(string kind)
    {
        var model = PredictionTests.Model(kind);
        for (int n = 0; n < model.Rank.Count; n++)
        {
            double[] energy = [.. Enumerable.Range(0, model.Rank[n]).Select(r => Energy(Part(model, i => i[n] == r)))];
            model.ComponentShares(n).Should().BeInDescendingOrder()
                .And.Equal(energy, (share, part) => Math.Abs(share - (part / energy.Sum())) < 1e-12);
            Assert.All(model.Factors[n].EnumerateColumns(), column =>
                column[column.AbsoluteMaximumIndex()].Should().BePositive());
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Truncation_keeps_the_leading_components_and_counts_the_rest_as_noise(string kind)
    {
        var model = PredictionTests.Model(kind);
        int[] rank = [.. model.Rank.Select(r => Math.Max(r - 1, 1))];
        var cut = model.Truncate(rank);
        var kept = Part(model, i => IsWithin(i, rank));

        cut.Rank.Should().Equal(rank);
        cut.Reconstruct().Vec().ShouldBeNear(kept.Vec());
        cut.FactorCovariance(0, 1).ShouldBeNear(model.FactorCovariance(0, 1).SubMatrix(0, rank[0], 0, rank[0]));
        Math.Pow(cut.NoiseStd, 2)
            .Should().BeApproximately(Math.Pow(model.NoiseStd, 2) + (Lost(model, rank) / kept.Length), 1e-10);
        cut.ExplainedShare.Should().BeLessThan(model.ExplainedShare);
        model.Truncate([.. model.Rank]).ShouldMatch(model, 1e-14);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_rank_for_a_share_holds_it_and_no_mode_can_lose_another_component(string kind)
    {
        var model = PredictionTests.Model(kind);
        double total = Energy(model.Reconstruct());
        foreach (double share in new[] { 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999 })
        {
            int[] rank = model.RankForShare(share);
            Lost(model, rank).Should().BeLessThanOrEqualTo((1 - share) * total);
            foreach (int n in Enumerable.Range(0, rank.Length).Where(n => rank[n] > 1))
            {
                Lost(model, [.. rank.Select((r, k) => k == n ? r - 1 : r)]).Should().BeGreaterThan((1 - share) * total);
            }
        }

        model.RankForShare(0).Should().OnlyContain(r => r == 1);
        model.RankForShare(1).Should().Equal(model.Rank);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_orthonormal_form_is_the_HOSVD_of_the_mean(string kind)
    {
        var model = PredictionTests.Model(kind);
        var form = model.ToOrthonormal();
        form.Reconstruct().Vec().ShouldBeNear(model.Reconstruct().Vec(), 1e-10);
        for (int n = 0; n < model.Rank.Count; n++)
        {
            var unfolding = form.Core.Unfold(n);
            var singular = model.Reconstruct().Unfold(n).Svd(computeVectors: false).S;
            (form.Factors[n].Transpose() * form.Factors[n]).ShouldBeNear(Identity(form.Rank[n]), 1e-10);
            (unfolding * unfolding.Transpose()).ShouldBeNear(Diagonal([.. singular.Take(form.Rank[n]).Select(s => s * s)]), 1e-9);
        }
    }

    private static DenseTensor Part(TuckerModel model, Func<int[], bool> keeps) =>
        model.Core.Map((i, x) => keeps(i) ? x : 0).MultiModeProduct(model.Factors);

    private static bool IsWithin(int[] index, int[] rank) => index.Zip(rank).All(pair => pair.First < pair.Second);

    private static double Energy(DenseTensor tensor) => Math.Pow(tensor.Norm(), 2);

    private static double Lost(TuckerModel model, int[] rank) => Energy(Part(model, i => !IsWithin(i, rank)));
}
