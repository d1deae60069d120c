using BayesTucker.FullRank;
using BayesTucker.Kernels;
using BayesTucker.Preparing;
using BayesTucker.Tensors;
using BayesTucker.Tests.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.FullRank;

/// <summary>Two Kronecker terms as explicit matrices, and tensors that are drawn from them.</summary>
internal sealed record Planted(Matrix<double>[] Signal, Matrix<double>[] Noise)
{
    public int[] Shape => [.. Signal.Select(matrix => matrix.RowCount)];

    public Matrix<double> Dense => Explicit.Kronecker(Signal) + Explicit.Kronecker(Noise);

    public static Planted Random(int[] shape, Random random)
    {
        Matrix<double> Positive(int size) => random.Matrix(size, size + 2) is var root ? root * root.Transpose() / size : null;
        return new(
            [.. shape.Select(Positive)],
            [.. shape.Select(size => (0.3 * Positive(size)) + (0.3 * Explicit.Identity(size)))]);
    }

    /// <summary>Correlations that fall slowly from one eigenvalue to the next, so that there is no rank to find.</summary>
    public static Planted Rich(int[] shape, Random random, double noise)
    {
        Matrix<double> Decaying(int size)
        {
            double[] values = [.. Enumerable.Range(1, size).Select(k => Math.Pow(k, -1.2))];
            var axes = random.Orthonormal(size, size);
            return axes * Explicit.Diagonal(values) * axes.Transpose() / values.Average();
        }

        return new(
            [.. shape.Select(Decaying)], [.. shape.Select((size, n) => (n == 0 ? noise * noise : 1) * Explicit.Identity(size))]);
    }

    public static Planted Of(KroneckerSum sum) =>
        new([.. sum.Modes.Select(mode => mode.Signal.ToMatrix())], [.. sum.Modes.Select(mode => mode.Noise.ToMatrix())]);

    /// <summary>The tensor as the model sees it, with nothing taken out.</summary>
    public static FoldedTensor AsItIs(DenseTensor tensor) => new(
        tensor, Preparation.None, new(new int[tensor.Order], [.. tensor.Shape.Select(_ => ModeRole.Free)]), new([0], 1));

    public KroneckerSum Sum(Workspace workspace) =>
        new([.. Signal.Zip(Noise, (a, b) => ModeCovariance.Of(a.ToView(), b.ToView(), workspace))]);

    public (DenseTensor Signal, DenseTensor Readings) Draw(Random random)
    {
        DenseTensor Term(Matrix<double>[] factors) =>
            random.Tensor(Shape).MultiModeProduct([.. factors.Select(factor => factor.Cholesky().Factor)]);
        var (signal, noise) = (Term(Signal), Term(Noise));
        return (signal, DenseTensor.FromFunction(Shape, index => signal[index] + noise[index]));
    }
}
