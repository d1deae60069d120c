using BayesTucker.Tests.Tensors;
using MathNet.Numerics.Distributions;
using static BayesTucker.Tests.Fitting.Planted;

namespace BayesTucker.Tests.Fitting;

// Each option is tried on complete data and on data with gaps, which take different paths.
public class OptionTests
{
    public static TheoryData<double> Missing => [0, 0.5];

    [Theory]
    [MemberData(nameof(Missing))]
    public void A_fixed_rank_is_kept_however_few_the_sweeps_and_whatever_the_warm_start(double missing)
    {
        var planted = Sample(missing);
        foreach (var warm in new[] { null, planted.Fit() })
        {
            foreach (int sweeps in new[] { 1, 2, 3, 17, 70 })
            {
                var model = planted.Fit(new() { Rank = [14, 1, 7], MaxIterations = sweeps, WarmStart = warm });
                model.Rank.Should().Equal(14, 1, 7);
                model.Iterations.Should().BeInRange(1, sweeps);
                model.RankLimitReached.Should().BeFalse();
            }
        }

        planted.Fit(new() { Rank = [0, 5, 0] }).Rank.Should().Equal(3, 5, 4);
    }

    [Theory]
    [MemberData(nameof(Missing))]
    public void A_maximum_rank_is_never_passed_and_the_model_says_when_it_binds(double missing)
    {
        var planted = Sample(missing);
        foreach (var warm in new[] { null, planted.Fit() })
        {
            Assert.All([1, 2, 500], sweeps =>
                planted.Fit(new() { MaxRank = [2], MaxIterations = sweeps, WarmStart = warm })
                    .History.Max(step => step.Rank.Max()).Should().Be(2));
            planted.Fit(new() { MaxRank = [9, 9, 2], WarmStart = warm }).RankLimitReached.Should().BeTrue();

            var roomy = planted.Fit(new() { MaxRank = [1000], WarmStart = warm });
            roomy.Rank.Should().Equal(3, 2, 4);
            roomy.RankLimitReached.Should().BeFalse();
        }
    }

    [Theory]
    [MemberData(nameof(Missing))]
    public void A_warm_start_begins_at_its_model_and_its_rank_can_rise_and_fall(double missing)
    {
        var planted = Sample(missing);
        var cold = planted.Fit();
        planted.Fit(new() { WarmStart = cold, MaxIterations = 2 }).ShouldMatch(cold, 3e-3);
        var inOtherUnit = Tucker.Complete(planted.Data.Map(x => 1e9 * x), OneThread);
        Assert.All([cold, cold.Truncate(1, 1, 1), planted.Fit(new() { Rank = [6] }), inOtherUnit], warm =>
            planted.Fit(new() { WarmStart = warm }).ShouldMatch(cold, 3e-3));
    }

    [Theory]
    [MemberData(nameof(Missing))]
    public void A_random_start_follows_the_seed_and_arrives_at_the_same_model(double missing)
    {
        var planted = Sample(missing);
        // At full width, every random start would span the same space.
        TuckerModel From(int seed) => planted.Fit(new() { Start = FactorStart.Random, Seed = seed, MaxRank = [8] });
        From(1).ShouldMatch(From(1));
        From(1).History[0].LowerBound.Should().NotBeApproximately(From(2).History[0].LowerBound, 1e-3);
        From(2).ShouldMatch(planted.Fit(), 3e-3);
    }

    [Theory]
    [MemberData(nameof(Missing))]
    public void The_GIG_mode_gives_nearly_the_model_of_its_mean(double missing)
    {
        var planted = Sample(missing);
        var mean = planted.Fit(new() { Prior = SparsityPrior.Laplace });
        var mode = planted.Fit(mean.Options with { LaplaceEstimate = LaplaceEstimate.Mode });
        mode.LowerBound.Should().NotBe(mean.LowerBound);
        mode.ShouldMatch(mean, 1e-2);
    }

