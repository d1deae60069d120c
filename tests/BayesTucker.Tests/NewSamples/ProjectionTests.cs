using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Tests.NewSamples;

public class ProjectionTests
{
    private const double Noise = 0.1;

    private static readonly DenseTensor Truth = LowRank.Signal([60, 16, 18], 3, seed: 1),
        Unseen = Truth.Slices(0, Enumerable.Range(40, 20));
    private static readonly DenseTensor Seen = Truth.Slices(0, Enumerable.Range(0, 40)).Observed(Noise, 0, seed: 2);
    private static readonly TuckerModel Model = Tucker.Decompose(Seen);

    [Theory]
    [InlineData(0, CompletionMethod.Separable)]
    [InlineData(1, CompletionMethod.Exact)]
    [InlineData(2, CompletionMethod.Separable)]
    public void New_slices_of_any_mode_are_filled_with_honest_error_bars(int mode, CompletionMethod method)
    {
        var all = LowRank.Signal([24, 24, 24], 3, seed: 3);
        var seen = all.Slices(mode, Enumerable.Range(0, 16)).Observed(Noise, 0.2, seed: 4);
        var truth = all.Slices(mode, Enumerable.Range(16, 8));
        var slices = truth.Observed(Noise, 0.9, seed: 5);

        var model = Tucker.Complete(seen, new TuckerOptions { Method = method }).Project(slices, mode).Model;

        int[][] gaps = slices.Gaps();
        model.Fill(slices).RmsError(truth, gaps).Should().BeLessThan(0.4 * Noise);
        model.Predict(gaps).Coverage(truth.Observed(Noise, 0, seed: 6), gaps).Should().BeInRange(0.93, 0.97);
    }

    [Fact]
    public void Scores_and_their_deviations_are_those_of_a_ridge_regression_on_the_explicit_design()
    {
        var slice = Unseen.Slices(0, [0]).Observed(Noise, 0.5, seed: 7);
        var basis = Model.Core.MultiModeProduct([null, Model.Factors[1], Model.Factors[2]]);
        var design =
            Matrix<double>.Build.DenseOfRows(slice.Cells().Select(i => Enumerable.Range(0, 3).Select(r => basis[r, i[1], i[2]])));
        var prior = (Model.Factors[0].TransposeThisAndMultiply(Model.Factors[0]) / 40).Inverse();
        double precision = Math.Pow(Model.NoiseStd, -2);
        var covariance = (prior + (precision * design.TransposeThisAndMultiply(design))).Inverse();
        var expected = precision * covariance * design.Transpose()
            * Vector<double>.Build.DenseOfEnumerable(slice.Cells().Select(i => slice[i]));
        var std = covariance.Diagonal().PointwiseSqrt();

        var projection = Model.Project(slice, 0);

        (projection.Scores.Row(0) - expected).PointwiseDivide(std).InfinityNorm().Should().BeLessThan(0.1);
        (projection.ScoreStd.Row(0).PointwiseDivide(std) - 1).InfinityNorm().Should().BeLessThan(0.01);
    }

    [Fact]
    public void The_fitted_slices_get_their_fitted_scores() =>
        ((Model.Project(Seen, 0).Scores - Model.Factors[0]).FrobeniusNorm() / Model.Factors[0].FrobeniusNorm())
            .Should().BeLessThan(1e-3);

    [Fact]
    public void A_slice_s_scores_do_not_depend_on_its_company_or_its_form() =>
        Gen.Select(Gen.Int[0, 19], Gen.Double[0, 0.9], Gen.Int).Seeded().Sample(
            (row, missing, seed) =>
            {
                var slices = Unseen.Observed(Noise, missing, seed);
                var alone = SparseTensor.FromDense(DenseTensor.Wrap(slices.Slices(0, [row]).ToArray(), 16, 18));
                (Model.Project(slices, 0).Scores.Row(row) - Model.Project(alone, 0).Scores.Row(0)).L2Norm()
                    .Should().BeLessThan(1e-9);
            },
            iter: 20, threads: 1);

