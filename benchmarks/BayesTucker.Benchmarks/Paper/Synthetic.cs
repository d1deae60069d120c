using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace BayesTucker.Benchmarks.Paper;

/// <summary>The paper's test data: a tensor of known rank, the noise on it and the gaps in it.</summary>
internal static class Synthetic
{
    /// <summary>A standard normal core, multiplied in each mode by a random factor with orthonormal columns.</summary>
    public static DenseTensor LowRank(int[] shape, int[] rank, Random random)
    {
        var normal = new Normal(random);
        Matrix<double>[] factors =
            [.. shape.Zip(rank, (rows, columns) => CreateMatrix.Random<double>(rows, columns, normal).QR(QRMethod.Thin).Q)];
        return DenseTensor.FromFunction(rank, _ => normal.Sample()).MultiModeProduct(factors);
    }

    /// <summary>The noise level that lies the given number of decibels below the entries' standard deviation.</summary>
    public static double NoiseStd(this DenseTensor signal, double snrDecibels) =>
        TensorPrimitives.StdDev(signal.Values) / Math.Pow(10, snrDecibels / 20);

    public static DenseTensor WithNoise(this DenseTensor signal, double std, Random random) =>
        signal.Map(value => Normal.Sample(random, value, std));

    /// <summary>Each entry becomes NaN with the given probability.</summary>
    public static DenseTensor WithGaps(this DenseTensor data, double missing, Random random) =>
        data.Map(value => random.NextDouble() < missing ? double.NaN : value);
}
