using BayesTucker.Tests.Tensors;
using MathNet.Numerics.LinearAlgebra;
using static BayesTucker.Tests.Tensors.Explicit;

namespace BayesTucker.Tests.Classic;

public class ClassicTuckerTests
{
    [Fact]
    public void Every_method_gives_orthonormal_factors_and_the_projection_on_them() => ForShapes((shape, random) =>
    {
        var x = random.Tensor(shape);
        double[] before = x.ToArray();
        int[] rank = [.. shape.Select(size => random.Next(1, size + 1))];
        foreach (var tucker in AllMethods(x, rank))
        {
            var basis = Kronecker(tucker.Factors);
            tucker.Rank.Should().Equal(rank);
            basis.TransposeThisAndMultiply(basis).ShouldBeNear(Identity(basis.ColumnCount));
            tucker.Core.Vec().ShouldBeNear(basis.TransposeThisAndMultiply(x.Vec()));
            tucker.Reconstruct().Vec().ShouldBeNear(basis * tucker.Core.Vec());
            tucker.Factors.SelectMany(f => f.EnumerateColumns())
                .Should().OnlyContain(column => column[column.AbsoluteMaximumIndex()] > 0);
        }

        x.ToArray().Should().Equal(before);
    });

    [Fact]
    public void The_factors_of_the_HOSVD_are_the_singular_vectors_of_the_unfoldings()
    {
        var x = new Random(1).Tensor(4, 30, 5);
        var factors = ClassicTucker.Hosvd(x, [3, 3, 3]).Factors;
        for (int n = 0; n < 3; n++)
        {
            x.Unfold(n).Svd().U.SubMatrix(0, x.Shape[n], 0, 3).TransposeThisAndMultiply(factors[n]).PointwiseAbs()
                .ShouldBeNear(Identity(3), 1e-10);
        }
    }

    [Theory]
    [InlineData(30, 40, 0.7, 5)]
    [InlineData(40, 30, 0.1, 10)]
    [InlineData(300, 280, 0.7, 5)]
    [InlineData(300, 280, 0.99, 3)]
    public void On_a_matrix_every_method_reaches_the_Eckart_Young_error(int rows, int columns, double decay, int rank)
    {
        var x = WithSpectrum(rows, columns, decay);
        double least = Math.Sqrt(Tail(decay, rank, Math.Min(rows, columns)) / Tail(decay, 0, Math.Min(rows, columns)));
        foreach (var tucker in AllMethods(x, [rank, rank]))
        {
            tucker.Reconstruct().RelativeError(x).Should().BeApproximately(least, (1e-8 * least) + 1e-13);
        }
    }

    [Theory]
    [InlineData(30, 40, 0.05)]
    [InlineData(40, 30, 3e-9)]
    [InlineData(30, 40, 1.1e-10)]
    [InlineData(300, 280, 0.005)]
    public void A_tolerance_gives_a_matrix_the_smallest_rank_that_meets_it(int rows, int columns, double tolerance)
    {
        var x = WithSpectrum(rows, columns, 0.4);
        var tucker = ClassicTucker.SequentialHosvd(x, tolerance);
        tucker.Reconstruct().RelativeError(x).Should().BeLessThanOrEqualTo(tolerance);
        tucker.Rank[1].Should().Be((int)Math.Ceiling(Math.Log(tolerance, 0.4)));
    }

    [Fact]
    public void A_tolerance_is_always_met() => ForShapes((shape, random) =>
    {
        var x = DenseTensor.FromFunction([.. shape.Select(size => 3 * size)], index => 1.0 / (1 + index.Sum()));
        double tolerance = Math.Pow(10, -0.1 - (9.9 * random.NextDouble()));
        ClassicTucker.SequentialHosvd(x, tolerance).Reconstruct().RelativeError(x).Should().BeLessThanOrEqualTo(tolerance);
    });

    [Theory]
    [InlineData(1, 20_000, 3)]
    [InlineData(1, 260, 90)]
    [InlineData(1e-200, 9, 8)]
    [InlineData(1e200, 9, 8)]
    public void A_tensor_of_low_rank_is_recovered_in_any_unit_and_with_a_long_mode(double unit, int middle, int last)
    {
        var random = new Random(3);
        var x = random.Tensor(2, 3, 2).MultiModeProduct(
            [unit * random.Matrix(3, 2), random.Matrix(middle, 3), random.Matrix(last, 2)]);
        foreach (var tucker in AllMethods(x, [2, 3, 2]).Append(ClassicTucker.SequentialHosvd(x, 1e-8)))
        {
            tucker.Rank.Should().Equal(2, 3, 2);
            tucker.Reconstruct().RelativeError(x).Should().BeLessThan(1e-12);
        }
    }

