using System.Numerics.Tensors;
using BayesTucker.Blocks;
using BayesTucker.Datasets;
using BayesTucker.Kernels;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.Blocks;

public class BlockFitTests
{
    // Rippled shells around a point: smooth, but of high rank.
    private static readonly DenseTensor Shells = DenseTensor.FromFunction([46, 30, 24], i =>
        2 + Math.Sin((0.9 * Math.Sqrt(i.Sum(k => (k - 13.0) * (k - 13)))) + Math.Sin(0.02 * i[0] * (i[1] + i[2]))));

    [Fact]
    public void Without_overlap_each_block_is_its_own_fit()
    {
        var data = Observe(Wave(16, 10, 9), 0.3, 0.05);
        var half = DenseTensor.FromFunction([8, 10, 9], i => data[8 + i[0], i[1], i[2]]);
        var (result, model) = (Tucker.CompleteInBlocks(data, new() { Size = [8, 10, 9] }), Tucker.Complete(half));
        result.Mean.ToArray()[720..].Should().Equal(model.Reconstruct().ToArray());
        TensorPrimitives.Distance(result.Std.Values[720..], model.PredictStd().Values).Should().BeLessThan(1e-12);
        result.Summary.Rank.Should().Equal(2, 2, 2);
        result.Summary.ObservedCount.Should().Be(data.ToArray().Count(double.IsFinite));
        result.Fill(data).ToArray().Should().Equal(data.ToArray().Zip(result.Mean.ToArray(), (y, x) => double.IsNaN(y) ? x : y));
    }

    [Theory]
    [InlineData(new[] { 70, 45 }, 30)]
    [InlineData(new[] { 23, 17, 11 }, 10)]
    [InlineData(new[] { 11, 9, 8, 7 }, 6)]
    public void Ragged_overlapping_blocks_of_any_order_recover_a_low_rank_signal(int[] shape, int size)
    {
        var result = Tucker.CompleteInBlocks(Observe(Wave(shape), 0.3, 0.05), new() { Size = [size], Overlap = [2] });
        Rms(result.Mean, Wave(shape)).Should().BeLessThan(0.03);
        result.Summary.NoiseStd.Should().BeApproximately(0.05, 0.01);
    }

