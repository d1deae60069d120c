using MathNet.Numerics.LinearAlgebra;
using static BayesTucker.Tests.Unmixing.Mixtures;

namespace BayesTucker.Tests.Unmixing;

public class UnmixTests
{
    private static readonly Mixtures Three = Of(3, [8, 30, 20], seed: 1);

    [Theory]
    [InlineData(1, new[] { 6, 30, 20 }, 0.2, 0)]
    [InlineData(3, new[] { 8, 30, 20 }, 0, 0)]
    [InlineData(3, new[] { 10, 30, 20 }, 0.05, 0.6)]
    [InlineData(6, new[] { 16, 40, 30 }, 0.05, 0)]
    [InlineData(4, new[] { 3, 50, 40 }, 0.02, 0)]
    [InlineData(2, new[] { 6, 12, 10, 8 }, 0.1, 0.2)]
    [InlineData(2, new[] { 1, 14, 12, 10 }, 0.05, 0)]
    public void Planted_substances_are_counted_and_found(int count, int[] shape, double noise, double missing)
    {
        var truth = Of(count, shape, seed: 2);
        var found = Tucker.Unmix(truth.Measure(noise, missing), OneThread);
        found.Count.Should().Be(count);
        truth.Error(found).Should().BeLessThan(noise == 0 ? 1e-5 : 0.05);
        found.Warnings.Should().BeEmpty();
        found.Evidence.Select(row => row.Count).Should().StartWith(Enumerable.Range(1, count));
        found.Evidence[count - 1].CoreConsistency.Should().BeGreaterThan(95);
        found.Factors.Min(factor => factor.Enumerate().Min()).Should().BeGreaterThanOrEqualTo(0);
    }