    [Fact]
    public void HOOI_lowers_the_error_to_a_stationary_point_and_says_if_it_got_there()
    {
        var x = new Random(4).Tensor(7, 8, 9);
        int[] rank = [2, 3, 3];
        HooiResult capped = ClassicTucker.Hooi(x, rank, maxIterations: 1), full = ClassicTucker.Hooi(x, rank, 0, 5000);
        (capped.Converged, capped.Iterations, full.Converged).Should().Be((false, 1, true));
        new[] { ClassicTucker.SequentialHosvd(x, rank), capped, full }.Select(tucker => tucker.Reconstruct().RelativeError(x))
            .Should().BeInDescendingOrder().And.OnlyHaveUniqueItems();
        var singular = x.MultiModeProduct([null, full.Factors[1], full.Factors[2]], transpose: true).Unfold(0).Svd().S;
        singular.SubVector(0, 2).L2Norm().Should().BeApproximately(full.Core.Norm(), 1e-10);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(270)]
    public void Zeros_decompose_to_zeros(int size)
    {
        var x = DenseTensor.Wrap(new double[size * size], size, size);
        foreach (var tucker in AllMethods(x, [2, 2]).Append(ClassicTucker.SequentialHosvd(x, 0.1)))
        {
            tucker.Reconstruct().ToArray().Should().OnlyContain(value => value == 0);
        }
    }

    [Fact]
    public void Changing_a_factor_that_was_handed_out_changes_nothing()
    {
        var tucker = ClassicTucker.Hosvd(new Random(5).Tensor(3, 4), [2, 2]);
        tucker.Factors[0].Clear();
        tucker.Factors[0].FrobeniusNorm().Should().BeApproximately(Math.Sqrt(2), 1e-14);
        tucker.ToString().Should().Be("3×4 Tucker tensor of rank (2, 2)");
    }

    [Fact]
    public void Bad_input_is_named_and_cancellation_is_obeyed()
    {
        var x = new Random(6).Tensor(2, 3);
        Refused(() => ClassicTucker.Hosvd(x, [3, 1]), "*mode 0 is 3*size, 2*");
        Refused(() => ClassicTucker.Hooi(x, [1]), "*1 numbers*2 modes*");
        Refused(() => ClassicTucker.Hooi(x, [1, 1], double.NaN), "*tolerance*");
        Refused(() => ClassicTucker.Hooi(x, [1, 1], threads: 0), "*threads*");
        Refused(() => ClassicTucker.SequentialHosvd(x, 3), "*tolerance is 3*one rank per mode*");
        Refused(() => ClassicTucker.Hosvd(DenseTensor.Wrap([1, 2, double.NaN, 4], 2, 2), [1, 1]), "*(1, 0) is missing*");
        Refused(
            () => ClassicTucker.Hosvd(DenseTensor.Wrap([1, double.NegativeInfinity, 3, 4], 2, 2), [1, 1]),
            "*(0, 1) is infinite*");
        FluentActions.Invoking(() => ClassicTucker.Hooi(x, [1, 1], cancellation: new(true)))
            .Should().Throw<OperationCanceledException>();
    }

    private static TuckerTensor[] AllMethods(DenseTensor x, int[] rank) =>
        [ClassicTucker.Hosvd(x, rank), ClassicTucker.SequentialHosvd(x, rank), ClassicTucker.Hooi(x, rank)];

    private static double Tail(double decay, int from, int size) =>
        Enumerable.Range(from, size - from).Sum(k => Math.Pow(decay, 2 * k));

    private static DenseTensor WithSpectrum(int rows, int columns, double decay)
    {
        var (random, size) = (new Random(rows), Math.Min(rows, columns));
        var values = Matrix<double>.Build.Diagonal(size, size, k => Math.Pow(decay, k));
        return DenseTensor.FromMatrix(random.Orthonormal(rows, size) * values * random.Orthonormal(columns, size).Transpose());
    }
}
