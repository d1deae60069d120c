using BayesTucker.Kernels;
using BayesTucker.Tests.Fitting;
using BayesTucker.Tests.Inference;
using BayesTucker.Tests.Tensors;
using static BayesTucker.Tests.Tensors.Explicit;

namespace BayesTucker.Tests.Models;

public class PredictionTests
{
    private static readonly Planted Sample = Planted.Of([9, 8, 7], [3, 2, 3], 0.2, 0.3);

    public static TheoryData<string> Kinds =>
        ["complete", "gaps", "exact", "smooth", "uncompressed", "truncated", "exact truncated", "matrix", "order 4"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Means_and_variances_match_explicit_Kronecker_products(string kind)
    {
        var model = Model(kind);
        using var workspace = new Workspace(1);
        var core = model.Core.Vec();
        var covariance = UpdateTests.Dense(model.Fitted.CoreCovariance, workspace) * Math.Pow(model.Fitted.Scale, 2);
        var means = Kronecker(model.Factors) * core;
        int[][] cells = Cells.Of(model.Shape);
        var variances = means.MapIndexed((e, mean) =>
            Kronecker(model.Factors.Select((u, n) =>
                u.Row(cells[e][n]).OuterProduct(u.Row(cells[e][n])) + model.FactorCovariance(n, cells[e][n])))
                .PointwiseMultiply(core.OuterProduct(core) + covariance).Enumerate().Sum() - (mean * mean));

        model.Reconstruct().Vec().ShouldBeNear(means);
        model.PredictStd(Uncertainty.Signal).Vec().ShouldBeNear(variances.PointwiseSqrt(), 1e-9);
        model.PredictStd().Vec().ShouldBeNear((variances + Math.Pow(model.NoiseStd, 2)).PointwiseSqrt(), 1e-9);
        model.CoreStd().Vec().ShouldBeNear(covariance.Diagonal().PointwiseSqrt());
        for (int n = 0; n < model.Shape.Count; n++)
        {
            var std = model.FactorStd(n);
            std.ShouldBeNear(std.MapIndexed((i, r, _) => Math.Sqrt(model.FactorCovariance(n, i)[r, r])));
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    [InlineData("uneven noise")]
    public void A_list_in_any_order_and_with_repeats_gets_the_dense_predictions(string kind)
    {
        var model = Model(kind);
        int[][] cells = new Random(1).GetItems(Cells.Of(model.Shape), 300);
        foreach (var uncertainty in Enum.GetValues<Uncertainty>())
        {
            DenseTensor means = model.Reconstruct(), stds = model.PredictStd(uncertainty);
            model.Predict(cells, uncertainty).Zip(cells, (p, i) => Math.Abs(p.Mean - means[i]) + Math.Abs(p.Std - stds[i])).Max()
                .Should().BeLessThan(1e-11);
        }

        model.Predict(cells[0]).Variance.Should().BeApproximately(Math.Pow(model.PredictStd()[cells[0]], 2), 1e-12);
        model.Predict(Array.Empty<int[]>()).Should().BeEmpty();
    }

    [Fact]
    public void Filling_keeps_the_observed_entries_and_predicts_the_rest()
    {
        var model = Sample.Fit();
        var means = model.Reconstruct();
        double[] expected = Sample.Data.Map((i, x) => double.IsNaN(x) ? means[i] : x).ToArray();
        model.Fill(Sample.Data).ToArray().Should().Equal(expected);
        model.Fill(SparseTensor.FromDense(Sample.Data)).ToArray().Should().Equal(expected);
    }

    [Fact]
    public void Outliers_are_the_residuals_past_the_threshold_with_the_furthest_first()
    {
        var model = Sample.Fit();
        var means = model.Reconstruct();
        double Score(int[] i) => (Sample.Data[i] - means[i]) / model.NoiseStd;
        var expected = Cells.Of(model.Shape).Where(i => Math.Abs(Score(i)) > 1.5).OrderByDescending(i => Math.Abs(Score(i)));

        model.FindOutliers(Sample.Data, 1.5).Should().NotBeEmpty().And.Equal(expected, (found, i) =>
            found.Index.SequenceEqual(i) && found.Value == Sample.Data[i] && Math.Abs(found.Fitted - means[i])
                + Math.Abs(found.Score - Score(i)) < 1e-10);
        model.SliceNoiseStd(1).Should().Equal(Enumerable.Repeat(model.NoiseStd, 8));
    }

    [Fact]
    public void The_summary_figures_follow_from_the_reconstruction()
    {
        var data = Sample.Data.Map(x => 40 * (x + 2));
        var model = Tucker.Complete(data, Planted.OneThread);
        var means = model.Reconstruct();
        int[][] seen = [.. Cells.Of(model.Shape).Where(i => !double.IsNaN(data[i]))];
        double variance = MathNet.Numerics.Statistics.Statistics.PopulationVariance(means.ToArray());

        model.ObservedCount.Should().Be(seen.Length);
        model.ExplainedShare.Should()
            .BeApproximately(1 - (seen.Sum(i => Math.Pow(data[i] - means[i], 2)) / seen.Sum(i => data[i] * data[i])), 1e-10);
        model.SnrDecibels.Should().BeApproximately(10 * Math.Log10(variance / Math.Pow(model.NoiseStd, 2)), 1e-8);
        model.ToString().Should().Match(
            $"9*8*7 model: rank ({string.Join(", ", model.Rank)}), noise *% explained, converged in {model.Iterations} sweeps");
    }

    [Fact]
    public void A_model_may_be_shared_between_threads()
    {
        var model = Model("exact");
        double[] Use() => [.. model.PredictStd().ToArray(), model.Truncate(2, 1, 2).Predict(1, 2, 3).Std];
        Assert.All(ParallelEnumerable.Range(0, 8).Select(_ => Use()).ToArray(), found => found.Should().Equal(Use()));
    }

    [Fact]
    public void A_bad_argument_is_named()
    {
        var model = Sample.Fit();
        var other = new Random(1).Tensor(9, 7, 8);
        Refused(() => model.Predict(1, 8, 3), "*(1, 8, 3)*");
        Refused(() => model.Predict(1, 2), "*(1, 2)*");
        Refused(() => model.Fill(other), "*9*7*8*");
        Refused(() => model.Fill(SparseTensor.FromEntries([9000, 7000, 8000], [])), "*data*9*8*7*");
        Refused(() => model.FindOutliers(other), "*9*7*8*");
        Refused(() => model.FindOutliers(Sample.Data, double.NaN), "*threshold*");
        Refused(() => model.PredictStd((Uncertainty)7), "*uncertainty*");
        Refused(() => model.FactorStd(3), "*mode 3*");
        Refused(() => model.FactorCovariance(0, 9), "*row*9*");
        Refused(() => model.ComponentShares(-1), "*mode -1*");
        Refused(() => model.RankForShare(1.5), "*between 0 and 1*");
        Refused(() => model.Truncate(1, 9, 1), "*(1, 9, 1)*");
    }

    internal static TuckerModel Model(string kind) => kind switch
    {
        "complete" => Tucker.Decompose(Sample.Noisy.Map(x => 5 * x), Planted.OneThread),
        "exact" => Sample.Fit(new() { Method = CompletionMethod.Exact }),
        "smooth" => Planted.Of([20, 5, 4], [2, 2, 2], 0.2, 0.3, smoothMode: 0).Fit(new() { Smoothing = Smoothing.Auto }),
        "uncompressed" => Sample.Fit(new() { UncompressedModes = [2] }),
        "uneven noise" => Sample.Fit(new() { Noise = NoiseModel.Slice | NoiseModel.Robust }),
        "truncated" => Sample.Fit().Truncate(2, 1, 2),
        "exact truncated" => Model("exact").Truncate(2, 1, 2),
        "matrix" => Planted.Of([20, 15], [3, 3], 0.1, 0.2).Fit(),
        "order 4" => Planted.Of([5, 4, 6, 3], [2, 2, 3, 1], 0.1, 0.2).Fit(),
        _ => Sample.Fit(),
    };
}
