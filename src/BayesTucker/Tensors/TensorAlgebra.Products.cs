using System.Runtime.CompilerServices;
using BayesTucker.Kernels;
using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

public static partial class TensorAlgebra
{
    /// <summary>
    /// Multiplies every fibre along a mode by a vector, which removes that mode. A fibre with a missing entry gives a gap.
    /// </summary>
    /// <param name="tensor">The entries.</param>
    /// <param name="vector">A weight for each index of the mode.</param>
    /// <param name="mode">The mode, counted from 0.</param>
    [OverloadResolutionPriority(-1)]
    public static DenseTensor ModeProduct(this DenseTensor tensor, double[] vector, int mode)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        ArgumentNullException.ThrowIfNull(vector);
        int[] shape = ResultShapes.Contracted([.. tensor.Shape], mode, vector.Length);
        return tensor.ModeProduct(Matrix<double>.Build.Dense(1, vector.Length, vector), mode).Reshape(shape);
    }

    /// <inheritdoc cref="ModeProduct(DenseTensor, double[], int)"/>
    [OverloadResolutionPriority(-1)]
    public static DenseTensor ModeProduct(this DenseTensor tensor, Vector<double> vector, int mode) =>
        tensor.ModeProduct((vector ?? throw new ArgumentNullException(nameof(vector))).ToArray(), mode);

    /// <summary>X ×ₙ M, for a matrix that is a plain array. A fibre with a missing entry becomes missing.</summary>
    /// <param name="tensor">X.</param>
    /// <param name="matrix">M, with one column for each index of the mode.</param>
    /// <param name="mode">The mode n, counted from 0.</param>
    [OverloadResolutionPriority(-1)]
    public static DenseTensor ModeProduct(this DenseTensor tensor, double[,] matrix, int mode) =>
        tensor.ModeProduct(Matrix<double>.Build.DenseOfArray(matrix ?? throw new ArgumentNullException(nameof(matrix))), mode);

    /// <summary>The sum of the products of matching entries. It is NaN if either tensor has a gap.</summary>
    /// <param name="left">One tensor.</param>
    /// <param name="right">Another of the same shape.</param>
    public static double Inner(this DenseTensor left, DenseTensor right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        Shapes.CheckSame(right.View.Shape, left.View.Shape, "second tensor");
        return Elementwise.Dot(left.Values, right.Values);
    }

    /// <summary>The product of every entry of one tensor with every entry of another. It has the modes of both.</summary>
    /// <param name="left">Gives the first modes.</param>
    /// <param name="right">Gives the last modes.</param>
    public static DenseTensor Outer(this DenseTensor left, DenseTensor right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        return left.Reshape([.. left.Shape, .. Enumerable.Repeat(1, right.Order)]) * right;
    }

    /// <summary>
    /// Sums products over pairs of modes, as NumPy's <c>tensordot</c> does. The result has the other modes of the first tensor,
    /// and then those of the second. If there are none, it has a single entry.
    /// </summary>
    /// <param name="left">The first tensor.</param>
    /// <param name="right">The second tensor.</param>
    /// <param name="leftModes">The modes of the first tensor to sum over.</param>
    /// <param name="rightModes">The partner of each in the second tensor.</param>
    public static DenseTensor Contract(this DenseTensor left, DenseTensor right, int[] leftModes, int[] rightModes)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        int[] leftRest = OtherModes(left, leftModes), rightRest = OtherModes(right, rightModes);
        int[] summed = SizesOf(left, leftModes), rows = SizesOf(left, leftRest), columns = SizesOf(right, rightRest);
        if (!summed.SequenceEqual(SizesOf(right, rightModes)))
        {
            throw new ArgumentException(
                $"The modes {Shapes.Place(leftModes)} of the shape {Shapes.Describe(left.View.Shape)} and the modes "
                + $"{Shapes.Place(rightModes)} of the shape {Shapes.Describe(right.View.Shape)} must have the same sizes.");
        }

        var result = Uninitialised([.. rows.Concat(columns).DefaultIfEmpty(1)]);
        var (height, depth, width) = (Shapes.Length(rows), Shapes.Length(summed), Shapes.Length(columns));
        using var workspace = new Workspace();
        workspace.Backend.Multiply(
            left.Permute([.. leftRest, .. leftModes]).View.AsMatrix(height, depth),
            right.Permute([.. rightModes, .. rightRest]).View.AsMatrix(depth, width),
            result.View.AsMatrix(height, width));
        return result;

        static int[] SizesOf(DenseTensor tensor, int[] modes) => Array.ConvertAll(modes, n => tensor.Shape[n]);
    }

    /// <summary>
    /// The Khatri–Rao product: each column is the Kronecker product of the matrices' columns. The last matrix's row runs fastest.
    /// </summary>
    /// <param name="matrices">One or more matrices with the same number of columns.</param>
    public static Matrix<double> KhatriRao(params Matrix<double>[] matrices)
    {
        var parts = ResultShapes.Operands(matrices);
        if (parts.DistinctBy(part => part.ColumnCount).Count() != 1)
        {
            throw new ArgumentException(
                $"The matrices are ({string.Join(", ", parts.Select(part => $"{part.RowCount}×{part.ColumnCount}"))}). "
                + "Give one or more, all with the same number of columns.");
        }

        int columns = parts[0].ColumnCount;
        double[] values = LargeArrays.Uninitialised<double>(Shapes.Length([.. parts.Select(part => part.RowCount), columns]));
        var byColumn = Array.ConvertAll(parts, part => Borrow(part).T);
        int rows = parts.Aggregate(1, (product, part) => product * part.RowCount);
        for (int r = 0; rows > 0 && r < columns; r++)
        {
            var column = values.AsSpan(r * rows, rows);
            column[0] = 1;
            int filled = 1;
            foreach (var part in byColumn)
            {
                filled = Elementwise.ExtendOuter(column, filled, part.Row(r));
            }
        }

        return Matrix<double>.Build.Dense(rows, columns, values);
    }

    private static int[] OtherModes(DenseTensor tensor, int[] modes)
    {
        ArgumentNullException.ThrowIfNull(modes);
        Array.ForEach(modes, mode => Shapes.CheckMode(mode, tensor.Order));
        return modes.Distinct().Count() == modes.Length
            ? [.. Enumerable.Range(0, tensor.Order).Except(modes)]
            : throw new ArgumentException($"The list {Shapes.Place(modes)} names a mode twice.");
    }
}
