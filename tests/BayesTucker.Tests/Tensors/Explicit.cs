using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.Tensors;

// Random inputs, and the slow textbook forms that the tensor code must agree with.
internal static class Explicit
{
    public static void ForShapes(Action<int[], Random> check, int cases = 60) =>
        Gen.Select(Gen.Int[1, 4].Array[2, 4], Gen.Int[0, 1 << 20])
            .Seeded().Sample((shape, seed) => check(shape, new Random(seed)), iter: cases, threads: 1);

    public static DenseTensor Tensor(this Random random, params int[] shape) =>
        DenseTensor.FromFunction(shape, _ => Normal.Sample(random, 0, 1));

    public static Matrix<double> Matrix(this Random random, int rows, int columns) =>
        Matrix<double>.Build.Random(rows, columns, new Normal(random));

    public static Matrix<double> Orthonormal(this Random random, int rows, int columns) => random.Matrix(rows, columns).QR().Q;

    public static Matrix<double> Identity(int size) => Matrix<double>.Build.DenseIdentity(size);

    public static Matrix<double> Diagonal(double[] values) => Matrix<double>.Build.DenseOfDiagonalArray(values);

    public static Matrix<double> Kronecker(IEnumerable<Matrix<double>> matrices) =>
        matrices.Aggregate((a, b) => a.KroneckerProduct(b));

    public static Vector<double> Vec(this DenseTensor tensor) => Vector<double>.Build.Dense(tensor.ToArray());

    public static void ShouldBeNear(this Vector<double> found, Vector<double> expected, double tolerance = 1e-12) =>
        (found - expected).L2Norm().Should().BeLessThanOrEqualTo(tolerance * Math.Max(1, expected.L2Norm()));

    public static void ShouldBeNear(this Matrix<double> found, Matrix<double> expected, double tolerance = 1e-12) =>
        (found - expected).Enumerate().Max(x => double.IsNaN(x) ? double.PositiveInfinity : Math.Abs(x))
            .Should().BeLessThanOrEqualTo(tolerance * Math.Max(1, expected.Enumerate().Max(Math.Abs)));

    public static void Refused(Func<object> action, string message) =>
        action.Should().Throw<ArgumentException>().WithMessage(message);
}
