using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Tests.NewSamples;
using BayesTucker.TuckerTrials;
using CsCheck;

namespace BayesTucker.Tests.Auto;

public class HoldOutTests
{
    private static readonly DenseTensor Ones = DenseTensor.FromFunction([20, 22, 24], _ => 1);
    private static readonly Features Plain = new([], [], [], null, 0);
    private static readonly Features.Cell[] Cells = [.. Ones.Cells().Select(index => Plain.At([], index))];
    private static readonly TestLoss Loss = new(Singles(SparseTensor.FromDense(Ones)), null);

    [Fact]
    public void Pairs_of_rare_gaps_are_not_taken_for_outages() => Enumerable.Range(0, 40).Should().OnlyContain(
        seed => Outages.Find(GapMask.Of(SparseTensor.FromDense(Ones.Observed(0, 0.009, seed))), Array.Empty<int>()) == null);

    [Fact]
    public void Scattered_gaps_are_never_taken_for_outages() =>
        Gen.Select(Gen.Double[0.01, 0.98], Gen.Int).Seeded().Sample(
            (missing, seed) => Outages.Find(GapMask.Of(SparseTensor.FromDense(Ones.Observed(0, missing, seed))), []) is null,
            iter: 30, threads: 1);

    [Fact]
    public void Outages_are_found_and_copied_and_no_entry_is_lost_or_leaked() =>
        Gen.Select(Gen.Int[0, 2], Gen.Double[0, 0.4], Gen.Int.Positive).Seeded().Sample(
            (mode, scattered, seed) =>
            {
                var fibres = Ones.Slices(mode, [0]).Observed(0, 0.3, seed);
                var data = Ones.Map((i, _) => fibres[[.. i.Select((own, n) => n == mode ? 0 : own)]])
                    .Observed(1, scattered, seed / 2);
                var entries = SparseTensor.FromDense(data);

                var pattern = new GapPattern(GapMask.Of(entries), []);
                var hidden = new HoldOut(Dataset.Of(entries), pattern.Copy(entries.Count, 0.2, seed));

                var rest = ((ListedData)hidden.Rest).Share.ToDense();
                var depths = TestSet.DepthsOf(hidden.Entries, GapMask.Of(SparseTensor.FromDense(rest)));
                pattern.Outages.Mode.Should().Be(mode);
                depths.Where((_, e) => hidden.Gaps[e] < 0).Average(depth => depth[mode]).Should().BeGreaterThan(Math.Log(5));
                hidden.Entries.Entries().Should().HaveCount(entries.Count - rest.Cells().Length)
                    .And.OnlyContain(test => double.IsNaN(rest[test.Index]) && data[test.Index] == test.Value);
            },
            iter: 10, threads: 1);

    [Fact]
    public void Dense_and_sparse_data_hide_the_same_whole_runs() => Gen.Select(Gen.Int[0, 1000], Gen.Int[0, 2]).Seeded().Sample(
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
            iter: 5, threads: 1);

    [Fact]
    public void Leaving_out_by_formula_agrees_with_a_fit_that_leaves_the_entries_out()
    {
        var data = LowRank.Signal([9, 10, 11], 3, seed: 1).Observed(0.1, 0, seed: 2);
        var model = Tucker.Decompose(data);
        var tests = SparseTensor.FromDense(data).Entries().Where((_, e) => e % 41 == 0).ToArray();

        double[] expected = [.. tests.Select(test => Tucker.Complete(
            data.Map((i, x) => i.SequenceEqual(test.Index) ? double.NaN : x),
                new TuckerOptions { WarmStart = model, Tolerance = 1e-7 })
            .Predict(test.Index).Mean - test.Value)];

        using var workspace = new Workspace(1);
        var (member, singles) = (new TuckerMember(model), Singles(SparseTensor.FromEntries([9, 10, 11], tests)));
        double Distance(TestErrors errors) => errors.Errors.Zip(expected, (a, b) => Math.Abs(a - b)).Sum();
        Distance(member.LeaveOut(singles, workspace)).Should().BeLessThan(0.25 * Distance(member.Test(singles, workspace)));
    }

    [Fact]
    public void Independent_errors_are_weighed_by_their_precision()
    {
        TestErrors[] models =
            [.. new[] { 1, 1, Math.Sqrt(2) }.Select((size, k) => new TestErrors(Errors(size, k), Ones.ToArray()))];

        Enumerable.Range(0, 3).Select(new Stacking(Plain, Cells, Loss, models, new(1)).Weigh().MeanWeight)
            .Should().Equal([0.4, 0.4, 0.2], (weight, expected) => Math.Abs(weight - expected) < 0.02);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(3)]
    public void Calibration_finds_the_true_scale(double scale) =>
        Math.Exp(Calibration.Learn(Plain, Cells, Loss, new TestErrors(Errors(scale, seed: 1), Ones.ToArray())).Single())
            .Should().BeApproximately(scale, 0.04 * scale);

    private static TestSet Singles(SparseTensor entries) => new(
        entries, [.. entries.Entries().Select(_ => 1.0)], [.. entries.Entries().Select((_, e) => (long)e)],
        TestSet.DepthsOf(entries, null), 1);

    private static double[] Errors(double size, int seed) => Ones.Map((_, _) => 0).Observed(size, 0, seed).ToArray();
}
