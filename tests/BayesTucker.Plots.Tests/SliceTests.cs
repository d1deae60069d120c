using BayesTucker.IO;
using BayesTucker.Plots.Charts;
using static BayesTucker.Plots.Tests.Samples;

namespace BayesTucker.Plots.Tests;

public class SliceTests
{
    private static readonly DenseTensor Gappy = Waves([6, 40, 9], (index, value) => index.Sum() % 7 == 0 ? double.NaN : value);

    [Fact]
    public void A_slice_holds_the_entries_of_the_data_and_of_the_reconstruction()
    {
        var model = Tucker.Complete(Gappy, OneThread);
        var fit = model.Reconstruct();
        int[][] cells = [.. from k in Enumerable.Range(0, 9) from i in Enumerable.Range(0, 6) select new[] { i, 11, k }];

        foreach (var data in new[] { new TensorData(Gappy), new TensorData(SparseTensor.FromDense(Gappy)) })
        {
            var slice = Slice.Of(new Subject(model, data, null), new Plane(2, 0, [0, 11, 0]));
            slice.Data.Should().Equal(cells.Select(cell => Gappy[cell]));
            slice.Fit.Select(cell => cell.Mean)
                .Should().Equal(cells.Select(cell => fit[cell]), (a, b) => Math.Abs(a - b) < 1e-12);
        }
    }

    [Fact]
    public void After_a_decomposition_absent_entries_show_as_zero()
    {
        var sparse = SparseTensor.FromDense(Gappy);
        var subject = new Subject(Tucker.Decompose(sparse, OneThread with { MaxRank = [2, 2, 2] }), new TensorData(sparse), null);

        Slice.Of(subject, new Plane(0, 1, [0, 0, 0])).Data[..2].Should().Equal(0, Gappy[0, 1, 0]);
    }

    [Fact]
    public void A_tensor_too_large_to_be_dense_shows_the_rows_and_columns_that_have_entries()
    {
        var sparse = SparseTensor.FromEntries(
            [6, 20_000, 20_000],
            SparseTensor.FromDense(Cube).Entries()
                .Select(e => (new[] { e.Index[0], 499 * e.Index[1], 2003 * e.Index[2] }, e.Value)));
        var model = Tucker.Complete(sparse, OneThread with { MaxRank = [2, 2, 2], MaxIterations = 5 });
        var subject = new Subject(model, new TensorData(sparse), null);

        var slice = Slice.Of(subject, Plane.Telling(subject, 1, 2));

        slice.Rows.Should().Equal(Enumerable.Range(0, 40).Select(i => 499 * i));
        slice.Data.Should().HaveCount(40 * 9).And.NotContain(double.NaN);
        new TuckerReport(model, subject.Data).ToHtml().Length.Should().BeLessThan(2_000_000);
    }

    [Fact]
    public void A_thinned_slice_keeps_the_entry_that_it_was_laid_through()
    {
        var data = Waves([1001, 4, 5]);
        var subject = new Subject(Tucker.Decompose(data, OneThread), new TensorData(data), null);

        Slice.Of(subject, new Plane(0, 1, [999, 0, 0])).Rows
            .Should().Contain(999).And.BeInAscendingOrder().And.HaveCountLessThanOrEqualTo(Slice.LongestSide);
    }

    [Fact]
    public void Batches_of_a_dense_tensor_list_each_observed_entry_once()
    {
        var data = DenseTensor.FromFunction(
            [70, 61, 67], i => i.Sum() % 5 == 0 ? double.NaN : (i[0] * 1e4) + (i[1] * 100) + i[2]);

        var entries = Entries.Batches(new TensorData(data)).SelectMany(batch => batch.Entries()).ToArray();

        entries.Select(e => data[e.Index]).SequenceEqual(data.ToArray().Where(double.IsFinite)).Should().BeTrue();
        entries.All(e => data[e.Index] == e.Value).Should().BeTrue();
    }
}
