using BayesTucker.Kernels;
using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.Solvers;

/// <summary>Random small problems, as Math.NET's dense matrices.</summary>
internal static class Problems
{
    /// <summary>Checks a property at sizes from 1 up, with the same cases in every run.</summary>
    public static void ForAll(int largest, Action<int, Random> check) => Gen.Select(Gen.Int[1, largest], Gen.Int).Seeded()
        .Sample((size, seed) => check(size, new Random(seed)), iter: 60, threads: 1);

    public static Matrix<double> Gaussian(this Random random, int rows, int columns) =>
        Matrix<double>.Build.Random(rows, columns, new Normal(random));

    public static Vector<double> Gaussian(this Random random, int size) => random.Gaussian(size, 1).Column(0);

    public static Matrix<double> Gram(this Random random, int size, int rank)
    {
        var root = random.Gaussian(size, rank);
        return root.TransposeAndMultiply(root);
    }

    /// <summary>The lower triangle, with NaN above it so that a stray read shows.</summary>
    public static MatrixView Lower(this Matrix<double> a) =>
        new(a.MapIndexed((i, j, value) => j > i ? double.NaN : value).ToRowMajorArray(), 0, a.RowCount, a.ColumnCount);

    /// <summary>xᵀHx/2 − bᵀx.</summary>
    public static double Energy(Matrix<double> hessian, Vector<double> b, IEnumerable<double> point)
    {
        var x = Vector<double>.Build.DenseOfEnumerable(point);
        return (x * (hessian * x) / 2) - (b * x);
    }

    public static void ShouldBeNear(this IEnumerable<double> actual, IEnumerable<double> expected, double tolerance) =>
        actual.Should().Equal(expected, (a, b) => Math.Abs(a - b) <= tolerance * Math.Max(Math.Abs(b), 1));
}
