using BayesTucker.Tests.Unmixing;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Regression;

public class RegressTests
{
    private static readonly RegressionOptions OneThread = new() { Fit = new TuckerOptions { Threads = 1 } };

    [Theory]
    [InlineData(new[] { 12, 8 }, 30, 0, 12)]
    [InlineData(new[] { 12, 8 }, 30, 0.5, 5)]
    [InlineData(new[] { 40 }, 12, 0, 8)]
    public void Intervals_hold_about_95_percent_of_new_samples_and_few_are_flagged(
        int[] shape, int standards, double missing, int dataSets)
    {
        var others = Enumerable.Range(0, dataSets).SelectMany(seed =>
        {
            var planted = Mixtures.Of(3, [standards + 100, .. shape], seed);
            var known = new KnownValues().WithQuantity("dye", Hidden(planted.Factors[0].Column(0), standards));
            return Tucker.Regress(planted.Measure(0.1, missing, seed), known, OneThread).Result.Samples
                .Zip(planted.Factors[0].Column(0), (sample, truth) => (sample, Dye: sample.Quantities["dye"], truth))
                .Skip(standards);
        }).ToList();

        // One regression's coverage scatters by about 0.045, as the width from its few standards does.
        others.Average(one => one.Dye.Low <= one.truth && one.truth <= one.Dye.High ? 1.0 : 0)
            .Should().BeInRange(0.95 - (2.5 * 0.045 / Math.Sqrt(dataSets)), 0.995);
        Math.Sqrt(others.Average(one => Math.Pow(one.Dye.Value - one.truth, 2))).Should().BeLessThan(0.2);
        others.Average(one => one.sample.Outside.HasFlag(OutsideStandards.NewSignal) ? 1.0 : 0).Should().BeLessThan(0.03);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void Readings_in_slices_that_no_standard_has_do_not_bias_a_prediction(int dead)
    {
        var planted = Mixtures.Of(3, [80, 16, 8], 2);
        var (data, amounts) = (planted.Measure(0.02), planted.Factors[0].Column(0));
        var known = new KnownValues().WithQuantity("dye", Hidden(amounts, 30));
        double Error(DenseTensor samples) => Math.Sqrt(Tucker.Regress(samples, known, OneThread).Result.Samples
            .Zip(amounts, (sample, truth) => Math.Pow(sample.Quantities["dye"].Value - truth, 2)).Skip(30).Average());

        var gappy = DenseTensor.FromFunction([80, 16, 8], i => i[0] < 30 && i[1] < dead ? double.NaN : data[i]);
        Error(gappy).Should().BeLessThan(1.5 * Error(data[.., dead..]));
    }

    [Fact]
    public void A_mistyped_known_value_is_named()
    {
        var planted = Mixtures.Of(3, [30, 12, 8], 3);
        double[] amounts = [.. planted.Factors[0].Column(0)];
        string[] Warnings() =>
            [.. Tucker.Regress(planted.Measure(0.02), new KnownValues().WithQuantity("dye", amounts), OneThread).Result.Warnings];
        Warnings().Should().NotContainMatch("*is given as*");

        amounts[4] = 30.7;

        Warnings().Should().ContainMatch("*dye is given as 30.7*");
    }

    [Fact]
    public void Gaps_that_hide_a_substance_widen_its_interval_to_the_size_of_the_error_and_are_flagged()
    {
        var planted = Mixtures.Of(3, [130, 16, 8], 1);
        var (data, amounts) = (planted.Measure(0.05), planted.Factors[0].Column(0));
        var regression = Tucker.Regress(data, new KnownValues().WithQuantity("dye", Hidden(amounts, 30)), OneThread);
        var hidden = DenseTensor.FromFunction([130, 16, 8], i => planted.Factors[1][i[1], 0] > 0.02 ? double.NaN : data[i]);

        var result = regression.Predict(hidden, new KnownValues().WithQuantity("dye", amounts));

        result.Quantities[0].Rmse.Should().BeGreaterThan(10 * regression.Result.Quantities[0].Rmse);
        result.Samples.Average(sample => sample.Quantities["dye"].High - sample.Quantities["dye"].Value)
            .Should().BeInRange(1.5 * result.Quantities[0].Rmse, 3 * result.Quantities[0].Rmse);
        result.Samples.Should().OnlyContain(sample => sample.Outside.HasFlag(OutsideStandards.LargeGaps));
    }

    [Fact]
    public void Classes_are_right_as_often_as_their_probabilities_say()
    {
        var found = Enumerable.Range(0, 4).SelectMany(seed =>
        {
            var (planted, random) = (Mixtures.Of(3, [200, 12, 8], seed), new Random(seed));
            var amounts = planted.Factors[0].MapIndexed((i, r, _) => Normal.Sample(random, i % 3 == r ? 6 : 4, 1));
            var known = new KnownValues().WithClasses("kind", Enumerable.Range(0, 200).Select(i => i < 45 ? $"{i % 3}" : null));
            return Tucker.Regress(planted.With(0, amounts).Measure(0.05, 0.2, seed), known, OneThread).Result.Samples
                .Select((sample, i) => (Kind: sample.Classes["kind"], Truth: $"{i % 3}")).Skip(45);
        }).ToList();

        // Means that lie 2√2 deviations apart allow 86.6% at best.
        double right = found.Average(one => one.Kind.Label == one.Truth ? 1.0 : 0);
        right.Should().BeInRange(0.8, 0.9);
        found.Average(one => one.Kind.Probability).Should().BeInRange(right - 0.08, right + 0.03);
        found.Should().OnlyContain(one => Math.Abs(one.Kind.Probabilities.Values.Sum() - 1) < 1e-12);
    }

    [Fact]
    public void Known_values_that_the_data_does_not_hold_get_a_warning_and_no_confidence()
    {
        var random = new Random(3);
        var known = new KnownValues().WithQuantity("luck", Enumerable.Range(0, 30).Select(_ => Normal.Sample(random, 0, 1)))
            .WithClasses("coin", Enumerable.Range(0, 30).Select(_ => random.Next(2) == 0 ? "heads" : "tails"));

        var result = Tucker.Regress(Mixtures.Of(4, [30, 12, 8], 0).Measure(0.05), known, OneThread).Result;

        result.WarningDetails.Count(warning => warning.Code == "no-better-than-mean").Should().Be(2);
        result.Samples.Should().OnlyContain(sample => sample.Quantities["luck"].High - sample.Quantities["luck"].Low > 3);
        result.Samples.Average(sample => sample.Classes["coin"].Probability).Should().BeLessThan(0.7);
    }

    [Fact]
    public void Replicates_in_groups_are_not_tested_on_their_twins()
    {
        // Each of ten specimens has a signal and a value of its own, which says nothing about any other.
        var random = new Random(1);
        var specimens = DenseTensor.FromFunction([10, 8, 6], _ => Normal.Sample(random, 0, 1));
        var data = DenseTensor.FromFunction([30, 8, 6], i => specimens[i[0] / 3, i[1], i[2]] + Normal.Sample(random, 0, 0.02));
        var known = new KnownValues().WithQuantity("y", Enumerable.Range(0, 30).Select(i => Math.Sin(7 * (i / 3))));
        var grouped = known.WithGroups(Enumerable.Range(0, 30).Select(i => $"{i / 3}"));

        Tucker.Regress(data, known, OneThread).Result.Quantities[0].RSquared.Should().BeGreaterThan(0.9);
        Tucker.Regress(data, grouped, OneThread with { Folds = 5 }).Result.Quantities[0].RSquared.Should().BeLessThan(0.3);
    }

    [Fact]
    public void Samples_outside_the_standards_are_flagged_with_the_reason()
    {
        var planted = Mixtures.Of(4, [35, 16, 8], 2);
        var amounts = planted.Factors[0].MapIndexed((i, r, amount) => (i, r) switch
        {
            (31, 3) => 2,
            (_, 3) => 0,
            (32, 1) or (33, 0) => 25,
            (30 or 31, _) => 2,
            _ => amount,
        });
        var measured = planted.With(0, amounts).Measure(0.03);
        var data = DenseTensor.FromFunction([35, 16, 8], i => i[0] == 34 ? double.NaN : measured[i]);

        var result = Tucker.Regress(data, new KnownValues().WithQuantity("dye", Hidden(amounts.Column(0), 30)), OneThread).Result;

        result.Samples[30].Outside.Should().Be(OutsideStandards.None);
        result.Samples[31].Outside.Should().Be(OutsideStandards.NewSignal);
        result.Samples[32].Outside.Should().HaveFlag(OutsideStandards.ExtremeScores)
            .And.NotHaveFlag(OutsideStandards.BeyondRange);
        result.Samples[33].Outside.Should().HaveFlag(OutsideStandards.BeyondRange);
        (result.Samples[34].Outside, result.Samples[34].Quantities["dye"].Value)
            .Should().Be((OutsideStandards.NoReadings, double.NaN));
        result.Warnings.Should().ContainMatch("4 of the 5 predicted samples lie outside*");
    }

    [Theory]
    [InlineData(1e-100, 1e6)]
    [InlineData(1e100, 1e-6)]
    public void Units_threads_and_the_other_unknown_samples_change_no_prediction(double dataUnit, double valueUnit)
    {
        var planted = Mixtures.Of(2, [30, 10, 6], 0);
        var (data, values) = (planted.Measure(0.05), Hidden(planted.Factors[0].Column(0), 24));
        var plain = Tucker.Regress(data, new KnownValues().WithQuantity("dye", values), OneThread);
        var scaled = Tucker.Regress(
            Mixtures.Map(data, x => dataUnit * x).Take(0, Enumerable.Range(0, 24).ToArray()),
            new KnownValues().WithQuantity("dye", values.Take(24).Select(value => valueUnit * value)));

        var found = scaled.Predict(DenseTensor.FromFunction([10, 6], i => dataUnit * data[27, i[0], i[1]])).Samples.Single();

        (found.Quantities["dye"].High / valueUnit)
            .Should().BeApproximately(plain.Result.Samples[27].Quantities["dye"].High, 1e-6);
        found.Novelty.Should().BeApproximately(plain.Result.Samples[27].Novelty, 1e-6);
        plain.Components["dye"].Should().Be(2);
    }

    [Fact]
    public void Known_values_of_new_samples_show_a_drift()
    {
        var planted = Mixtures.Of(2, [30, 10, 6], 0);
        var known = new KnownValues().WithQuantity("dye", planted.Factors[0].Column(0));
        var regression = Tucker.Regress(planted.Measure(0.02), known, OneThread);

        var drifted = regression.Predict(Mixtures.Map(planted.Measure(0.02, seed: 1), x => 1.2 * x), known);

        drifted.Quantities[0].Bias.Should().BeApproximately(0.2 * planted.Factors[0].Column(0).Average(), 0.02);
        drifted.WarningDetails.Should().Contain(warning => warning.Code == "narrow-intervals");
    }

    [Fact]
    public void Noiseless_standards_are_predicted_exactly()
    {
        var samples = DenseTensor.FromFunction([12, 20, 8], i => (i[0] * Math.Sin(i[1] + i[2])) + Math.Cos(i[1] * i[2]));
        var known = new KnownValues().WithQuantity("dose", Enumerable.Range(0, 12).Select(i => i == 4 ? double.NaN : 5.0 * i))
            .WithClasses("half", Enumerable.Range(0, 12).Select(i => i == 1 ? null : i < 6 ? "low" : "high"));
        var found = Tucker.Regress(samples, known, OneThread with { Folds = 3 }).Result.Samples;
        found[4].Quantities["dose"].Value.Should().BeApproximately(20, 0.01);
        found[1].Classes["half"].Label.Should().Be("low");
    }

    [Fact]
    public void What_cannot_be_learnt_is_refused_with_the_reason()
    {
        var data = Mixtures.Of(2, [8, 10, 6], 0).Measure(0.05);
        var good = new KnownValues().WithQuantity("y", [1, 2, 3, 4, 5, 6, 7, 8]);
        void Refuses(KnownValues known, string reason, RegressionOptions options = null, DenseTensor other = null) =>
            FluentActions.Invoking(() => Tucker.Regress(other ?? data, known, options))
                .Should().Throw<ArgumentException>().WithMessage(reason);

        Refuses(new(), "Nothing is known*");
        Refuses(new KnownValues().WithQuantity("y", [1, 2]), "There are 8 samples, but y has 2*");
        Refuses(new KnownValues().WithQuantity("y", Hidden([1, 2, 3, 4, 5, 6, 7, 8], 4)), "y is known in 4*at least 5*");
        Refuses(new KnownValues().WithQuantity("y", new double[8]), "y is the same*");
        Refuses(good.WithClasses("k", ["a", "a", "a", "b", "b", "b", "B", null]), "The class 'B' of k has one standard*");
        Refuses(good.WithGroups(["a", "a", "b", "b", "c", "c", "d", "d"]), "y is known in 4 groups*");
        Refuses(good, "*at least 2*", new() { Folds = 1 });
        Refuses(good, "Centring*", new() { Fit = new() { Center = true } });
        Refuses(good, "*no weights*", new() { Fit = new() { Weights = data } });
        Refuses(good, "*automatic fit*", new() { Fit = new() { Auto = true } });
        Refuses(good, "*noise alone*", other: Mixtures.Disturb(Mixtures.Map(data, _ => 0), 1, 0, 0));
        Refuses(good, "*(0, 0, 0) is infinite*", other: Mixtures.Map(data, _ => double.PositiveInfinity));
        good.Invoking(known => known.WithQuantity("y", [])).Should().Throw<ArgumentException>().WithMessage("y is given twice*");
    }

    private static double[] Hidden(IEnumerable<double> values, int known) =>
        [.. values.Select((value, i) => i < known ? value : double.NaN)];
}
