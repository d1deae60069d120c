using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

/// <summary>Unfoldings, products and norms of dense tensors. Each operation returns a new value.</summary>
/// <example><code>
/// var x = DenseTensor.FromFunction([4, 5, 6], i => i.Sum());
/// var unfolded = x.Unfold(mode: 1);
/// DenseTensor change = x.ModeProduct([-1, 0, 0, 1], mode: 0);
/// Console.WriteLine($"{unfolded.RowCount} rows; {change.Norm()}");
/// </code></example>
public static partial class TensorAlgebra
{
    /// <summary>The matrix whose columns are the tensor's fibres along one mode.</summary>
    /// <param name="tensor">The entries.</param>
    /// <param name="mode">The mode that indexes the rows, counted from 0.</param>
    /// <param name="order">
    /// Which other index runs fastest along a row. Kolda and Bader's unfolding is the column-major one.
    /// </param>
    public static Matrix<double> Unfold(this DenseTensor tensor, int mode, ElementOrder order = ElementOrder.RowMajor)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        Shapes.CheckMode(mode, tensor.Order);
        double[] values = LargeArrays.Uninitialised<double>(tensor.Length);
        Transposition.Permute(tensor.Values, tensor.View.Shape, FibreOrder(tensor.Order, mode, order), values);
        return Matrix<double>.Build.Dense(tensor.Shape[mode], tensor.Length / tensor.Shape[mode], values);
    }

    /// <summary>Undoes <see cref="Unfold"/>.</summary>
    /// <param name="matrix">The unfolding.</param>
    /// <param name="mode">The mode that indexes its rows, counted from 0.</param>
    /// <param name="shape">The size of each mode of the result.</param>
    /// <param name="order">Which other index runs fastest along a row.</param>
    public static DenseTensor Fold(this Matrix<double> matrix, int mode, int[] shape, ElementOrder order = ElementOrder.RowMajor)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        ArgumentNullException.ThrowIfNull(shape);
        int[] sizes = Shapes.Validate(shape);
        Shapes.CheckMode(mode, sizes.Length);
        Shapes.CheckSame([matrix.RowCount, matrix.ColumnCount], [sizes[mode], Shapes.Length(sizes) / sizes[mode]], "unfolding");
        int[] modes = FibreOrder(sizes.Length, mode, order);
        int[] back = [.. Enumerable.Range(0, sizes.Length).Select(n => Array.IndexOf(modes, n))];
        var result = Uninitialised(sizes);
        Transposition.Permute(Borrow(matrix).Data, Array.ConvertAll(modes, n => sizes[n]), back, result.Storage);
        return result;
    }

    /// <summary>X ×ₙ M: multiplies every fibre along a mode by a matrix. A fibre with a missing entry becomes missing.</summary>
    /// <param name="tensor">X.</param>
    /// <param name="matrix">M, with one column for each index of the mode.</param>
    /// <param name="mode">The mode n, counted from 0.</param>
    /// <param name="transpose">Multiplies by Mᵀ instead.</param>
    public static DenseTensor ModeProduct(this DenseTensor tensor, Matrix<double> matrix, int mode, bool transpose = false)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        ArgumentNullException.ThrowIfNull(matrix);
        Shapes.CheckMode(mode, tensor.Order);
        var matrices = new Matrix<double>?[tensor.Order];
        matrices[mode] = matrix;
        return tensor.MultiModeProduct(matrices, transpose);
    }

    /// <summary>X ×₀ M₀ ×₁ M₁ ⋯, in the cheapest order. This applies M₀ ⊗ M₁ ⊗ ⋯ to the row-major entries.</summary>
    /// <param name="tensor">X.</param>
    /// <param name="matrices">One matrix per mode. Null leaves a mode alone.</param>
    /// <param name="transpose">Multiplies by the transposes instead, which projects on orthonormal factors.</param>
    public static DenseTensor MultiModeProduct(
        this DenseTensor tensor, IReadOnlyList<Matrix<double>?> matrices, bool transpose = false)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        ArgumentNullException.ThrowIfNull(matrices);
        if (matrices.Count != tensor.Order)
        {
            throw new ArgumentException(
                $"The tensor has {tensor.Order} modes, but {matrices.Count} matrices were given. "
                + "Pass null for a mode to leave alone.");
        }

        int[] shape = [.. tensor.Shape];
        var views = new MatrixView[shape.Length];
        for (int n = 0; n < shape.Length; n++)
        {
            if (matrices[n] is { } matrix)
            {
                views[n] = transpose ? Borrow(matrix).T : Borrow(matrix);
                shape[n] = views[n].Columns == shape[n]
                    ? views[n].Rows
                    : throw new ArgumentException(
                        $"The matrix for mode {n} is {matrix.RowCount}×{matrix.ColumnCount}, but it must have {shape[n]} "
                        + $"{(transpose ? "rows" : "columns")}, one for each index of that mode.");
            }
        }

        var result = Uninitialised(Shapes.Validate(shape));
        using var workspace = new Workspace();
        workspace.Multiply(tensor.View, views, result.View);
        return result;
    }

    /// <summary>The Frobenius norm of the entries that are not missing.</summary>
    /// <param name="tensor">The entries.</param>
    public static double Norm(this DenseTensor tensor)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        double[] values = tensor.Storage;
        double norm = TensorPrimitives.Norm<double>(values);
        return IsSafe(norm) ? norm : CarefulNorm(values.Length, i => values[i]);
    }

    /// <summary>
    /// ‖estimate − reference‖ / ‖reference‖, over the entries that the reference has. It is 0 when the two agree.
    /// </summary>
    /// <param name="estimate">Has a value wherever the reference has one.</param>
    /// <param name="reference">The true values. Its missing entries are left out of both norms.</param>
    public static double RelativeError(this DenseTensor estimate, DenseTensor reference)
    {
        ArgumentNullException.ThrowIfNull(estimate);
        ArgumentNullException.ThrowIfNull(reference);
        Shapes.CheckSame(estimate.View.Shape, reference.View.Shape, "estimate");
        double distance = TensorPrimitives.Distance(estimate.Values, reference.Values);
        distance = IsSafe(distance) ? distance : CarefulNorm(reference.Length, Difference);
        return distance == 0 ? 0 : distance / reference.Norm();

        double Difference(int i) =>
            double.IsNaN(reference.Storage[i]) || (double.IsFinite(reference.Storage[i]) && !double.IsNaN(estimate.Storage[i]))
                ? estimate.Storage[i] - reference.Storage[i]
                : throw new ArgumentException(
                    $"The entry at {Shapes.Place(Shapes.IndexAt(i, reference.View.Shape))} is "
                    + (double.IsFinite(reference.Storage[i]) ? "missing from the estimate" : "infinite in the reference")
                    + ". Set it to NaN in the reference to leave it out.");
    }

    /// <summary>A tensor for a result to be written into.</summary>
    internal static DenseTensor Uninitialised(int[] shape) => new(LargeArrays.Uninitialised<double>(Shapes.Length(shape)), shape);

    /// <summary>A column-major view for reading only, on the matrix's own storage if that is dense.</summary>
    private static MatrixView Borrow(Matrix<double> matrix) =>
        new MatrixView(matrix.AsColumnMajorArray() ?? matrix.ToColumnMajorArray(), 0, matrix.ColumnCount, matrix.RowCount).T;

    /// <summary>The modes from slowest to fastest in the column-major storage of an unfolding.</summary>
    private static int[] FibreOrder(int modes, int mode, ElementOrder order)
    {
        var others = Enumerable.Range(0, modes).Where(n => n != mode);
        return [.. order == ElementOrder.RowMajor ? others : others.Reverse(), mode];
    }

    /// <summary>True if a plain sum of squares met no NaN, did not overflow, and lost nothing to underflow.</summary>
    private static bool IsSafe(double norm) => norm is > 1e-140 and < double.PositiveInfinity;

    /// <summary>Skips NaN, and scales the entries before it squares them.</summary>
    private static double CarefulNorm(int length, Func<int, double> entry)
    {
        double largest = 0, sum = 0;
        for (int i = 0; i < length; i++)
        {
            largest = double.MaxNumber(largest, Math.Abs(entry(i)));
        }

        if (largest is 0 or double.PositiveInfinity)
        {
            return largest;
        }

        for (int i = 0; i < length; i++)
        {
            double scaled = entry(i) / largest;
            sum += double.IsNaN(scaled) ? 0 : scaled * scaled;
        }

        return largest * Math.Sqrt(sum);
    }
}
