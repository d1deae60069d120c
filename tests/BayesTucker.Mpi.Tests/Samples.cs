namespace BayesTucker.Mpi.Tests;

internal static class Samples
{
    /// <summary>A sum of three outer products with noise of level 0.05, and a share of its entries missing.</summary>
    public static DenseTensor LowRank(int[] shape, double missing = 0, int seed = 1)
    {
        var random = new Random(seed);
        double Normal() => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);
        double[][] factors = Array.ConvertAll(shape, size => Enumerable.Range(0, 3 * size).Select(_ => Normal()).ToArray());
        return DenseTensor.FromFunction(shape, index => random.NextDouble() < missing ? double.NaN
            : Enumerable.Range(0, 3).Sum(r => index.Select((i, n) => factors[n][(3 * i) + r]).Aggregate((a, b) => a * b))
                + (0.05 * Normal()));
    }

    /// <summary>Rings about a corner, which are smooth and not of low rank, with single gaps and outages.</summary>
    public static DenseTensor Ripples(int[] shape, double missing)
    {
        var random = new Random(1);
        return DenseTensor.FromFunction(shape, index =>
            random.NextDouble() < missing || (index[0] + (3 * index[1]) + (index[^1] / 5)) % 17 == 0 ? double.NaN
            : (2.5 * Math.Sin(0.6 * Math.Sqrt(index.Sum(i => i * i))))
                + MathNet.Numerics.Distributions.Normal.Sample(random, 0, 0.1));
    }

    /// <summary>Weights from 0.5 to 2, and a few zeros.</summary>
    public static DenseTensor Weights(int[] shape)
    {
        var random = new Random(2);
        return DenseTensor.FromFunction(shape, _ => random.Next(20) == 0 ? 0 : 0.5 + (1.5 * random.NextDouble()));
    }

    /// <summary>A small tensor scattered in a shape that is too large to be made dense.</summary>
    public static SparseTensor Scattered(int size = 200) => SparseTensor.FromEntries(
        [size, size, size],
        SparseTensor.FromDense(LowRank([9, 10, 11])).Entries().Select(e => (Array.ConvertAll(e.Index, i => 17 * i), e.Value)));

    public static DenseTensor Slab(this DenseTensor tensor, int first, int count)
    {
        int slice = tensor.Length / tensor.Shape[0];
        return count == 0 ? null
            : DenseTensor.FromValues(tensor.Values.Slice(first * slice, count * slice), [count, .. tensor.Shape.Skip(1)]);
    }

    public static SparseTensor Share(this SparseTensor tensor, int member, int members) =>
        SparseTensor.FromEntries([.. tensor.Shape], tensor.Entries().Where((_, e) => e % members == member));

    public static void ShouldMatch(this DenseTensor actual, DenseTensor expected, double tolerance = 1e-6)
    {
        actual.Shape.Should().Equal(expected.Shape);
        actual.ToArray().Zip(expected.ToArray(), (a, b) => double.IsNaN(a - b) ? double.PositiveInfinity : Math.Abs(a - b))
            .Max().Should().BeLessThanOrEqualTo(tolerance);
    }

    public static void ShouldMatch(this TuckerModel actual, TuckerModel expected)
    {
        actual.Rank.Should().Equal(expected.Rank);
        actual.ObservedCount.Should().Be(expected.ObservedCount);
        actual.NoiseStd.Should().BeApproximately(expected.NoiseStd, 1e-6);
        actual.Reconstruct().ShouldMatch(expected.Reconstruct());
    }
}