    [Fact]
    public void Signed_components_keep_to_the_convention()
    {
        var truth = new Mixtures([.. new[] { 9, 20, 15 }.Select(size => Matrix<double>.Build.Random(size, 3, seed: size))]);
        var found = Tucker.Unmix(truth.Measure(0.01), OneThread with { AllowNegative = true });

        found.Reconstruct().RelativeError(truth.Signal()).Should().BeLessThan(0.005);
        found.Factors[0].ColumnNorms(2).Should().HaveCount(3).And.BeInDescendingOrder();
        found.Factors.Skip(1).SelectMany(factor => factor.EnumerateColumns()).Should()
            .OnlyContain(spectrum => Math.Abs(spectrum.L2Norm() - 1) < 1e-12 && spectrum.Maximum() > -spectrum.Minimum());
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e-9)]
    [InlineData(1e200)]
    public void The_unit_changes_the_amounts_alone(double unit)
    {
        var data = Three.Measure(0.05, 0.1);
        PureComponents plain = Tucker.Unmix(data, OneThread), scaled = Tucker.Unmix(Map(data, x => unit * x), OneThread);
        ((scaled.Factors[0] / unit) - plain.Factors[0]).L2Norm().Should().BeLessThan(1e-3);
        ((scaled.FactorStd[0] / unit) - plain.FactorStd[0]).L2Norm().Should().BeLessThan(1e-4);
        (scaled.Factors[1] - plain.Factors[1]).L2Norm().Should().BeLessThan(1e-3);
    }

    [Fact]
    public void The_thread_count_changes_no_bit()
    {
        var data = Of(3, [20, 60, 40], seed: 3).Measure(0.1);
        IEnumerable<double> Numbers(int threads) =>
            Tucker.Unmix(data, new UnmixOptions { Fit = new TuckerOptions { Threads = threads } }) is var found
                ? found.Factors.Concat(found.FactorStd).SelectMany(factor => factor.Enumerate())
                : [];
        Numbers(3).Should().Equal(Numbers(1));
    }

    [Fact]
    public void Gaps_that_all_samples_share_do_not_mislead_the_count()
    {
        var data = Three.Measure(0.03);
        var hidden = DenseTensor.FromFunction([8, 30, 20], i => Math.Abs(i[1] - (1.5 * i[2])) < 3 ? double.NaN : data[i]);
        var found = Tucker.Unmix(hidden, OneThread);
        found.Count.Should().Be(3);
        Three.Error(found).Should().BeLessThan(0.06);
    }

    [Fact]
    public void A_stack_of_blanks_is_averaged_and_subtracted()
    {
        static double Solvent(int j, int k) => 0.2 * Math.Sin(j * k);
        var clean = Three.Measure(0.02);
        var data = DenseTensor.FromFunction([8, 30, 20], i => clean[i] + Solvent(i[1], i[2]));
        var blanks = DenseTensor.FromFunction([2, 30, 20], i => Solvent(i[1], i[2]) + i[0] - 0.5);
        var found = Tucker.Unmix(data, OneThread with { Blank = blanks });

        Three.Error(found).Should().BeLessThan(0.02);
        (found.Quantify(data).Amounts - found.Factors[0]).L2Norm().Should().BeLessThan(1e-9);
        (found.Quantify(clean, Map(blanks, _ => 0)).Amounts - found.Factors[0]).L2Norm().Should().BeLessThan(1e-9);
    }

    [Fact]
    public void Weights_and_noise_models_keep_bad_entries_out_of_the_components()
    {
        var (clean, random) = (Three.Measure(0.02), new Random(1));
        var spiky = Map(clean, x => random.NextDouble() < 0.02 ? x + 2 : x);
        var uneven = DenseTensor.FromFunction([8, 30, 20], i => clean[i] + (i[2] == 7 ? random.NextDouble() - 0.5 : 0));
        var weights = DenseTensor.FromFunction([8, 30, 20], i => spiky[i] == clean[i] ? 50 : 0);
        PureComponents Unmix(DenseTensor data, TuckerOptions fit) => Tucker.Unmix(data, new UnmixOptions { Fit = fit });

        Three.Error(Unmix(spiky, OneThread.Fit with { Weights = weights })).Should().BeLessThan(0.02);
        Three.Error(Unmix(spiky, OneThread.Fit with { Noise = NoiseModel.Robust })).Should().BeLessThan(0.02);
        var std = Unmix(uneven, OneThread.Fit with { Noise = NoiseModel.Slice }).FactorStd[2];
        std.Row(7).PointwiseDivide(std.Row(8)).Minimum().Should().BeGreaterThan(10);
    }

    [Theory]
    [InlineData(2, "*supports more than 2*")]
    [InlineData(4, "No more than 3 components stand above the noise*")]
    public void A_wrong_count_is_obeyed_with_a_warning(int count, string warning)
    {
        var found = Tucker.Unmix(Three.Measure(0.05), OneThread with { Components = count });
        found.Count.Should().Be(count);
        found.Warnings.Should().ContainMatch(warning);
        found.FactorStd.SelectMany(std => std.Enumerate()).Should().OnlyContain(std => double.IsFinite(std));
    }

    [Fact]
    public void A_full_core_is_not_trilinear()
    {
        var core = DenseTensor.Wrap([.. Vector<double>.Build.Random(64, seed: 1)], 4, 4, 4);
        var signal = core.MultiModeProduct([.. Enumerable.Range(1, 3).Select(seed => Matrix<double>.Build.Random(15, 4, seed))]);
        Tucker.Unmix(Disturb(signal, 0.1, 0, 0), OneThread with { AllowNegative = true })
            .Warnings.Should().ContainMatch("The data is not trilinear*");
    }

    [Theory]
    [InlineData(0, "*cannot be told apart: their amounts rise and fall together*")]
    [InlineData(2, "*cannot be told apart: their spectra in mode 2 are alike*")]
    public void Substances_that_are_proportional_in_one_mode_cannot_be_told_apart(int mode, string warning)
    {
        var twins = Three.Factors[mode].Clone();
        twins.SetColumn(1, twins.Column(0));
        var found = Tucker.Unmix(Three.With(mode, twins).Measure(0.02), OneThread);
        found.Count.Should().Be(3);
        found.Warnings.Should().ContainMatch(warning);
    }

    [Fact]
    public void A_substance_in_one_sample_alone_fails_the_split_half_check_and_has_full_leverage()
    {
        var amounts = Three.Factors[0].MapIndexed((i, r, amount) => r != 2 ? amount : i == 3 ? 4 : 0);
        var found = Tucker.Unmix(Three.With(0, amounts).Measure(0.05), OneThread);
        found.SplitHalf.Select(congruence => congruence > 0.95)
            .Should().Equal(Enumerable.Range(0, 3).Select(r => r != Three.Match(found)[2]));
        found.Warnings.Should().ContainMatch("The odd and the even samples give different spectra*");
        found.Samples.Leverage[3].Should().BeGreaterThan(0.99);
        found.Samples.Leverage.Sum().Should().BeApproximately(3, 1e-6);
    }

    [Fact]
    public void An_empty_sample_or_wavelength_gets_a_warning_and_a_wide_error_bar()
    {
        var data = Three.Measure(0.05);
        var found = Tucker.Unmix(
            DenseTensor.FromFunction([8, 30, 20], i => i[0] == 2 || i[1] == 9 ? double.NaN : data[i]), OneThread);
        found.Count.Should().Be(3);
        found.Warnings.Should().ContainMatch("Nothing was measured*mode 0*2*").And.ContainMatch("Nothing was measured*mode 1*9*");
        found.FactorStd[0].Row(2).Minimum().Should().BeGreaterThan(found.Factors[0].Enumerate().Max());
        found.FactorStd[1].Row(9).Minimum().Should().BeGreaterThan(0.9);
    }

    [Fact]
    public void What_has_no_pure_components_is_refused_with_the_reason()
    {
        var data = Three.Measure(0.05);
        static void Refuses(DenseTensor data, string reason, UnmixOptions options = null) =>
            FluentActions.Invoking(() => Tucker.Unmix(data, options)).Should().Throw<ArgumentException>().WithMessage(reason);

        Refuses(DenseTensor.Wrap(data.ToArray(), 8, 600), "A 8×600 array does not determine*");
        Refuses(Of(2, [1, 30, 20], 0).Signal(), "A single sample does not determine*");
        Refuses(Disturb(Map(data, _ => 0), 1, 0, 0), "*noise alone*", new UnmixOptions { AllowNegative = true });
        Refuses(Disturb(Map(data, _ => 0), 1, 0.3, 1), "*noise alone*");
        Refuses(Map(data, _ => 0), "*noise alone*");
        Refuses(Map(data, x => -x), "*mostly negative*--signed*");
        Refuses(Map(data, _ => double.NaN), "No entry*");
        Refuses(data, "*from 1 to 24*", new UnmixOptions { Components = 0 });
        Refuses(data, "*blank has the shape 8×600*30×20*", new UnmixOptions { Blank = DenseTensor.Wrap(data.ToArray(), 8, 600) });
        Refuses(data, "A fixed factor*", new UnmixOptions { Fit = new() { FixedFactors = [null, Three.Factors[1], null] } });
    }
}
