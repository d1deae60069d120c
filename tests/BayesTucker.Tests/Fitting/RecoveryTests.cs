using BayesTucker.Tests.Tensors;

namespace BayesTucker.Tests.Fitting;

public class RecoveryTests
{
    public static MatrixTheoryData<SparsityPrior, double> Models => new(Enum.GetValues<SparsityPrior>(), [0, 0.6]);

    [Theory]
    [MemberData(nameof(Models))]
    public void The_rank_and_the_noise_are_found_and_95_percent_intervals_cover_95_percent(SparsityPrior prior, double missing)
    {
        var planted = Planted.Of([30, 26, 22], [3, 4, 5], 0.2, missing);
        var model = planted.Fit(new() { Prior = prior });
        double Covered(DenseTensor truth, Uncertainty uncertainty) =>
            (truth.Vec() - model.Reconstruct().Vec()).PointwiseDivide(model.PredictStd(uncertainty).Vec())
                .Average(z => Math.Abs(z) < 1.96 ? 1 : 0);

        model.Rank.Should().Equal(3, 4, 5);
        (model.Converged, model.HasStructure, model.RankLimitReached).Should().Be((true, true, false));
        model.NoiseStd.Should().BeApproximately(0.2, 0.006);
        Covered(planted.Noisy, Uncertainty.Observation).Should().BeInRange(0.94, 0.965);
        Covered(planted.Signal, Uncertainty.Signal).Should().BeInRange(0.92, 0.98);
    }

    [Theory]
    [InlineData(SparsityPrior.StudentT)]
    [InlineData(SparsityPrior.Laplace)]
    public void The_separable_and_exact_methods_agree_closely_at_random_missingness(SparsityPrior prior)
    {
        var planted = Planted.Of([20, 18, 16], [3, 2, 4], 0.2, 0.6);
        var separable = planted.Fit(new() { Prior = prior });
        var exact = planted.Fit(new() { Prior = prior, Method = CompletionMethod.Exact });

        exact.History[^1].Stage.Should().Be(FitStage.Exact);
        exact.Rank.Should().Equal(separable.Rank);
        exact.Reconstruct().RelativeError(separable.Reconstruct()).Should().BeLessThan(0.1 * planted.Error(exact));
        exact.NoiseStd.Should().BeApproximately(separable.NoiseStd, 0.01 * exact.NoiseStd);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Zeros_and_pure_noise_have_no_structure(SparsityPrior prior, double missing)
    {
        var random = new Random(6);
        foreach (double level in new[] { 0, 2.5 })
        {
            var data = random.Tensor(20, 18, 16).Map(x => random.NextDouble() < missing ? double.NaN : level * x);
            var model = Tucker.Complete(data, Planted.OneThread with { Prior = prior });

            (model.HasStructure, model.ExplainedShare, model.SnrDecibels).Should().Be((false, 0, double.NegativeInfinity));
            model.Reconstruct().Norm().Should().Be(0);
            model.NoiseStd.Should().BeApproximately(level, 0.05 * level);
            model.ToString().Should().Contain("no structure found");
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Constant_and_noise_free_data_are_fitted_exactly(SparsityPrior prior, double missing)
    {
        var planted = Planted.Of([16, 14, 12], [2, 3, 2], 0, missing);
        var options = Planted.OneThread with { Prior = prior };
        TuckerModel model = planted.Fit(options), constant = Tucker.Complete(planted.Data.Map(x => (0 * x) + 7), options);

        model.Rank.Should().Equal(2, 3, 2);
        planted.Error(model).Should().BeLessThan(1e-5);
        constant.Rank.Should().Equal(1, 1, 1);
        constant.Reconstruct().RelativeError(planted.Signal.Map(_ => 7)).Should().BeLessThan(1e-5);
        (model.Converged, constant.Converged).Should().Be((true, true));
    }
}
