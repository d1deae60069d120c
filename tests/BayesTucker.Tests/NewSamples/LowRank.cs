using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.NewSamples;

/// <summary>Tensors of a known low rank, and the ways in which these tests spoil and cut them.</summary>
internal static class LowRank
{
    public static DenseTensor Signal(int[] shape, int rank, int seed)
    {
        var normal = new Normal(new Random(seed));
        var signal = DenseTensor.FromFunction([.. shape.Select(_ => rank)], _ => normal.Sample())
            .MultiModeProduct([.. shape.Select(size => Matrix<double>.Build.Random(size, rank, normal))]);
        double size = signal.Norm() / Math.Sqrt(signal.Length);
        return signal.Map((_, value) => value / size);
    }

    public static DenseTensor Map(this DenseTensor x, Func<int[], double, double> change) =>
        DenseTensor.FromFunction([.. x.Shape], index => change(index, x[index]));

    public static DenseTensor Observed(this DenseTensor x, double noise, double missing, int seed)
    {
        var random = new Random(seed);
        return x.Map((_, value) => random.NextDouble() < missing ? double.NaN : value + Normal.Sample(random, 0, noise));
    }

    public static DenseTensor Slices(this DenseTensor x, int mode, IEnumerable<int> kept)
    {
        int[] rows = [.. kept];
        return DenseTensor.FromFunction(
            [.. x.Shape.Select((size, n) => n == mode ? rows.Length : size)],
            index => x[[.. index.Select((i, n) => n == mode ? rows[i] : i)]]);
    }

    public static int[][] Cells(this DenseTensor x) => [.. SparseTensor.FromDense(x).Entries().Select(entry => entry.Index)];

    public static int[][] Gaps(this DenseTensor x) => x.Map((_, value) => double.IsNaN(value) ? 0 : double.NaN).Cells();

    public static double RmsError(this DenseTensor x, DenseTensor truth, int[][] cells) =>
        Math.Sqrt(cells.Average(index => Math.Pow(x[index] - truth[index], 2)));

    public static double Coverage(this Prediction[] predictions, DenseTensor truth, int[][] cells) =>
        predictions.Zip(cells, (p, index) => Math.Abs(p.Mean - truth[index]) < 1.96 * p.Std ? 1.0 : 0).Average();
}
