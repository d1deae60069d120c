using BayesTucker.Tests.NewSamples;

namespace BayesTucker.Tests.Fitting;

public class PreparationTests
{
    private static readonly TuckerOptions OneThread = new() { Threads = 1 };
    private static readonly DenseTensor Signal = LowRank.Signal([16, 17, 18], 2, seed: 1);
    private static readonly DenseTensor Noisy = Signal.Observed(0.1, 0, seed: 2), Gappy = Noisy.Observed(0, 0.4, seed: 3);

    [Fact]
    public void Centring_makes_the_fill_follow_a_shift()
    {
        var options = OneThread with { Center = true };
        Tucker.Complete(Gappy.Map((_, x) => x + 1000), options).Reconstruct().Map((_, x) => x - 1000)
            .RelativeError(Tucker.Complete(Gappy, options).Reconstruct()).Should().BeLessThan(1e-6);
    }

    [Fact]
    public void Standardising_makes_means_and_error_bars_follow_each_slice_s_unit()
    {
        var options = OneThread with { Standardize = 2 };
        TuckerModel same = Tucker.Complete(Gappy, options),
            mixed = Tucker.Complete(Gappy.Map((i, x) => x * Math.Pow(3, i[2])), options);

        mixed.Reconstruct().Map((i, x) => x / Math.Pow(3, i[2])).RelativeError(same.Reconstruct()).Should().BeLessThan(1e-6);
        mixed.PredictStd().Map((i, x) => x / Math.Pow(3, i[2])).RelativeError(same.PredictStd()).Should().BeLessThan(1e-6);
    }

    [Theory]
    [InlineData(ValueTransform.Sqrt)]
    [InlineData(ValueTransform.Log)]
    public void A_transform_is_undone_in_fills_intervals_and_draws(ValueTransform transform)
    {
        double Raw(int[] _, double x) => transform == ValueTransform.Log ? Math.Exp(x / 2) : Math.Pow(x + 12, 2);
        var (data, truth) = (Gappy.Map(Raw), Noisy.Map(Raw));

        var model = Tucker.Complete(data, OneThread with { Transform = transform });

        model.Reconstruct().RelativeError(Signal.Map(Raw)).Should().BeLessThan(0.04);
        model.Predict(data.Gaps()).Coverage(truth, data.Gaps()).Should().BeInRange(0.93, 0.97);
        DrawTests.ShouldMatch(model.Draw([data.Gaps()[0]], 4000).Select(draw => draw[0]), model.Predict(data.Gaps()[0]));
        Tucker.Complete(SparseTensor.FromDense(data), OneThread with { Transform = transform }).Reconstruct()
            .RelativeError(model.Reconstruct()).Should().BeLessThan(1e-6);
    }

    [Theory]
    [InlineData(ValueTransform.Sqrt)]
    [InlineData(ValueTransform.Log)]
    public void A_transform_of_negative_data_is_refused(ValueTransform transform) =>
        FluentActions.Invoking(() => Tucker.Complete(Gappy, OneThread with { Transform = transform }))
            .Should().Throw<ArgumentException>().WithMessage("*goes down to -5*");

    [Theory]
    [InlineData(SparsityPrior.StudentT, 0)]
    [InlineData(SparsityPrior.StudentT, 0.4)]
    [InlineData(SparsityPrior.Laplace, 0.4)]
    public void A_non_negative_fit_has_no_negative_part_and_loses_little(SparsityPrior prior, double missing)
    {
        var truth = Unmixing.Mixtures.Of(3, [16, 17, 18], seed: 1).Signal();
        var (data, options) = (truth.Observed(0.02, missing, seed: 2), OneThread with { Prior = prior });

        var model = Tucker.Complete(data, options with { NonNegative = true });

        model.Factors.SelectMany(factor => factor.Enumerate()).Concat(model.Core.ToArray()).Min()
            .Should().BeGreaterThanOrEqualTo(0);
        model.Reconstruct().RelativeError(truth)
            .Should().BeLessThan(1.3 * Tucker.Complete(data, options).Reconstruct().RelativeError(truth));
    }

    [Fact]
    public void A_non_negative_fit_refuses_what_would_make_the_data_negative() =>
        FluentActions.Invoking(() => Tucker.Complete(Gappy, OneThread with { NonNegative = true, Center = true }))
            .Should().Throw<ArgumentException>().WithMessage("*non-negative*");

    [Fact]
    public void A_caller_s_own_floats_are_fitted_as_their_copy_is()
    {
        float[] values = [.. Noisy.ToArray().Select(x => (float)x)];
        var copy = DenseTensor.Wrap([.. values.Select(x => (double)x)], 16, 17, 18);

        Tucker.Fit(TensorSource.Wrap<float>(values, 16, 17, 18), OneThread).Reconstruct()
            .RelativeError(Tucker.Decompose(copy, OneThread).Reconstruct()).Should().BeLessThan(1e-4);
    }
}
