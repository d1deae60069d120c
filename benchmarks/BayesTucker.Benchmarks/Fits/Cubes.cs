using System.Numerics.Tensors;
using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Benchmarks.Fits;

/// <summary>Large random Tucker tensors at about 20 dB, made with little memory beyond the result.</summary>
internal static class Cubes
{
    private const double Noise = 0.1;

    /// <summary>A dense cube with NaN in its gaps.</summary>
    public static DenseTensor Dense(int size, int rank, double observed = 1) => Dense([size, size, size], rank, observed);

    public static DenseTensor Dense(int[] shape, int rank, double observed = 1)
    {
        var random = new Random(0);
        var (core, factors) = Model(shape, rank, random);
        double[] values = new double[shape[0] * shape[1] * shape[2]];
        var slices = core.MultiModeProduct([null, factors[1], factors[2]]);
        for (int i = 0, length = shape[1] * shape[2]; i < shape[0]; i++)
        {
            var slice = values.AsSpan(i * length, length);
            foreach (ref double value in slice)
            {
                value = random.NextDouble() < observed ? Normal.Sample(random, 0, Noise) : double.NaN;
            }

            for (int r = 0; r < rank; r++)
            {
                TensorPrimitives.MultiplyAdd(slices.Values.Slice(r * length, length), factors[0][i, r], slice, slice);
            }
        }

        return DenseTensor.Wrap(values, shape);
    }

    /// <summary>About <paramref name="count"/> entries at random places.</summary>
    public static SparseTensor Listed(int[] shape, int rank, int count)
    {
        var random = new Random(0);
        var (core, factors) = Model(shape, rank, random);
        int[][] indices = [new int[count], new int[count], new int[count]];
        double step = (double)shape[0] * shape[1] * shape[2] / count;
        for (int e = 0; e < count; e++)
        {
            long cell = (long)(e * step) + random.NextInt64((long)step);
            (indices[0][e], indices[1][e], indices[2][e]) =
                ((int)(cell / shape[2] / shape[1]), (int)(cell / shape[2] % shape[1]), (int)(cell % shape[2]));
        }

        using var workspace = new Workspace(1);
        double[] values = EntryPrediction.Evaluate(
            workspace, core.View, [.. factors.Select(MathNetBridge.ToView)], EntryList.Of(indices, shape));
        foreach (ref double value in values.AsSpan())
        {
            value += Normal.Sample(random, 0, Noise);
        }

        return SparseTensor.Adopt(shape, indices, values);
    }

    private static (DenseTensor Core, Matrix<double>[] Factors) Model(int[] shape, int rank, Random random)
    {
        var normal = new Normal(random);
        var core = DenseTensor.FromFunction([rank, rank, rank], _ => normal.Sample() / Math.Pow(rank, 1.5));
        return (core, Array.ConvertAll(shape, size => Matrix<double>.Build.Random(size, rank, normal)));
    }
}
