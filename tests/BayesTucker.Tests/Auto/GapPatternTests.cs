using BayesTucker.Analysis;
using BayesTucker.Datasets;
using BayesTucker.HoldOuts;
using BayesTucker.Tests.Neighbours;
using BayesTucker.Tests.NewSamples;
using CsCheck;

namespace BayesTucker.Tests.Auto;

public class GapPatternTests
{
    private static readonly DenseTensor Table = DenseTensor.Wrap(Sensors.Days(20).ToArray(), 480, 6);

    [Fact]
    public void Lost_slices_are_copied_whole_and_in_runs_as_long_as_the_real_ones()
    {
        var data = Table.Observed(0, 0.05, seed: 1).Map((i, x) => i[0] % 100 is >= 50 and < 53 ? double.NaN : x);

        var hidden = Hide(data, out var pattern);

        int[] rows = [.. Of(hidden, GapKind.Slice).Select(index => index[0]).Distinct()];
        pattern.Slices.Should().ContainSingle().Which.Mode.Should().Be(0);
        rows.Should().HaveCountGreaterThan(8).And.OnlyContain(row => rows.Contains(row - 1) || rows.Contains(row + 1));
        hidden.Rest.Gather().Indices(0).ToArray().Should().NotIntersectWith(rows);
    }

    [Fact]
    public void Rows_that_scattered_gaps_empty_by_chance_are_no_lost_slices() =>
        Gen.Select(Gen.Double[0.5, 0.95], Gen.Int).Seeded().Sample(
            (missing, seed) =>
                new GapPattern(GapMask.Of(SparseTensor.FromDense(Table.Observed(0, missing, seed))), [0]).Slices is [],
            iter: 20, threads: 1);

    [Fact]
    public void An_outage_at_the_end_is_copied_to_an_end()
    {
        var data = Table.Map(
            (i, x) => (i[1] == 0 && i[0] >= 465) || i[0] % 40 is > 10 and < 16 && i[0] / 40 % 6 == i[1] ? double.NaN : x);

        Of(Hide(data, out _), GapKind.Outage).Should().Contain(index => index[0] == 0 || index[0] == 479);
    }

    [Fact]
    public void One_long_outage_among_many_scattered_gaps_is_tested()
    {
        var data = DenseTensor.FromFunction([2000, 6], i => i[1] == 2 && i[0] is > 500 and < 560 ? double.NaN : 1)
            .Observed(0, 0.3, seed: 2);

        Of(Hide(data, out _), GapKind.Outage).Should().HaveCountGreaterThan(100);
    }

    [Fact]
    public void Depths_tell_the_distance_an_open_end_and_an_empty_slice()
    {
        var data = DenseTensor.FromFunction([12, 3], i => i[0] == 4 || (i[1] == 0 && i[0] >= 8) ? double.NaN : 1);
        var (mask, depths) = (GapMask.Of(SparseTensor.FromDense(data)), new double[6]);

        mask.WriteDepths([11, 0], depths);
        depths.Should().Equal([Math.Log(4), 0, 1, 1, 0, 0], (a, b) => Math.Abs(a - b) < 1.0 / 16);
        mask.WriteDepths([4, 1], depths);
        depths.Should().Equal([0, Math.Log(3), 0, 0, 3, 0], (a, b) => Math.Abs(a - b) < 1.0 / 16);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Order_is_found_between_the_nearest_readings(int every) =>
        Ordering.Along(Table.Map((i, x) => i[0] % every == 0 ? x : double.NaN), 0).IsClear.Should().BeTrue();

    [Fact]
    public void Shuffled_rows_show_no_order() => Gen.Select(Gen.Int[8, 480], Gen.Int).Seeded().Sample(
        (rows, seed) =>
            !Ordering.Along(Table.Slices(0, new Random(seed).GetItems([.. Enumerable.Range(0, 480)], rows)), 0).IsClear,
        iter: 30, threads: 1);

    private static HoldOut Hide(DenseTensor data, out GapPattern pattern)
    {
        var entries = SparseTensor.FromDense(data);
        pattern = new GapPattern(GapMask.Of(entries), [0]);
        return TestSet.Hide(Dataset.Of(entries), entries.Count, pattern, seed: 0);
    }

    private static int[][] Of(HoldOut hidden, GapKind kind) =>
        [.. hidden.Entries.Entries().Where((_, e) => GapPattern.KindOf(hidden.Gaps[e]) == kind).Select(entry => entry.Index)];
}
