using BayesTucker.Auto;
using BayesTucker.Datasets;
using BayesTucker.HoldOuts;
using BayesTucker.Tests.NewSamples;
using CsCheck;

namespace BayesTucker.Tests.Auto;

public class HoldOutTests
{
    private static readonly DenseTensor Ones = DenseTensor.FromFunction([20, 22, 24], _ => 1);
    private static readonly List<TestEntry> Zeros = [.. Ones.Cells().Select(index => new TestEntry(index, 0))];

    [Fact]
    public void Scattered_gaps_are_never_taken_for_fibres() =>
        Gen.Select(Gen.Double[0.01, 0.98], Gen.Int).Sample(
            (missing, seed) => GapPattern.Find(SparseTensor.FromDense(Ones.Observed(0, missing, seed))) is null,
            seed: "0N0XIzNsQ0O2", iter: 30, threads: 1);

    [Fact]
    public void Fibres_are_found_and_hidden_whole_and_no_entry_is_lost_or_leaked() =>
        Gen.Select(Gen.Int[0, 2], Gen.Double[0, 0.4], Gen.Int.Positive).Sample(
            (mode, scattered, seed) =>
            {
                var fibres = Ones.Slices(mode, [0]).Observed(0, 0.3, seed);
                Func<int[], int[]> fibreOf = index => [.. index.Select((i, n) => n == mode ? 0 : i)];
                var data = Ones.Map((i, _) => fibres[fibreOf(i)]).Observed(1, scattered, seed / 2);

                var tests = new TestSet(Dataset.Of(SparseTensor.FromDense(data)), seed);

                var rest = tests.Rest.Share.ToDense();
                var kept = rest.Cells().Select(index => string.Join(',', fibreOf(index))).ToHashSet();
                tests.Pattern.Mode.Should().Be(mode);
                tests.Fibres.Should().OnlyContain(test => !kept.Contains(string.Join(',', fibreOf(test.Index))));
                tests.Fibres.Concat(tests.Singles).Should().HaveCount(data.Cells().Length - rest.Cells().Length)
                    .And.OnlyContain(test => double.IsNaN(rest[test.Index]) && data[test.Index] == test.Value);
                tests.SampleGaps(500).Should().NotBeEmpty().And.OnlyContain(index => double.IsNaN(data[index]));
            },
            seed: "0N0XIzNsQ0O2", iter: 10, threads: 1);

    [Fact]
    public void Dense_and_sparse_data_hide_the_same_whole_runs() => Gen.Select(Gen.Int[0, 1000], Gen.Int[0, 2]).Sample(
        (seed, mode) =>
        {
            var (data, rule) = (Ones.Observed(1, 0.3, seed), HoldOut.AtRandom(0.3, seed, mode));
            HoldOut dense = new(Dataset.Of(data), rule), sparse = new(Dataset.Of(SparseTensor.FromDense(data)), rule);
            var rest = DenseTensor.Wrap(dense.Rest.Boxes(0).Read(Box.Whole([20, 22, 24])), 20, 22, 24);

            rest.ToArray().Should().Equal(((ListedData)sparse.Rest).Share.ToDense().ToArray());
            dense.Values.Should().Equal(sparse.Entries.Entries().Select(entry => data[entry.Index]));
            dense.Entries.Entries().Should().OnlyContain(entry => Enumerable.Range(0, rest.Shape[mode])
                .All(i => double.IsNaN(rest[entry.Index.Select((own, n) => n == mode ? i : own).ToArray()])));
        },
        seed: "0N0XIzNsQ0O2", iter: 5, threads: 1);

    [Fact]
    public void Leaving_out_by_formula_agrees_with_a_fit_that_leaves_the_entries_out()
    {
        var data = LowRank.Signal([9, 10, 11], 3, seed: 1).Observed(0.1, 0, seed: 2);
        var model = Tucker.Decompose(data);
        TestEntry[] tests = [.. data.Cells().Where((_, e) => e % 41 == 0).Select(index => new TestEntry(index, data[index]))];

        double[] expected = [.. tests.Select(test => Tucker.Complete(
            data.Map((i, x) => i.SequenceEqual(test.Index) ? double.NaN : x),
                new TuckerOptions { WarmStart = model, Tolerance = 1e-7 })
            .Predict(test.Index).Mean - test.Value)];

        double Distance(bool wereSeen) =>
            Forecast.Of(model, tests, 1, wereSeen).Errors.Zip(expected, (a, b) => Math.Abs(a - b)).Sum();
        Distance(wereSeen: true).Should().BeLessThan(0.25 * Distance(wereSeen: false));
    }

    [Fact]
    public void Independent_errors_are_weighed_by_their_precision_unless_a_model_strays_in_the_gaps()
    {
        var forecasts = new[] { 1, 1, Math.Sqrt(2) }.Select((size, k) => new Forecast(Errors(size, k), Ones.ToArray()));
        var stacking = new Stacking(Zeros, [.. forecasts]);
        double[][] inGaps = [Errors(1, 3), Errors(1, 4), Errors(Math.Sqrt(2), 5)];

        stacking.Weigh(stacking.Straying(inGaps)).Should().Equal(0.4, 0.4, 0.2);
        inGaps[0][0] = 1000;
        stacking.Weigh(stacking.Straying(inGaps)).Should().Equal(0, 0.7, 0.3);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(3)]
    public void Calibration_finds_the_true_scale(double scale) =>
        new Stacking(Zeros, []).Calibrate(new Forecast(Errors(scale, seed: 1), Ones.ToArray()))
            .Scale.Should().BeApproximately(scale, 0.04 * scale);

    private static double[] Errors(double size, int seed) => Ones.Map((_, _) => 0).Observed(size, 0, seed).ToArray();
}
