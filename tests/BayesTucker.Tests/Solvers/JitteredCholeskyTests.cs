using BayesTucker.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.Solvers;

public class JitteredCholeskyTests
{
    [Fact]
    public void A_definite_matrix_gets_no_jitter() => Problems.ForAll(12, (n, random) =>
    {
        var matrix = random.Gram(n, 3 * n);
        Factor(matrix).Enumerate().ShouldBeNear(matrix.Cholesky().Factor.Enumerate(), 1e-14);
    });

    [Theory]
    [InlineData(1e-100)]
    [InlineData(1)]
    [InlineData(1e100)]
    public void A_singular_matrix_is_changed_only_by_rounding_in_any_unit(double unit) => Problems.ForAll(12, (n, random) =>
    {
        var matrix = unit * random.Gram(n + 2, (n + 1) / 2);
        var factor = Factor(matrix);
        (factor.TransposeAndMultiply(factor) - matrix).InfinityNorm().Should().BeLessThan(1e-11 * matrix.InfinityNorm());
    });

    [Theory]
    [InlineData(1, 2)]
    [InlineData(0, 1)]
    [InlineData(0, 0)]
    public void Any_finite_matrix_is_factorised_by_raising_its_diagonal_alone(double diagonal, double other)
    {
        var factor = Factor(Matrix<double>.Build.Dense(2, 2, (i, j) => i == j ? diagonal : other));
        var product = factor.TransposeAndMultiply(factor);
        product[1, 0].Should().BeApproximately(other, 1e-12);
        product[0, 0].Should().BeGreaterThan(other).And.BeApproximately(product[1, 1], 1e-12);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void A_matrix_that_is_not_finite_is_refused(double entry) =>
        FluentActions.Invoking(() => Factor(Matrix<double>.Build.Dense(2, 2, (i, j) => i == j ? 1 : entry)))
            .Should().Throw<ArithmeticException>().WithMessage("*not finite*");

    [Fact]
    public void The_inverse_of_a_Gram_matrix_is_the_dense_one_whatever_the_units_of_its_rows() =>
        Problems.ForAll(12, (n, random) =>
        {
            var units = Matrix<double>.Build.DenseDiagonal(n, n, _ => Math.Pow(10, random.Next(-20, 20)));
            var gram = random.Gram(n, 3 * n);
            (units * Invert(units * gram * units) * units).Enumerate().ShouldBeNear(gram.Inverse().Enumerate(), 1e-9);
        });

    [Fact]
    public void The_inverse_of_a_singular_Gram_matrix_still_solves_within_its_range() => Problems.ForAll(8, (n, random) =>
    {
        var gram = random.Gram(n + 2, n);
        gram.ClearRow(0);
        gram.ClearColumn(0);
        var inverse = Invert(gram);
        inverse[0, 0].Should().Be(1);
        (gram * inverse * gram).Enumerate().ShouldBeNear(gram.Enumerate(), 1e-2);
    });

    [Fact]
    public void A_band_matrix_that_is_singular_gets_the_same_jitter()
    {
        using var workspace = new Workspace(threads: 1);
        var band = new EnvelopeCholesky([2, 2], workspace);
        band.AddGram(new MatrixView([1.0, 1.0], 0, 2, 1), [(0, 2)]);
        band.Factor();
        double[] variances = new double[2];
        band.InvertDiagonal(variances);

        var factor = Factor(Matrix<double>.Build.Dense(2, 2, 1));
        variances.ShouldBeNear(factor.Inverse().ColumnNorms(2).PointwisePower(2), 1e-6);
    }

    private static Matrix<double> Factor(Matrix<double> matrix)
    {
        var factor = new MatrixView(matrix.RowCount, matrix.RowCount);
        JitteredCholesky.Factor(matrix.Lower().CopyTo, factor, SmallCholesky.Factor);
        return Matrix<double>.Build.Dense(factor.Rows, factor.Rows, (i, j) => j <= i ? factor[i, j] : 0);
    }

    private static Matrix<double> Invert(Matrix<double> gram)
    {
        using var workspace = new Workspace(threads: 1);
        var inverse = JitteredCholesky.InvertGram(workspace, gram.Lower());
        return Matrix<double>.Build.Dense(inverse.Rows, inverse.Rows, (i, j) => inverse[i, j]);
    }
}