    [Fact]
    public void An_image_is_filled_better_than_by_the_papers_blocks_and_its_intervals_hold()
    {
        DenseTensor data = Observe(Shells, 0.6, 0.05), fresh = Observe(Shells, 0, 0.05, seed: 2);
        var result = Tucker.CompleteInBlocks(data);
        Rms(result.Mean, Shells).Should()
            .BeLessThan(0.7 * Rms(Tucker.CompleteInBlocks(data, new() { Size = [12] }).Mean, Shells));
        Enumerable.Range(0, data.Length).Where(i => double.IsNaN(data.Values[i]))
            .Average(i => Math.Abs(fresh.Values[i] - result.Mean.Values[i]) < 1.96 * result.Std.Values[i] ? 1 : 0)
            .Should().BeInRange(0.92, 0.98);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 6)]
    public void A_bare_slice_or_a_hole_is_bridged_better_than_by_a_line_and_its_intervals_hold(bool wholeSlice, int depth)
    {
        const int First = 9;
        bool IsGap(int[] i) => (wholeSlice ? i[2..] : i).All(k => k >= First && k < First + depth);
        var noisy = Observe(Shells, 0, 0.01);
        double Line(int[] i) =>
            double.Lerp(noisy[i[0], i[1], First - 1], noisy[i[0], i[1], First + depth], (i[2] - First + 1.0) / (depth + 1));
        var result = Tucker.CompleteInBlocks(DenseTensor.FromFunction([.. noisy.Shape], i => IsGap(i) ? double.NaN : noisy[i]));
        int[][] gaps = [.. Enumerable.Range(0, noisy.Length).Select(Box.Whole([.. noisy.Shape]).IndexOf).Where(IsGap)];
        gaps.Sum(i => Math.Pow(result.Mean[i] - noisy[i], 2)).Should().BeLessThan(gaps.Sum(i => Math.Pow(Line(i) - noisy[i], 2)));
        gaps.Average(i => Math.Abs(result.Mean[i] - noisy[i]) < 1.96 * result.Std[i] ? 1 : 0).Should().BeGreaterThan(0.9);
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(2.5)]
    public void Automatic_blocks_find_a_low_rank_whether_or_not_it_is_smooth(double frequency)
    {
        var truth = DenseTensor.FromFunction([30, 30, 30], i => Math.Sin(frequency * (i[0] + (0.9 * i[1]) + (0.8 * i[2]))));
        var result = Tucker.CompleteInBlocks(Observe(truth, 0.5, 0.1));
        result.Summary.Rank.Should().Equal(2, 2, 2);
        Rms(result.Mean, truth).Should().BeLessThan(0.02);
    }

    [Fact]
    public void Automatic_blocks_do_not_smooth_when_told_not_to()
    {
        var data = Observe(DenseTensor.FromFunction([16, 16, 16], i => Shells[i]), 0.3, 0.02);
        var plain = new TuckerOptions { Smoothing = Smoothing.None, MaxIterations = 20 };
        Rms(Tucker.CompleteInBlocks(data, options: plain).Mean, Tucker.Complete(data, plain).Reconstruct()).Should()
            .BeLessThan(1e-9);
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(3, true)]
    public void An_image_block_that_the_cap_cuts_short_has_not_converged(int cap, bool converged)
    {
        var summary = Tucker.CompleteInBlocks(Observe(Shells, 0.7, 0.1), options: new() { MaxIterations = cap }).Summary;
        (summary.Iterations, summary.Converged).Should().Be((cap, converged));
    }

    [Fact]
    public void The_result_depends_on_neither_the_threads_nor_the_unit()
    {
        var data = Observe(Shells, 0.6, 0.05);
        var one = Tucker.CompleteInBlocks(data, options: new() { Threads = 1 });
        foreach (var (threads, unit) in new[] { (2, 1.0), (5, Math.ScaleB(1, 600)), (3, Math.ScaleB(1, -600)) })
        {
            var scaled = DenseTensor.FromFunction([.. data.Shape], i => unit * data[i]);
            var other = Tucker.CompleteInBlocks(scaled, options: new() { Threads = threads });
            other.Mean.ToArray().Select(value => value / unit).Should().Equal(one.Mean.ToArray());
            other.Std.ToArray().Select(value => value / unit).Should().Equal(one.Std.ToArray());
        }
    }

    [Fact]
    public void Background_stays_exact_and_an_empty_or_nearly_empty_block_gets_the_spread_of_the_data()
    {
        var wave = Observe(Wave(32, 8, 8), 0.3, 0.05);
        var data = DenseTensor.FromFunction([32, 8, 8], i => (i[0] / 8) switch
        {
            0 => 0 * wave[i],
            1 => double.NaN,
            2 => i is [20, 3, 3] ? 7 : double.NaN,
            _ => 5 + wave[i],
        });
        double[] seen = [.. data.ToArray().Where(double.IsFinite)];
        var result = Tucker.CompleteInBlocks(data, new() { Size = [8] });
        result.Mean.ToArray()[..512].Concat(result.Std.ToArray()[..512]).Should().AllSatisfy(value => value.Should().Be(0));
        result.Mean[12, 0, 0].Should().BeApproximately(seen.Average(), 1e-12);
        result.Mean[17, 0, 0].Should().Be(7);
        new[] { result.Std[12, 0, 0], result.Std[17, 0, 0] }
            .Should().AllSatisfy(std => std.Should().BeApproximately(TensorPrimitives.StdDev<double>(seen), 1e-12));
        result.Summary.EmptyCount.Should().Be(1);
    }

    [Fact]
    public void A_weight_of_zero_hides_an_entry_in_whichever_block_it_lies()
    {
        var clean = Observe(Wave(16, 10, 9), 0, 0.05);
        var data = DenseTensor.FromFunction([16, 10, 9], i => i is [12, 3, 4] ? 1e6 : clean[i]);
        var weights = DenseTensor.FromFunction([16, 10, 9], i => i is [12, 3, 4] ? 0 : 1);
        var result = Tucker.CompleteInBlocks(data, new() { Size = [8, 10, 9] }, new() { Weights = weights });
        Rms(result.Mean, Wave(16, 10, 9)).Should().BeLessThan(0.03);
    }

    [Fact]
    public void Bad_data_is_named_by_its_place_in_the_whole_tensor()
    {
        static Action Fit(Func<int[], double> entry, TuckerOptions options = null) =>
            () => Tucker.CompleteInBlocks(DenseTensor.FromFunction([9, 9], entry), new() { Size = [4] }, options);
        var negative = DenseTensor.FromFunction([9, 9], i => i is [7, 5] ? -1 : 1);
        Fit(i => i is [7, 5] ? double.PositiveInfinity : 1).Should().Throw<ArgumentException>()
            .WithMessage("*(7, 5) is infinite*");
        Fit(_ => 1, new() { Weights = negative }).Should().Throw<ArgumentException>().WithMessage("*weight at (7, 5)*");
        Fit(_ => double.NaN).Should().Throw<ArgumentException>().WithMessage("No entry of the 9×9 tensor*");
    }

    [Fact]
    public void The_smooth_fill_solves_its_normal_equations()
    {
        static Matrix<double> Path(int size) => Matrix<double>.Build.Dense(size, size, (i, j) =>
            i == j ? (i == 0 || i == size - 1 ? 1 : 2) : Math.Abs(i - j) == 1 ? -1 : 0);
        static Matrix<double> Identity(int size) => Matrix<double>.Build.DenseIdentity(size);
        double[] data = Observe(Wave(5, 2, 6), 0.4, 0.3).ToArray();
        var l = Path(5).KroneckerProduct(Identity(12)) + Identity(10).KroneckerProduct(Path(6));
        var mask = Matrix<double>.Build.DenseDiagonal(60, 60, i => double.IsNaN(data[i]) ? 0 : 1);
        var expected = (mask + (0.05 * ((l * l) + (2 * l * l * l))))
            .Solve(Vector<double>.Build.Dense(60, i => double.IsNaN(data[i]) ? 0 : data[i]));

        using var workspace = new Workspace(1);
        double[] fill = new SmoothField(data, [5, 2, 6], [true, false, true], 2, workspace).Improve(data, 0.05, 100);
        TensorPrimitives.Distance<double>(fill, expected.ToArray()).Should().BeLessThan(1e-5);
    }

    private static DenseTensor Wave(params int[] shape) =>
        DenseTensor.FromFunction(shape, i => Math.Sin(i.Select((k, n) => (0.9 - (0.1 * n)) * k).Sum()));

    private static DenseTensor Observe(DenseTensor truth, double missing, double noise, int seed = 1)
    {
        var random = new Random(seed);
        return DenseTensor.FromFunction(
            [.. truth.Shape], i => random.NextDouble() < missing ? double.NaN : Normal.Sample(random, truth[i], noise));
    }

    private static double Rms(DenseTensor a, DenseTensor b) =>
        TensorPrimitives.Distance(a.Values, b.Values) / Math.Sqrt(a.Length);
}
