using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Tests.NewSamples;
using BayesTucker.TuckerTrials;

namespace BayesTucker.Tests.Auto;

public class AutoTests
{
    private const double Noise = 0.1;

    private static readonly TuckerOptions OneThread = new() { Threads = 1 };
    private static readonly DenseTensor Truth = LowRank.Signal([24, 25, 26], 3, seed: 1);

    /// <summary>Every fourth slice is ten times as noisy, and a fifth of the fibres along mode 2 are missing.</summary>
    private static readonly DenseTensor Uneven = UnevenCopy(seed: 2);
    private static readonly DenseTensor Gappy =
        Uneven.Map((i, x) => ((7 * i[0]) + (i[1] * i[1]) + i[1]) % 5 == 0 ? double.NaN : x).Observed(0, 0.3, seed: 3);

    private static readonly TuckerBlend Blend = Tucker.CompleteAuto(Gappy, OneThread);

    [Theory]
    [InlineData(0)]
    [InlineData(0.6)]
    public void Gaussian_noise_gets_one_model_as_good_as_the_plain_fit(double missing)
    {
        var data = Truth.Observed(Noise, missing, seed: 4);
        var blend = Tucker.DecomposeAuto(data, OneThread);

        blend.Tests.Should().ContainSingle().Which.Trials.Should().OnlyContain(trial => trial.Noise == NoiseModel.Gaussian);
        blend.Tests[0].Error.Should().BeApproximately(Noise, 0.07 * Noise);
        (blend.Tests[0].WasHeldOut, blend.Model.ObservedCount).Should().Be((missing > 0, data.Cells().Length));
        blend.Model.Rank.Should().Equal(3, 3, 3);
        blend.Reconstruct().RelativeError(Truth)
            .Should().BeLessThan(1.03 * Tucker.Decompose(data).Reconstruct().RelativeError(Truth));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void Outliers_get_robust_noise(double missing)
    {
        var random = new Random(5);
        var data =
            Truth.Observed(Noise, missing, seed: 6).Map((_, x) => random.NextDouble() < 0.03 ? x + random.Next(-20, 21) : x);

        var blend = Tucker.CompleteAuto(data, OneThread);

        blend.Model.Options.Noise.Should().HaveFlag(NoiseModel.Robust);
        blend.Reconstruct().RelativeError(Truth)
            .Should().BeLessThan(0.2 * Tucker.Complete(data).Reconstruct().RelativeError(Truth));
    }

    [Fact]
    public void Uneven_noise_gets_slice_noise_and_the_reasons_say_so()
    {
        Blend.Model.Options.Noise.Should().HaveFlag(NoiseModel.Slice, Blend.ToString());
        Blend.Reconstruct().RelativeError(Truth)
            .Should().BeLessThan(0.7 * Tucker.Complete(Gappy).Reconstruct().RelativeError(Truth));
        Blend.ToString().Should().Contain("between slices").And.Contain("along mode 2");
        Blend.Tests.Select(test => test.FibreMode).Should().Equal(null, 2);
        Blend.Predict(Gappy.Gaps()).Coverage(UnevenCopy(seed: 7), Gappy.Gaps()).Should().BeInRange(0.93, 0.97);
    }

    [Fact]
    public void Calibration_widens_the_intervals_of_missing_fibres_alone()
    {
        // Each fibre has an offset of its own, which no low rank predicts where the whole fibre is missing.
        var offsets = Truth.Slices(2, [0]).Map((_, _) => 0).Observed(1, 0, seed: 8);
        var (full, random) = (Truth.Map((i, x) => x + offsets[i[0], i[1], 0]).Observed(Noise, 0, seed: 9), new Random(10));
        var kept = offsets.Map((_, _) => random.NextDouble() < 0.3 ? double.NaN : 0);
        var data = full.Map((i, x) => x + kept[i[0], i[1], 0]);

        var blend = Tucker.CompleteAuto(data, OneThread with { Families = ModelFamilies.Named("tucker") });

        double Widening(int[] index) => blend.Predict(index).Std / blend.Model.Predict(index).Std;
        Widening(data.Gaps()[0]).Should().BeGreaterThan(5);
        Widening(data.Cells()[0]).Should().BeApproximately(1, 0.15);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void Calibration_suits_the_intervals_to_noise_that_no_model_has(double missing)
    {
        var random = new Random(1);
        DenseTensor Uniform() => Truth.Map((_, x) => x + random.NextDouble() - 0.5);
        var (blend, fresh) = (Tucker.CompleteAuto(Uniform().Observed(0, missing, seed: 2), OneThread), Uniform());

        blend.Model.Predict(fresh.Cells()).Coverage(fresh, fresh.Cells()).Should().BeGreaterThan(0.99);
        blend.Predict(fresh.Cells()).Coverage(fresh, fresh.Cells()).Should().BeInRange(0.93, 0.97);
    }

    [Fact]
    public void Listed_and_dense_predictions_agree_and_draws_have_their_moments()
    {
        int[][] entries = [.. Gappy.Gaps().Where((_, e) => e % 1000 == 0)];
        FittedModel[] members =
        [
            new TuckerMember(Tucker.Complete(Gappy, OneThread)),
            new TuckerMember(Tucker.Complete(Gappy, OneThread with { Noise = NoiseModel.Slice })),
        ];
        var features = new Features([0, 0, 0], [4, 4, 4], [0, 0, 0], null, 0);
        var mixing =
            new DepthMixing(GapMask.Of(SparseTensor.FromDense(Gappy)), features, [0, 0, 0, 1, 1, 0, 0, 0], [0.4, 0, 0, 0.2]);
        var blend = new TuckerBlend(Blend.Parts with { Members = members, Mixing = mixing });
        var (mean, std, draws) = (blend.Reconstruct(), blend.PredictStd(), blend.Draw(entries, 20_000));
        var (tensor, listed) =
            (blend.Draw(2, seed: 1, Uncertainty.Signal).Last(), blend.Draw(entries, 2, seed: 1, Uncertainty.Signal)[1]);

        foreach (var (e, prediction) in blend.Predict(entries).Index())
        {
            mean[entries[e]].Should().BeApproximately(prediction.Mean, 1e-9);
            std[entries[e]].Should().BeApproximately(prediction.Std, 1e-9);
            tensor[entries[e]].Should().BeApproximately(listed[e], 1e-9);
            DrawTests.ShouldMatch(draws.Select(draw => draw[e]), prediction);
        }
    }

    [Fact]
    public void Neither_the_form_of_the_data_nor_the_threads_change_the_result() =>
        Tucker.CompleteAuto(SparseTensor.FromDense(Gappy), new TuckerOptions { Threads = 2 }).Fill(Gappy).ToArray()
            .Should().Equal(Blend.Fill(Gappy).ToArray());

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void The_unit_changes_nothing(double unit) =>
        Tucker.CompleteAuto(Gappy.Map((_, x) => unit * x), OneThread).PredictStd().Map((_, x) => x / unit)
            .RelativeError(Blend.PredictStd()).Should().BeLessThan(1e-3);

    [Fact]
    public void Weights_that_explain_the_noise_leave_it_gaussian()
    {
        var blend = Tucker.CompleteAuto(Gappy, OneThread with { Weights = Truth.Map((i, _) => i[0] % 4 == 0 ? 0.01 : 1) });
        blend.Tests[0].Trials.Should().OnlyContain(trial => trial.Noise == NoiseModel.Gaussian);
        blend.Tests[0].IntervalScale.Should().BeApproximately(1, 0.07);
    }

    [Fact]
    public void A_given_noise_model_and_smoothing_are_kept() =>
        Tucker.CompleteAuto(Gappy, OneThread with { Noise = NoiseModel.Robust, Smoothing = Smoothing.Along(1) })
            .Models.Select(model => (model.Options.Noise, model.Options.Smoothing))
            .Should().Equal((NoiseModel.Robust, Smoothing.Along(1)));

    [Fact]
    public void A_huge_list_of_nonzeros_is_decomposed_without_its_cells()
    {
        var block = SparseTensor.FromDense(Truth.Observed(Noise, 0, seed: 11)).Entries();
        var blend = Tucker.DecomposeAuto(SparseTensor.FromEntries([2000, 2000, 2000], block), OneThread with { MaxRank = [3] });
        blend.Predict(1, 2, 3).Mean.Should().BeApproximately(Truth[1, 2, 3], Noise);
        blend.Predict(1, 2, 3).Std.Should().BeApproximately(Noise, 0.3 * Noise);
    }

    [Theory]
    [InlineData(3, 0.2, 1)]
    [InlineData(12, 0.2, 0)]
    [InlineData(12, 0, 0)]
    [InlineData(12, 0.2, 7)]
    [InlineData(12, 0, 7)]
    public void Tiny_zero_and_constant_data_give_their_value(int size, double missing, double value)
    {
        var blend = Tucker.CompleteAuto(DenseTensor.FromFunction([size, size, size], _ => value).Observed(0, missing, seed: 12));
        blend.Reconstruct().ToArray().Should().OnlyContain(x => Math.Abs(x - value) < 1e-3);
        blend.PredictStd().ToArray().Should().OnlyContain(std => std < 0.01);
        (blend.Tests[0].Count == 0).Should().Be(size == 3);
    }

    [Fact]
    public void Filled_values_and_draws_stay_under_a_detector_s_ceiling()
    {
        var data = Truth.Observed(Noise, 0.5, seed: 13).Map((_, x) => Math.Min(x, 1.5));
        var blend = Tucker.CompleteAuto(data, OneThread with { MaxRank = [4] });

        blend.Reconstruct().ToArray().Max().Should().BeGreaterThan(1.6);
        blend.Fill(data).ToArray().Max().Should().BeApproximately(1.5, 1e-12);
        blend.Draw(1).Single().ToArray().Max().Should().Be(1.5);
    }

    [Fact]
    public void An_evaluation_leaves_the_fit_entries_of_its_own_to_test_on()
    {
        var data = Truth.Observed(Noise, 0.3, seed: 14);
        var blend = (TuckerBlend)Tucker.Evaluate(data, OneThread with { Auto = true }, new() { Share = 0.5 }).Estimate;

        blend.Tests[0].Count.Should().BeGreaterThan(900);
        Tucker.Evaluate(data, OneThread with { Blocks = new() }).Rmse.Should().BeApproximately(Noise, 0.1 * Noise);
    }

    [Fact]
    public void A_warm_start_is_refused() =>
        FluentActions.Invoking(() => Tucker.CompleteAuto(Gappy, new TuckerOptions { WarmStart = Blend.Model }))
            .Should().Throw<ArgumentException>().WithMessage("*warm start*");

    private static DenseTensor UnevenCopy(int seed)
    {
        var noisy = Truth.Observed(Noise, 0, seed);
        return Truth.Map((i, x) => x + ((noisy[i] - x) * (i[0] % 4 == 0 ? 10 : 1)));
    }
}
