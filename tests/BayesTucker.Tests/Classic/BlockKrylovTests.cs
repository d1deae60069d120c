using BayesTucker.Classic;
using BayesTucker.Kernels;
using BayesTucker.Tensors;
using BayesTucker.Tests.Tensors;
using MathNet.Numerics.LinearAlgebra;
using static BayesTucker.Tests.Tensors.Explicit;

namespace BayesTucker.Tests.Classic;

public class BlockKrylovTests
{
    [Theory]
    [InlineData(3, 0.01, 1)]
    [InlineData(20, 0.01, 1)]
    [InlineData(150, 0.01, 10)]
    [InlineData(150, 0, 10)]
    public void It_finds_the_algebraically_largest_pairs_of_an_indefinite_operator(int size, double noise, int calls)
    {
        var random = new Random(size);
        var tail = Enumerable.Range(0, size).Select(_ => noise * random.NextDouble());
        double[] spectrum = [.. new[] { 9.0, 5, 5, -40, -7 }.Concat(tail).Take(size)];
        var rotation = random.Orthonormal(size, size);
        var matrix = rotation * Diagonal(spectrum) * rotation.Transpose();
        var found = Solve(matrix, 3, steps: 10);
        found.Values.Should().Equal([9.0, 5, 5], (a, b) => Math.Abs(a - b) < 1e-11);
        (matrix * found.Vectors).ShouldBeNear(found.Vectors * Diagonal(found.Values), 1e-10);
        found.Vectors.TransposeThisAndMultiply(found.Vectors).ShouldBeNear(Identity(3));
        found.Calls.Should().Be(calls);
        Solve(matrix, 3, steps: 10).Vectors.ToArray().Should().BeEquivalentTo(found.Vectors.ToArray());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-100)]
    [InlineData(1e100)]
    public void Pairs_past_the_rank_are_orthonormal_with_eigenvalue_zero(double scale)
    {
        var direction = new Random(2).Orthonormal(120, 1);
        var found = Solve(scale * direction * direction.Transpose(), 4, steps: 3);
        found.Values.Should().Equal([scale, 0, 0, 0], (a, b) => Math.Abs(a - b) <= 1e-13 * scale);
        found.Vectors.TransposeThisAndMultiply(found.Vectors).ShouldBeNear(Identity(4));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(9, 9)]
    [InlineData(40, 40)]
    [InlineData(200, 37)]
    public void Orthonormalising_keeps_each_leading_span_of_dependent_and_badly_scaled_columns(int rows, int count)
    {
        var random = new Random(rows);
        var given = random.Matrix(rows, count);
        for (int j = 1; j < count; j++)
        {
            given.SetColumn(j, (j % 4) switch
            {
                0 => given.Column(j),
                1 => given.Column(j / 2) + (1e-11 * given.Column(j)),
                2 => given.Column(0) - given.Column(j - 1),
                _ => 0 * given.Column(j),
            });
        }

        using var workspace = new Workspace(1);
        var view = given.MapIndexed((_, j, value) => value * Math.Pow(1e200, (j % 3) - 1)).ToView();
        workspace.Orthonormalise(view, seed: 1);
        var basis = view.ToMatrix();
        basis.TransposeThisAndMultiply(basis).ShouldBeNear(Identity(count), 1e-14);
        (basis * basis.TransposeThisAndMultiply(given).UpperTriangle()).ShouldBeNear(given, 1e-13);
    }

    private static (Matrix<double> Vectors, double[] Values, int Calls) Solve(Matrix<double> matrix, int count, int steps)
    {
        using var workspace = new Workspace(1);
        var (view, values, calls) = (matrix.ToView(), new double[count], 0);
        var vectors = workspace.LeadingEigen(view.Rows, count, Apply, values, seed: 7, steps);
        return (vectors.ToMatrix(), values, calls);

        void Apply(MatrixView x, MatrixView y)
        {
            calls++;
            workspace.Multiply(view, x).CopyTo(y);
        }
    }
}
