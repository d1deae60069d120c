using BayesTucker.Tests.Tensors;
using MathNet.Numerics.LinearAlgebra;
using static BayesTucker.Tests.Tensors.Explicit;

namespace BayesTucker.Tests.Classic;

public class CompressionTests
{
    [Theory]
    [InlineData(0.5)]
    [InlineData(0.01)]
    [InlineData(1e-5)]
    public void The_error_is_kept_and_truly_reported_for_any_shape(double error) =>
        ForShapes((shape, random) => Checked(random.Tensor(shape), error), cases: 25);

    [Theory]
    [InlineData(0.1)]
    [InlineData(1e-3)]
    [InlineData(1e-5)]
    public void It_needs_no_more_numbers_than_equal_shares_of_the_error_do(double error)
    {
        var x = DenseTensor.FromFunction([60, 12, 25], i => 1 / (1 + Math.Abs(i[0] - (3.0 * i[1]) - i[2])));
        Checked(x, error).StoredCount.Should().BeLessThanOrEqualTo(ClassicTucker.SequentialHosvd(x, error).StoredCount);
    }

    [Theory]
    [InlineData(20, null)]
    [InlineData(20, 150_000L)]
    [InlineData(900, null)]
    public void An_error_just_above_the_noise_gives_the_true_rank(int slices, long? memory) =>
        Checked(Planted([slices, 30, 40], 0.05), 0.052, new() { MemoryLimit = memory }).Rank.Should().Equal(3, 4, 2);

    [Fact]
    public void Modes_too_long_for_a_Gram_matrix_get_their_rank_too()
    {
        var random = new Random(0);
        var signal = DenseTensor.FromMatrix(random.Matrix(400, 5) * random.Matrix(5, 420));
        Checked(signal.Map(value => value + (random.NextDouble() / 5) - 0.1), 0.04).Rank.Should().Equal(5, 5);
    }

    [Fact]
    public void A_slice_that_the_sample_misses_is_kept_too()
    {
        var x = Planted([900, 30, 40], 0.001);
        var odd = new Random(1).Tensor(1, 30, 1) * new Random(2).Tensor(40) * (x.Norm() / 200);
        Checked(DenseTensor.Concatenate([odd, x]), 0.01).Rank.Should().Equal(4, 5, 3);
    }

    [Fact]
    public void Tight_memory_costs_only_the_spare_components()
    {
        var x = Planted([200, 30, 40], 0);
        Checked(x, 0.001, new() { MemoryLimit = 100_000 }).Rank.Should().Equal(3, 4, 2);
        x.Invoking(data => Tucker.Compress(data, 0.001, new() { MemoryLimit = 50_000 }))
            .Should().Throw<InsufficientMemoryException>().WithMessage("*larger error*");
    }

    [Fact]
    public void The_threads_change_no_bit()
    {
        var x = Planted([900, 30, 40], 0.05);
        Tucker.Compress(x, 0.06, new() { Threads = 3 }).Core.ToArray()
            .Should().Equal(Tucker.Compress(x, 0.06, new() { Threads = 1 }).Core.ToArray());
    }

    [Theory]
    [InlineData(1e-200, null)]
    [InlineData(1e200, null)]
    [InlineData(1e-200, 150_000L)]
    [InlineData(1e200, 150_000L)]
    public void The_unit_does_not_matter(double unit, long? memory) =>
        Checked(Planted([20, 30, 40], 0.05) * unit, 0.06, new() { MemoryLimit = memory }).Rank.Should().Equal(3, 4, 2);

    [Fact]
    public void Zeros_take_one_component() => Checked(DenseTensor.Full([4, 5, 6], 0), 0.1).Rank.Should().Equal(1, 1, 1);

    [Fact]
    public void A_list_is_compressed_only_if_its_absent_entries_are_zeros()
    {
        TensorSource list = SparseTensor.FromEntries([4, 5], [([1, 2], 3.0)]);
        Tucker.Compress(list.WithAbsentAsZero(), 0.1).Reconstruct().ShouldBe([4, 5], i => i is [1, 2] ? 3 : 0, 1e-6);
        Refused(() => Tucker.Compress(list, 0.1), "Only 1 entries*4×5*");
    }

    [Theory]
    [InlineData(double.NaN, "missing", null)]
    [InlineData(double.NaN, "missing", 150_000L)]
    [InlineData(double.NegativeInfinity, "infinite", 150_000L)]
    public void An_entry_that_is_no_number_is_named(double value, string word, long? memory) => Refused(
        () => Tucker.Compress(
            DenseTensor.FromFunction([20, 30, 40], i => i is [17, 2, 3] ? value : 1), 0.1, new() { MemoryLimit = memory }),
        $"The entry at (17, 2, 3) is {word}*");

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(double.NaN)]
    public void An_error_out_of_range_is_refused(double error) =>
        Refused(() => Tucker.Compress(DenseTensor.Full([2, 2], 1), error), "*at least 1e-5 and below 1*");

    [Fact]
    public void Any_part_of_a_Tucker_tensor_is_that_of_the_Kronecker_product() => ForShapes((shape, random) =>
    {
        var core = random.Tensor([.. shape.Select(_ => random.Next(1, 4))]);
        Matrix<double>[] factors = [.. shape.Zip(core.Shape, random.Matrix)];
        var (tensor, whole) = (new TuckerTensor(core, factors), DenseTensor.Wrap([.. Kronecker(factors) * core.Vec()], shape));
        var (ranges, sizes, source) = random.Part(shape);
        tensor[ranges].ShouldBe(sizes, index => whole[source(index)], 1e-12);
        whole.ShouldBe(shape, index => tensor[index], 1e-12);
    }, cases: 25);

    [Fact]
    public void A_part_of_a_model_has_its_preparation_undone()
    {
        var model = Tucker.Complete(Planted([8, 9, 10], 0.05) + 100, new TuckerOptions { Center = true, Standardize = 1 });
        var whole = model.Reconstruct();
        model[2..5, 3].ShouldBe([3, 10], index => whole[index[0] + 2, 3, index[1]], 1e-10);
    }

    [Fact]
    public void Parts_that_do_not_fit_are_quoted()
    {
        var core = DenseTensor.Full([2, 3], 1);
        Refused(() => new TuckerTensor(core, [Identity(2)]), "The core is 2×3*(2×2)*");
        Refused(() => new TuckerTensor(core, [Identity(2), Identity(4)]), "The core is 2×3*(2×2, 4×4)*");
        Refused(() => new TuckerTensor(core, [Identity(2), Diagonal([1, double.NaN, 1])]), "*(1, 1) of factor 1 is not finite*");
        Refused(() => new TuckerTensor(core / 0, [Identity(2), Identity(3)]), "*(0, 0) of the core*");
    }

    /// <summary>A tensor of rank (3, 4, 2), with noise of a given share of its norm.</summary>
    private static DenseTensor Planted(int[] shape, double noise)
    {
        var random = new Random(0);
        var signal = new TuckerTensor(random.Tensor(3, 4, 2), shape.Zip([3, 4, 2], random.Orthonormal)).Reconstruct();
        var errors = signal.Map(_ => random.NextDouble() - 0.5);
        return signal + (errors * (noise * signal.Norm() / errors.Norm()));
    }

    private static CompressedTensor Checked(DenseTensor x, double error, CompressionOptions? options = null)
    {
        var small = Tucker.Compress(x, error, options);
        small.Reconstruct().RelativeError(x).Should().BeLessThanOrEqualTo(error).And.BeApproximately(small.RelativeError, 1e-6);
        return small;
    }
}
