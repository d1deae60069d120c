using BayesTucker.Tests.Tensors;
using static BayesTucker.Tests.Tensors.Explicit;

namespace BayesTucker.Tests.Fitting;

public class RefusalTests
{
    private static readonly Planted Sample = Planted.Of([6, 5, 4], [2, 2, 2], 0.1, 0.3);

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    public void An_infinite_entry_is_named(double value)
    {
        foreach (var data in new[] { Sample.Noisy, Sample.Data }.Select(data => data.Map((i, x) => i is [1, 2, 3] ? value : x)))
        {
            Refused(() => Tucker.Decompose(data), "*(1, 2, 3)*infinite*");
            Refused(() => Tucker.Decompose(data, new() { Noise = NoiseModel.Robust }), "*(1, 2, 3)*infinite*");
            Refused(() => Tucker.Complete(SparseTensor.FromDense(data)), "*(1, 2, 3)*infinite*");
        }

        Refused(() => Tucker.Decompose(SparseTensor.FromEntries([900, 900, 900], [([1, 2, 3], value)])), "*(1, 2, 3)*infinite*");
    }

    [Fact]
    public void Data_with_nothing_observed_is_refused()
    {
        Refused(() => Tucker.Complete(Sample.Data.Map(_ => double.NaN)), "No entry*observed*");
        Refused(() => Tucker.Complete(SparseTensor.FromEntries([6, 5, 4], [])), "No entry*observed*");
        Refused(() => Sample.Fit(new() { Weights = Sample.Data.Map(_ => 0) }), "No entry*observed*weights*");
    }

    [Fact]
    public void A_wrong_mask_or_coordinate_is_named()
    {
        Refused(() => Sample.Data.WithMask(new Random(1).Tensor(6, 4, 5)), "*mask*6*4*5*");
        Refused(() => SparseTensor.FromEntries([6, 5, 4], [([1, 2, 3], 1), ([0, 0, 0], 2), ([1, 2, 3], 3)]), "*(1, 2, 3)*");
        Refused(() => SparseTensor.FromEntries([6, 5, 4], [([1, 5, 3], 1)]), "*(1, 5, 3)*");
    }

    [Fact]
    public void Each_bad_option_is_named()
    {
        var other = new Random(1).Tensor(6, 4, 5).Map(Math.Abs);
        var factor = Sample.Factors[0];
        (TuckerOptions Options, string Message)[] cases =
        [
            (new() { Rank = [2, 6, 2] }, "*rank 6 of mode 1*size, 5*"),
            (new() { Rank = [-1] }, "*rank of mode 0 is -1*"),
            (new() { Rank = [2, 2] }, "*rank has 2 numbers*3 modes*"),
            (new() { MaxRank = [2, 2, 0] }, "*maximum rank of mode 2 is 0*"),
            (new() { Tolerance = double.NaN }, "*tolerance is NaN*"),
            (new() { MaxIterations = 0 }, "*iteration cap is 0*"),
            (new() { Threads = 0 }, "*threads is 0*"),
            (new() { MemoryLimit = -1 }, "*memory limit is -1*"),
            (new() { Prior = (SparsityPrior)9 }, "*no prior 9*"),
            (new() { Noise = (NoiseModel)4 }, "*no noise model 4*"),
            (new() { CoreHyperprior = default }, "*core hyperprior has shape 0*"),
            (new() { Smoothing = Smoothing.Along(3) }, "*no mode 3*"),
            (new() { UncompressedModes = [-1] }, "*no mode -1*"),
            (new() { Weights = other }, "*weights*6*4*5*"),
            (new() { SparseWeights = SparseTensor.FromDense(other) }, "*weights*6*4*5*"),
            (new() { Weights = other, SparseWeights = SparseTensor.FromDense(other) }, "*both dense and sparse*"),
            (new() { Weights = Sample.Noisy.Map((i, _) => i is [1, 2, 3] ? -2 : 1) }, "*weight at (1, 2, 3) is -2*"),
            (new() { Weights = Sample.Noisy.Map(_ => 1e-250) }, "*largest weight is 1E-250*"),
            (new() { FixedFactors = [factor * 1e40, null, null] }, "Column 0 of mode 0*too large*"),
            (new() { FixedFactors = [factor, null, null], WarmStart = Sample.Fit() }, "Mode 0*differs from the warm start*"),
            (new() { FixedFactors = [factor] }, "*1 fixed factors for 3 modes*"),
            (new() { FixedFactors = [null, factor, null] }, "*mode 1 has 6 rows*size 5*"),
            (new() { FixedFactors = [factor * 0, null, null] }, "*mode 0 is all zeros*"),
            (new() { FixedFactors = [factor.MapIndexed((i, r, x) => (i, r) == (4, 1) ? double.NaN : x), null, null] },
                "*(4, 1)*"),
            (new() { FixedFactors = [factor, null, null], Rank = [3] }, "*2 columns*set to 3*"),
            (new() { FixedFactors = [factor, null, null], UncompressedModes = [0] }, "*Mode 0 is uncompressed*"),
            (new() { WarmStart = Tucker.Decompose(other) }, "*warm start*6*4*5*"),
        ];
        Assert.All(cases, bad => Refused(() => Tucker.Decompose(Sample.Noisy, bad.Options), bad.Message));
    }

    [Fact]
    public void A_fit_that_cannot_fit_in_memory_is_refused_with_the_estimate_before_anything_is_spent()
    {
        var listed = SparseTensor.FromEntries([50_000_000, 3000, 3000], [([1, 2, 3], 1)]);
        foreach (var fit in new Func<object>[]
        {
            () => Tucker.Complete(listed, new() { MemoryLimit = 100_000_000 }),
            () => Tucker.Decompose(listed, new() { MemoryLimit = 100_000_000 }),
            () => Tucker.Decompose(listed, new() { Noise = NoiseModel.Robust }),
            () => Tucker.Complete(listed, new() { Rank = [2000] }),
            () => Sample.Fit(new() { MemoryLimit = 1000 }),
        })
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            fit.Should().Throw<InsufficientMemoryException>().WithMessage("*needs about*B of memory*limit is*")
                .Which.Message.Should().NotContain(" 0 MB");
            (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(10_000_000);
        }
    }
}
