using BayesTucker.Tests.Fitting;

namespace BayesTucker.Tests.Search;

public class RankSearchTests
{
    [Fact]
    public void A_stable_component_of_noise_is_trimmed() =>
        Planted.Of([16, 14, 12], [3, 2, 4], noise: 0.1, missing: 0.5, seed: 1).Fit().Rank.Should().Equal(3, 2, 4);

    [Fact]
    public void Many_weak_components_are_found_when_few_entries_are_missing() =>
        Planted.Of([36, 36, 36], [16, 16, 16], noise: 1.5, missing: 0.1).Fit().Rank.Should().Equal(16, 16, 16);

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 0.15)]
    [InlineData(8, 0.1)]
    [InlineData(249, 0.08)]
    public void A_component_in_one_slice_of_a_large_tensor_is_found_though_the_start_samples_the_slices(int slice, double size)
    {
        var planted = Planted.Of([250, 130, 130], [3, 3, 3]);
        var data = planted.Data.Map((i, x) => x + (i[0] == slice ? size * Math.Sin(i[1]) * Math.Cos(2 * i[2]) : 0));
        Tucker.Decompose(data, Planted.OneThread).Rank.Should().Equal(4, 4, 4);
    }

    [Theory]
    [InlineData(1e2, 0)]
    [InlineData(1e4, 0)]
    [InlineData(1e2, 0.4)]
    [InlineData(1e4, 0.4)]
    public void Small_variations_on_a_large_mean_are_kept(double level, double missing)
    {
        var planted = Planted.Of([14, 15, 16], [3, 3, 3], noise: 0.05, missing);
        var model = Tucker.Complete(planted.Data.Map(x => x + level), Planted.OneThread);
        model.Reconstruct().Map(x => x - level).RelativeError(planted.Signal).Should().BeLessThan(0.03);
    }

    [Fact]
    public void A_noise_free_ramp_is_fitted_to_rounding()
    {
        var ramp = DenseTensor.Wrap([.. Enumerable.Range(0, 720).Select(i => (double)i)], 8, 9, 10);
        Tucker.Decompose(ramp, Planted.OneThread).Reconstruct().RelativeError(ramp).Should().BeLessThan(1e-8);
    }

    [Fact]
    public void A_spiky_residual_is_not_taken_for_noise()
    {
        // A narrow ridge, as scattered light leaves in a spectrum, lies on a strong signal of rank 2.
        var planted = Planted.Of([12, 60, 40], [2, 2, 2], noise: 0.002);
        var signal = planted.Signal.Map((i, x) => x + (i[1] is 7 or 8 && i[2] is >= 20 and < 26 ? 0.2 : 0));
        var random = new Random(3);
        var data = signal.Map((i, x) => random.NextDouble() < 0.6 ? double.NaN : x + planted.Noisy[i] - planted.Signal[i]);

        Tucker.Complete(data, Planted.OneThread).Reconstruct().RelativeError(signal).Should().BeLessThan(0.002);
    }

    [Fact]
    public void The_Laplace_prior_needs_about_as_many_sweeps_as_Student_t()
    {
        var planted = Planted.Of([30, 30, 30], [4, 4, 4], noise: 0.03);
        planted.Fit(new TuckerOptions { Prior = SparsityPrior.Laplace }).Iterations
            .Should().BeLessThan(planted.Fit().Iterations + 8);
    }
}
