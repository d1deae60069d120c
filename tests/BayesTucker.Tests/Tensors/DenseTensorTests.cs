using static BayesTucker.Tests.Tensors.Explicit;

namespace BayesTucker.Tests.Tensors;

public class DenseTensorTests
{
    [Fact]
    public void Column_major_values_have_the_first_index_fastest()
    {
        var tensor = DenseTensor.FromValues(
            [.. Enumerable.Range(0, 24).Select(i => (double)i)], [2, 3, 4], ElementOrder.ColumnMajor);
        tensor[1, 2, 3].Should().Be(1 + (2 * 2) + (3 * 6));
        tensor[1, 0, 2].Should().Be(1 + (2 * 6));
    }

    [Fact]
    public void Column_major_values_come_back_unchanged() => ForShapes((shape, random) =>
    {
        double[] values = random.Tensor(shape).ToArray();
        DenseTensor.FromValues(values, shape, ElementOrder.ColumnMajor).ToArray(ElementOrder.ColumnMajor).Should().Equal(values);
    });

    [Fact]
    public void Arrays_of_any_real_type_and_matrices_keep_their_indices()
    {
        Array[] arrays =
        [
            new[,] { { 1.0, 2, 3 }, { 4, 5, 6 } }, new[,] { { 1f, 2, 3 }, { 4, 5, 6 } }, new[,] { { 1, 2, 3 }, { 4, 5, 6 } },
            new[,] { { 1m, 2, 3 }, { 4, 5, 6 } }, new byte[,] { { 1, 2, 3 }, { 4, 5, 6 } },
        ];
        var matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfArray((double[,])arrays[0]);
        foreach (var tensor in arrays.Select(DenseTensor.FromArray).Append(DenseTensor.FromMatrix(matrix)))
        {
            tensor.Shape.Should().Equal(2, 3);
            tensor.ToArray().Should().Equal(1, 2, 3, 4, 5, 6);
        }
    }

    [Fact]
    public void Only_Wrap_shares_the_callers_values()
    {
        double[] values = [1, 2, 3, 4];
        int[] shape = [2, 2];
        DenseTensor copied = DenseTensor.FromValues(values, shape), wrapped = DenseTensor.Wrap(values, shape);
        (values[0], shape[0]) = (9, 9);
        (copied[0, 0], wrapped[0, 0], copied.Shape[0], wrapped.Shape[0]).Should().Be((1.0, 9.0, 2, 2));
    }

    [Fact]
    public void A_mask_hides_entries_where_it_is_zero_or_missing() =>
        DenseTensor.Wrap([1, double.PositiveInfinity, 3, 4], 2, 2).WithMask(DenseTensor.Wrap([1, 0, double.NaN, -2], 2, 2))
            .ToArray().Should().Equal(1, double.NaN, double.NaN, 4);

    [Fact]
    public void Bad_shapes_and_indices_are_named()
    {
        var tensor = DenseTensor.Wrap(new double[6], 2, 3);
        Refused(() => tensor[0, 3], "*(0, 3)*mode 1 runs from 0 to 2*");
        Refused(() => tensor[0, 0, 0], "*3 numbers*2 modes*");
        Refused(() => tensor.WithMask(DenseTensor.Wrap(new double[6], 3, 2)), "*mask is 3×2*2×3*");
        Refused(() => DenseTensor.Wrap(new double[5], 2, 3), "*6 entries*5 values*");
        Refused(() => DenseTensor.Wrap([], 2, 0), "Mode 1*size 0*");
        Refused(() => DenseTensor.FromValues([1.0], []), "*at least one mode*");
        Refused(() => DenseTensor.FromArray(new double[][] { [1, 2], [3] }), "*length*");
        Refused(() => DenseTensor.FromArray(new string[2, 2]), "*String*");
        Refused(() => DenseTensor.FromFunction([100_000, 100_000], _ => 0), "*limit*");
    }
}