    [Fact]
    public void Novelty_finds_a_new_pattern_and_the_score_distance_a_large_amount()
    {
        var slices =
            Unseen.Map((i, x) => i[0] switch { 0 => x + (0.5 * Math.Sin(i[1] * i[2])), 1 => 20 * x, 2 => double.NaN, _ => x });

        var projection = Model.Project(slices.Observed(Noise, 0.3, seed: 8), 0);

        projection.Novelty[0].Should().BeApproximately(Math.Sqrt(1 + (0.125 / (Noise * Noise))), 0.5);
        projection.Novelty[2].Should().Be(double.NaN);
        projection.Novelty.Skip(3).Should().AllSatisfy(novelty => novelty.Should().BeApproximately(1, 0.2));
        projection.ScoreDistance[1].Should().BeGreaterThan(5);
        projection.ScoreDistance.Skip(3).RootMeanSquare().Should().BeApproximately(1, 0.3);
    }

    [Fact]
    public void A_robust_model_ignores_outliers_in_new_slices()
    {
        var random = new Random(9);
        var slices = Unseen.Observed(Noise, 0.3, seed: 9).Map((_, x) => random.NextDouble() < 0.05 ? x + 20 : x);
        double Error(TuckerModel model) => model.Project(slices, 0).Model.Reconstruct().RmsError(Unseen, Unseen.Cells());

        Error(Tucker.Decompose(Seen, new TuckerOptions { Noise = NoiseModel.Robust })).Should().BeLessThan(0.3 * Noise);
        Error(Model).Should().BeGreaterThan(2 * Noise);
    }

    [Fact]
    public void With_slice_noise_a_new_slice_gets_its_own_level()
    {
        var noise = Unseen.Map((_, _) => 0).Observed(Noise, 0, seed: 10);
        var model = Tucker.Decompose(Seen, new TuckerOptions { Noise = NoiseModel.Slice });

        var projection = model.Project(Unseen.Map((i, x) => x + (noise[i] * (i[0] == 0 ? 5 : 1))), 0);

        projection.Model.SliceNoiseStd(0)[0].Should().BeApproximately(5 * Noise, 0.6 * Noise);
        projection.Model.SliceNoiseStd(0)[1..].Median().Should().BeApproximately(Noise, 0.1 * Noise);
        projection.Novelty[0].Should().BeApproximately(5, 0.6);
    }

    [Theory]
    [InlineData(1e-150)]
    [InlineData(1e150)]
    public void The_unit_changes_nothing(double unit)
    {
        var projection = Tucker.Decompose(Seen.Map((_, x) => unit * x)).Project(Unseen.Map((_, x) => unit * x), 0);
        projection.Novelty.Should().Equal(Model.Project(Unseen, 0).Novelty, (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Fact]
    public void A_slice_of_zeros_has_scores_of_zero() =>
        Model.Project(Unseen.Map((_, _) => 0), 0).Scores.FrobeniusNorm().Should().Be(0);

    [Fact]
    public void Bad_slices_are_refused_by_name()
    {
        Model.Invoking(m => m.Project(Unseen, 1)).Should().Throw<ArgumentException>().WithMessage("*20×16×18*40×16×18*mode 1*");
        Model.Invoking(m => m.Project(Unseen, 3)).Should().Throw<ArgumentException>().WithMessage("*mode 3*");
        Model.Invoking(m => m.Project(Unseen.Map((_, _) => double.NaN), 0))
            .Should().Throw<ArgumentException>().WithMessage("No entry*");
        Model.Invoking(m => m.Project(Unseen.Map((i, x) => i is [1, 2, 3] ? double.PositiveInfinity : x), 0))
            .Should().Throw<ArgumentException>().WithMessage("*(1, 2, 3) is infinite*");
    }

    [Fact]
    public void Sugar_samples_left_out_are_filled_nearly_as_well_as_by_a_fit_that_includes_them()
    {
        var sugar = PublicData.Read("sugar/sugar.npy");
        var random = new Random(0);
        int[] order = [.. Enumerable.Range(0, 268).OrderBy(_ => random.Next())], left = order[..20];
        var truth = sugar.Slices(0, left);
        var slices = truth.Observed(0, 0.8, seed: 0);
        var together = sugar.Slices(0, order).Map((i, x) => i[0] < 20 ? slices[i] : x);

        double projected =
            Tucker.Decompose(sugar.Slices(0, order[20..])).Project(slices, 0).Model.Fill(slices).RmsError(truth, slices.Gaps());
        double included = Tucker.Complete(together).Reconstruct().RmsError(truth, slices.Gaps());

        TestContext.Current.SendDiagnosticMessage($"RMS error: {projected:G4} projected, {included:G4} included");
        projected.Should().BeLessThan(1.5 * included);
    }
}
