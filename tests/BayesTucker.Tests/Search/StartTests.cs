using BayesTucker.Blocks;
using BayesTucker.Datasets;
using BayesTucker.Fitting;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Search;
using BayesTucker.Tests.Fitting;
using static BayesTucker.Tests.Fitting.Planted;

namespace BayesTucker.Tests.Search;

public class StartTests
{
    private static readonly Planted Sample = Of([16, 14, 12], [3, 2, 4], noise: 0.1, missing: 0.4);

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e6)]
    public void A_weighted_fit_resumes_at_its_own_noise_level(double unit) =>
        ShouldResume(Sample.Data, new() { Weights = Sample.Data.Map((i, _) => unit * (1 + (i[0] % 3))) });

    [Fact]
    public void A_fit_resumes_with_the_noise_levels_of_its_slices() =>
        ShouldResume(
            Sample.Data.Map((i, x) => Sample.Signal[i] + ((x - Sample.Signal[i]) * (i[0] % 4 == 0 ? 8 : 1))),
            new() { Noise = NoiseModel.Slice });

    [Theory]
    [InlineData(3)]
    [InlineData(1e4)]
    public void A_robust_fit_resumes_without_its_outliers(double size) =>
        ShouldResume(Sample.Data.Map((i, x) => (i[0] + (3 * i[1]) + (7 * i[2])) % 31 == 0 ? x + size : x),
            new() { Noise = NoiseModel.Robust });

    [Theory]
    [InlineData(1e-9)]
    [InlineData(0.2)]
    [InlineData(9)]
    [InlineData(11)]
    public void A_warm_start_gives_the_same_answer_in_any_unit_of_the_data(double unit)
    {
        var options = OneThread with { WarmStart = Sample.Fit(), MaxIterations = 2 };
        Tucker.Complete(Sample.Data.Map(x => unit * x), options).Reconstruct().Map(x => x / unit)
            .RelativeError(Sample.Fit(options).Reconstruct()).Should().BeLessThan(1e-9);
    }

    [Fact]
    public void A_warm_start_survives_a_new_slice_that_dwarfs_the_others()
    {
        var old = Tucker.Complete(Sample.Data.Map((i, x) => i[0] == 0 ? double.NaN : x), OneThread);
        var data = Sample.Data.Map((i, x) => x + (i[0] == 0 ? 300 * Sample.Signal[i] : 0));
        Tucker.Complete(data, OneThread with { WarmStart = old, MaxIterations = 2 }).Rank.Should().Equal(3, 2, 4);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(50)]
    public void A_full_rank_start_gives_the_same_answer_in_any_unit(double unit)
    {
        Fit(unit).RelativeError(Fit(1)).Should().BeLessThan(1e-9);

        static DenseTensor Fit(double unit)
        {
            using var workspace = new Workspace(1);
            var settings = (OneThread with { MaxIterations = 2 }).Resolve(Sample.Shape);
            var start = new FullRankStart(Sample.Noisy.Map(x => unit * x).View, 0, settings.Modes, workspace).StartingPoint();
            settings = settings with
            {
                StartingPoint = start with { NoisePrecision = Math.Pow(start.Scale / (0.1 * unit), 2), HeldSweeps = 2 },
            };
            var entries = SparseTensor.FromDense(Sample.Data.Map(x => unit * x));
            var data = new EntryObservations(entries, isWeighted: false, Team.Alone, workspace);
            var limits = new RankLimits(settings, Sample.Shape, data.Count, hasGaps: true);
            var fitted = RankSearch.Fit(new Problem(data, null, settings, workspace), limits, null, default);
            return new TuckerModel(fitted, OneThread).Reconstruct().Map(x => x / unit);
        }
    }

    [Fact]
    public void A_rejected_trial_leaves_no_weights_behind()
    {
        // The first fit tries a wider model and rejects it. The second has too few sweeps left to try one.
        var random = new Random(2);
        var data = Of([16, 14, 12], [2, 2, 2]).Data.Map(x => x + (random.NextDouble() < 0.05 ? random.Next(2) - 0.5 : 0));
        var options = OneThread with { Noise = NoiseModel.Slice };
        TuckerModel tried = Tucker.Complete(data, options), untried = Tucker.Complete(data, options with { MaxIterations = 36 });

        tried.Iterations.Should().BeGreaterThan(untried.Iterations);
        tried.ShouldMatch(untried, 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Rounding_does_not_decide_the_start(int seed)
    {
        // Processes add their sums in another order. With short modes, a start takes directions that are weaker than noise.
        var data = Of([13, 4, 12, 8], [2, 2, 2, 2], noise: 0.01, missing: 0.05, seed).Data.Map((i, x) => 1 + (x * i[2]));
        var options = OneThread with { MaxIterations = 1 };
        Tucker.Complete(data.Map(x => 3 * x), options).Reconstruct().Map(x => x / 3)
            .RelativeError(Tucker.Complete(data, options).Reconstruct()).Should().BeLessThan(1e-10);
    }

    private static void ShouldResume(DenseTensor data, TuckerOptions options)
    {
        var cold = Tucker.Complete(data, options with { Threads = 1 });
        var warm = Tucker.Complete(data, options with { Threads = 1, WarmStart = cold, MaxIterations = 1 });
        warm.NoiseStd.Should().BeApproximately(cold.NoiseStd, 0.03 * cold.NoiseStd);
        warm.Reconstruct().RelativeError(cold.Reconstruct()).Should().BeLessThan(3e-3);
        (warm.PredictStd(Uncertainty.Signal).Norm() / cold.PredictStd(Uncertainty.Signal).Norm())
            .Should().BeApproximately(1, 0.05);
    }
}
