using BayesTucker.Tests.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.Fitting;

// A tensor of known rank and unit root mean square, with noise and gaps.
internal sealed record Planted(DenseTensor Signal, DenseTensor Noisy, DenseTensor Data, Matrix<double>[] Factors)
{
    public static TuckerOptions OneThread { get; } = new() { Threads = 1 };

    public int[] Shape => [.. Signal.Shape];

    public static Planted Of(int[] shape, int[] rank, double noise = 0.1, double missing = 0, int seed = 1, int smoothMode = -1)
    {
        var random = new Random(seed);
        Matrix<double>[] factors =
            [.. shape.Select((size, n) => n == smoothMode ? Waves(size, rank[n]) : random.Orthonormal(size, rank[n]))];
        var product = random.Tensor(rank).MultiModeProduct(factors);
        double unit = product.Norm() / Math.Sqrt(product.Length);
        var signal = product.Map(x => x / unit);
        var noisy = signal.Map(x => x + Normal.Sample(random, 0, noise));
        return new Planted(signal, noisy, noisy.Map(x => random.NextDouble() < missing ? double.NaN : x), factors);
    }

    public TuckerModel Fit(TuckerOptions options = null) => Tucker.Complete(Data, (options ?? OneThread) with { Threads = 1 });

    public double Error(TuckerModel model) => model.Reconstruct().RelativeError(Signal);

    private static Matrix<double> Waves(int size, int rank) =>
        Matrix<double>.Build.Dense(size, rank, (i, r) => Math.Sin((Math.PI * (r + 1) * i / size) + r));
}

internal static class Cells
{
    public static DenseTensor Map(this DenseTensor tensor, Func<int[], double, double> map) =>
        DenseTensor.FromFunction([.. tensor.Shape], index => map(index, tensor[index]));

    // Every index of a shape, in row-major order.
    public static int[][] Of(IEnumerable<int> shape) =>
        shape.Aggregate((int[][])[[]], (heads, size) =>
            [.. heads.SelectMany(head => Enumerable.Range(0, size).Select(i => (int[])[.. head, i]))]);

    public static void ShouldMatch(this TuckerModel found, TuckerModel expected, double tolerance = 0)
    {
        found.Rank.Should().Equal(expected.Rank);
        found.Reconstruct().Vec().ShouldBeNear(expected.Reconstruct().Vec(), tolerance);
        found.PredictStd().Vec().ShouldBeNear(expected.PredictStd().Vec(), tolerance);
    }
}
