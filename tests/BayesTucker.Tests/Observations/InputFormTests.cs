using BayesTucker.Tests.Fitting;
using BayesTucker.Tests.Tensors;
using MathNet.Numerics.Distributions;
using static BayesTucker.Tests.Fitting.Planted;

namespace BayesTucker.Tests.Observations;

public class InputFormTests
{
    private static readonly Planted Sample = Of([16, 14, 12], [3, 2, 4], 0.1, 0.5);

    [Fact]
    public void A_full_mask_equals_no_mask()
    {
        var plain = Tucker.Decompose(Sample.Noisy, OneThread);
        var ones = Sample.Noisy.Map(_ => 1);
        Tucker.Complete(Sample.Noisy.WithMask(ones), OneThread).ShouldMatch(plain);
        Tucker.Complete(SparseTensor.FromDense(Sample.Noisy), OneThread).ShouldMatch(plain);

        // Weights take the path of data with gaps, which must arrive at the same posterior.
        Tucker.Complete(Sample.Noisy, OneThread with { Weights = ones }).ShouldMatch(plain, 1e-3);
    }

    [Fact]
    public void Dense_and_sparse_input_agree_in_any_order_of_the_entries()
    {
        var shuffled = SparseTensor.FromDense(Sample.Data).Entries().ToArray();
        new Random(1).Shuffle(shuffled);
        var listed = SparseTensor.FromEntries(Sample.Shape, shuffled);
        Tucker.Complete(listed, OneThread).ShouldMatch(Sample.Fit());
        Tucker.Decompose(listed, OneThread)
            .ShouldMatch(Tucker.Decompose(Sample.Data.Map(x => double.IsNaN(x) ? 0 : x), OneThread));
    }

    [Fact]
    public void Values_under_a_mask_or_a_zero_weight_change_nothing()
    {
        DenseTensor mask = Sample.Data.Map(x => double.IsNaN(x) ? 0 : 1);
        var spoilt = Sample.Data.Map((index, x) => !double.IsNaN(x) ? x : index[0] % 2 == 0 ? 1e300 : double.PositiveInfinity);
        Tucker.Complete(spoilt.WithMask(mask), OneThread).ShouldMatch(Sample.Fit());
        Tucker.Complete(spoilt, OneThread with { Weights = mask }).ShouldMatch(Sample.Fit(), 1e-8);
    }

    [Theory]
    [InlineData(1e-300)]
    [InlineData(1e-45)]
    [InlineData(-1000)]
    [InlineData(1e45)]
    [InlineData(1e300)]
    public void The_unit_of_the_data_changes_nothing(double unit)
    {
        foreach (var data in new[] { Sample.Noisy, Sample.Data })
        {
            TuckerModel plain = Tucker.Complete(data, OneThread), scaled = Tucker.Complete(data.Map(x => x * unit), OneThread);
            scaled.Rank.Should().Equal(plain.Rank);
            scaled.Reconstruct().Map(x => x / unit).Vec().ShouldBeNear(plain.Reconstruct().Vec(), 1e-6);
            scaled.PredictStd().Map(x => x / Math.Abs(unit)).Vec().ShouldBeNear(plain.PredictStd().Vec(), 1e-6);
            scaled.SnrDecibels.Should().BeApproximately(plain.SnrDecibels, 1e-4);
            scaled.LowerBound.Should().BeApproximately(plain.LowerBound, 1e-3);
        }
    }

    [Fact]
    public void Inputs_are_left_untouched()
    {
        DenseTensor complete = Sample.Noisy.Map(x => x), gaps = Sample.Data.Map(x => x), weights = Sample.Noisy.Map(Math.Abs);
        SparseTensor listed = SparseTensor.FromDense(gaps), listedWeights = SparseTensor.FromDense(weights);
        var (factor, warm) = (Sample.Factors[0].Clone(), Sample.Fit());
        Tucker.Decompose(complete, OneThread with { FixedFactors = [factor, null, null] });
        Tucker.Complete(gaps, OneThread with { Weights = weights, WarmStart = warm });
        Tucker.Complete(listed, OneThread with { SparseWeights = listedWeights, Noise = NoiseModel.Robust });
        Tucker.Decompose(listed, OneThread with { MaxIterations = 3 });
        warm.Fill(gaps);
        warm.Truncate(1, 1, 1);

        complete.ToArray().Should().Equal(Sample.Noisy.ToArray());
        gaps.ToArray().Should().Equal(Sample.Data.ToArray());
        listed.ToDense().ToArray().Should().Equal(Sample.Data.ToArray());
        weights.ToArray().Should().Equal(Sample.Noisy.Map(Math.Abs).ToArray()).And.Equal(listedWeights.Values.ToArray());
        factor.ShouldBeNear(Sample.Factors[0], 0);
        warm.ShouldMatch(Sample.Fit());
    }

    [Fact]
    public void A_list_of_nonzeros_too_large_to_make_dense_gives_the_dense_result()
    {
        int[] shape = [170, 165, 160];
        var block = Of([12, 11, 10], [2, 3, 2], 0.01);
        var listed =
            SparseTensor.FromEntries(shape, Cells.Of(block.Shape).Select(i => (Array.ConvertAll(i, k => 13 * k), block.Data[i])));
        var options = OneThread with { Rank = [2, 3, 2] };
        TuckerModel sparse = Tucker.Decompose(listed, options), dense = Tucker.Decompose(listed.ToDense(absent: 0), options);

        sparse.ObservedCount.Should().Be(170 * 165 * 160);
        sparse.NoiseStd.Should().BeApproximately(dense.NoiseStd, 1e-3 * dense.NoiseStd);
        sparse.Reconstruct().RelativeError(dense.Reconstruct()).Should().BeLessThan(1e-4);
        Tucker.Decompose(listed, OneThread).ExplainedShare.Should().BeGreaterThan(0.999);
    }

    [Fact]
    public void A_shape_past_2_to_the_31_cells_is_completed_and_decomposed()
    {
        int[] shape = [1500, 1400, 1300];
        var random = new Random(2);
        double[][] factors = [.. shape.Select(size => ContinuousUniform.Samples(random, 0.5, 1.5).Take(size).ToArray())];
        double Truth(int[] i) => factors[0][i[0]] * factors[1][i[1]] * factors[2][i[2]];
        int[][] cells = [.. Enumerable.Range(0, 41_000).Select(_ => Array.ConvertAll(shape, random.Next))
            .DistinctBy(i => (i[0], i[1], i[2]))];
        var listed = SparseTensor.FromEntries(shape, cells[1000..].Select(i => (i, Truth(i) + Normal.Sample(random, 0, 0.02))));
        var model = Tucker.Complete(listed, OneThread with { MaxRank = [2] });

        Math.Sqrt(model.Predict(cells[..1000]).Zip(cells, (p, i) => Math.Pow(p.Mean - Truth(i), 2)).Average())
            .Should().BeLessThan(0.02);
        Explicit.Refused(model.Reconstruct, "*1500*1400*1300*");
        Tucker.Decompose(listed, OneThread with { MaxRank = [2], MaxIterations = 8 }).ObservedCount.Should()
            .Be(1500L * 1400 * 1300);
    }
}