    [Theory]
    [MemberData(nameof(Missing))]
    public void A_strong_noise_hyperprior_sets_the_noise_level(double missing)
    {
        var planted = Sample(missing);
        double scale = Math.Sqrt(planted.Data.ToArray().Where(double.IsFinite).Average(x => x * x));
        planted.Fit(new() { NoiseHyperprior = new(1e9, 0.09e9) }).NoiseStd.Should().BeApproximately(0.3 * scale, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Missing))]
    public void The_tolerance_and_the_cap_decide_when_the_fit_stops(double missing)
    {
        var planted = Sample(missing);
        TuckerModel tight = planted.Fit(new() { Tolerance = 1e-9 }), capped = planted.Fit(new() { MaxIterations = 2 });
        tight.Converged.Should().BeTrue();
        (tight.LowerBound - tight.History[^2].LowerBound).Should().BeLessThan(1e-9 * tight.ObservedCount);
        planted.Fit(new() { Tolerance = 1e-2 }).Iterations.Should().BeLessThan(tight.Iterations);
        (capped.Converged, capped.Iterations).Should().Be((false, 2));
        capped.ToString().Should().Contain("not converged after 2 sweeps");
    }

    [Theory]
    [MemberData(nameof(Missing))]
    public void Weights_are_precisions_and_may_be_dense_or_listed(double missing)
    {
        var (planted, random) = (Sample(missing), new Random(2));
        var weights = planted.Signal.Map(_ => random.Next(3) == 0 ? 0.01 : 1);
        planted = planted with
        {
            Data = planted.Data.Map((i, x) =>
            (0 * x) + Normal.Sample(random, planted.Signal[i], 0.1 / Math.Sqrt(weights[i])))
        };
        var model = planted.Fit(new() { Weights = weights });

        model.NoiseStd.Should().BeApproximately(0.1, 0.005);
        planted.Error(model).Should().BeLessThan(planted.Error(planted.Fit()) / 3);
        planted.Fit(new() { SparseWeights = SparseTensor.FromDense(weights.Map(w => w == 1 ? double.NaN : w)) })
            .ShouldMatch(model);
        planted.Fit(new() { Weights = weights.Map(w => 4 * w) }).NoiseStd.Should().BeApproximately(2 * model.NoiseStd, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Missing))]
    public void A_fixed_factor_comes_back_as_given_whatever_its_scale(double missing)
    {
        var planted = Sample(missing);
        foreach (double scale in new[] { 1, -1e-6, 1e6 })
        {
            var given = planted.Factors[0] * new Random(3).Matrix(3, 3) * scale;
            var model = planted.Fit(new() { FixedFactors = [given, null, null] });
            model.Factors[0].ShouldBeNear(given, 0);
            model.FactorStd(0).FrobeniusNorm().Should().Be(0);
            model.Rank.Should().Equal(3, 2, 4);
            planted.Error(model).Should().BeLessThan(planted.Error(planted.Fit()));
            planted.Fit(new() { FixedFactors = [given, null, null], WarmStart = model }).ShouldMatch(model, 1e-3);
        }
    }

    [Theory]
    [MemberData(nameof(Missing))]
    public void An_uncompressed_mode_has_the_identity_as_its_factor(double missing)
    {
        var planted = Sample(missing);
        var model = planted.Fit(new() { UncompressedModes = [1] });
        model.Rank.Should().Equal(3, 14, 4);
        model.Factors[1].ShouldBeNear(Explicit.Identity(14), 0);
        planted.Error(model).Should().BeLessThan(0.06);
    }

    [Theory]
    [MemberData(nameof(Missing))]
    public void A_memory_limit_lowers_the_rank_and_the_model_says_so(double missing)
    {
        var model = Of([20, 20, 20], [12, 12, 12], 0.01, missing).Fit(new() { MemoryLimit = missing > 0 ? 450_000 : 100_000 });
        model.Rank.Min().Should().BeLessThan(12);
        model.RankLimitReached.Should().BeTrue();
    }

    [Theory]
    [MemberData(nameof(Missing))]
    public void Progress_is_told_of_every_sweep_and_cancellation_stops_the_next(double missing)
    {
        List<FitProgress> told = [];
        var model = Tucker.Complete(Sample(missing).Data, OneThread, new Listener(told.Add));
        told.Select(step => step.Iteration).Should().Equal(Enumerable.Range(1, model.Iterations));
        model.History.Should().BeSubsetOf(told);
        model.History[^1].Rank.Should().Equal(model.Rank);
        model.History[^1].NoiseStd.Should().BeApproximately(model.NoiseStd, 1e-12);

        using var source = new CancellationTokenSource();
        int sweeps = 0;
        var cancel = new Listener(step =>
        {
            sweeps = step.Iteration;
            source.Cancel();
        });
        Assert.Throws<OperationCanceledException>(() => Tucker.Complete(Sample(missing).Data, OneThread, cancel, source.Token));
        Assert.Throws<OperationCanceledException>(() => Tucker.Complete(Sample(missing).Data, OneThread, cancel, source.Token));
        sweeps.Should().Be(1);
    }

    [Theory]
    [MemberData(nameof(Missing))]
    public void The_number_of_threads_changes_no_bit(double missing)
    {
        var data = Of([70, 50, 40], [5, 4, 3], 0.1, missing).Data;
        var plain = OneThread with { MaxIterations = 10 };
        foreach (var options in new[] { plain,
            plain with { Noise = NoiseModel.Slice | NoiseModel.Robust, Smoothing = Smoothing.Auto } })
        {
            Tucker.Complete(data, options with { Threads = 3 }).ShouldMatch(Tucker.Complete(data, options));
        }
    }

    [Theory]
    [InlineData("Math.NET")]
    [InlineData("system")]
    public void Every_back_end_gives_the_same_model(string name)
    {
        _ = Kernels.Backends.Create(name);
        var backend = name == "system" ? ComputeBackend.Native() : ComputeBackend.MathNet;
        foreach (var planted in new[] { Sample(0), Sample(0.5) })
        {
            var options = new TuckerOptions { Method = CompletionMethod.Exact };
            planted.Fit(options with { Backend = backend }).ShouldMatch(planted.Fit(options), 1e-6);
        }
    }

    [Fact]
    public void Lists_are_copied_when_set_and_a_model_keeps_no_large_option()
    {
        int[] rank = [2];
        var planted = Sample(0);
        var options = OneThread with { Rank = rank, Weights = planted.Data.Map(_ => 1), WarmStart = planted.Fit() };
        rank[0] = 3;
        options.Rank.Should().Equal(2);
        planted.Fit(options).Options.Should().Be(options with { Weights = null, WarmStart = null });
    }

    private static Planted Sample(double missing) => Of([16, 14, 12], [3, 2, 4], 0.1, missing, seed: 2);

    private sealed class Listener(Action<FitProgress> listen) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => listen(value);
    }
}
