using MathNet.Numerics.LinearAlgebra;
using static BayesTucker.Tests.Tensors.Explicit;

namespace BayesTucker.Tests.Tensors;

public class TensorAlgebraTests
{
    [Fact]
    public void An_unfolding_runs_through_the_other_indices_in_the_order_asked_for()
    {
        var x = DenseTensor.FromFunction([2, 3, 2], index => (100 * index[0]) + (10 * index[1]) + index[2]);
        x.Unfold(1).Row(2).Should().Equal(20, 21, 120, 121);
        x.Unfold(1, ElementOrder.ColumnMajor).Row(2).Should().Equal(20, 120, 21, 121);
    }

    [Fact]
    public void Folding_undoes_unfolding() => ForShapes((shape, random) =>
    {
        var (x, mode, order) = (random.Tensor(shape), random.Next(shape.Length), (ElementOrder)random.Next(2));
        x.Unfold(mode, order).Fold(mode, shape, order).ToArray().Should().Equal(x.ToArray());
    });

    [Fact]
    public void A_mode_product_multiplies_the_unfolding_by_a_dense_or_sparse_matrix() => ForShapes((shape, random) =>
    {
        var (x, mode) = (random.Tensor(shape), random.Next(shape.Length));
        var matrix = random.Matrix(random.Next(1, 5), shape[mode]);
        x.ModeProduct(matrix, mode).Unfold(mode).ShouldBeNear(matrix * x.Unfold(mode));
        x.ModeProduct(Matrix<double>.Build.SparseOfMatrix(matrix.Transpose()), mode, transpose: true)
            .Unfold(mode).ShouldBeNear(matrix * x.Unfold(mode));
    });

    [Fact]
    public void A_multi_mode_product_is_the_Kronecker_product() => ForShapes((shape, random) =>
    {
        var x = random.Tensor(shape);
        var matrices = Array.ConvertAll(shape, size => random.Next(4) == 0 ? null : random.Matrix(random.Next(1, 5), size));
        x.MultiModeProduct(matrices).Vec().ShouldBeNear(Kronecker(matrices.Select((m, n) => m ?? Identity(shape[n]))) * x.Vec());
    });

    [Fact]
    public void A_missing_entry_makes_only_its_own_fibre_missing() =>
        DenseTensor.Wrap([1, double.NaN, 3, 4], 2, 2).ModeProduct(2 * Identity(2), 1).ToArray()
            .Should().Equal(double.NaN, double.NaN, 6, 8);

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, double.NaN)]
    [InlineData(1e-200, 0)]
    [InlineData(1e200, 0)]
    public void Norms_skip_gaps_and_hold_in_any_unit(double unit, double gap)
    {
        var reference = DenseTensor.Wrap([3 * unit, gap, -4 * unit, 0], 2, 2);
        (reference.Norm() / unit).Should().BeApproximately(5, 1e-14);
        DenseTensor.Wrap([3 * unit, 0, -4 * unit, unit], 2, 2).RelativeError(reference).Should().BeApproximately(0.2, 1e-15);
    }

    [Fact]
    public void Zeros_have_no_error_against_zeros() =>
        DenseTensor.Wrap(new double[4], 2, 2).RelativeError(DenseTensor.Wrap(new double[4], 2, 2)).Should().Be(0);

    [Fact]
    public void Operands_that_do_not_fit_are_named()
    {
        var x = DenseTensor.Wrap(new double[6], 2, 3);
        Refused(() => x.Unfold(2), "*no mode 2*");
        Refused(() => x.Unfold(0).Fold(1, [2, 3]), "*unfolding is 2×3*3×2*");
        Refused(() => x.ModeProduct(Identity(2), 1), "*mode 1 is 2×2*3 columns*");
        Refused(() => x.MultiModeProduct([Identity(2)]), "*2 modes*1 matrices*");
        Refused(() => x.RelativeError(DenseTensor.Wrap(new double[6], 3, 2)), "*estimate is 2×3*");
        Refused(() => DenseTensor.Wrap([0, 0, 0, 0, double.NaN, 0], 2, 3).RelativeError(x), "*(1, 1) is missing*");
    }
}
