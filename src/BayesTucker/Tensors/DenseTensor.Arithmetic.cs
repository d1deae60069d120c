using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker;

public sealed partial class DenseTensor
{
    /// <summary>Adds entry by entry. A gap in either tensor is a gap in the result.</summary>
    /// <remarks>As in NumPy, the shapes are aligned at their last modes, and a mode of size 1 is repeated.</remarks>
    /// <param name="left">The first operand.</param>
    /// <param name="right">The second operand.</param>
    public static DenseTensor operator +(DenseTensor left, DenseTensor right) => Combine<Addition>(left, right);

    /// <summary>Adds a number to each entry.</summary>
    /// <param name="left">The first operand.</param>
    /// <param name="right">The second operand.</param>
    public static DenseTensor operator +(DenseTensor left, double right) => left + Scalar(right);

    /// <summary>Adds each entry to a number.</summary>
    /// <param name="left">The first operand.</param>
    /// <param name="right">The second operand.</param>
    public static DenseTensor operator +(double left, DenseTensor right) => Scalar(left) + right;

    /// <summary>Subtracts entry by entry. A gap in either tensor is a gap in the result.</summary>
    /// <inheritdoc cref="op_Addition(DenseTensor, DenseTensor)"/>
    public static DenseTensor operator -(DenseTensor left, DenseTensor right) => Combine<Subtraction>(left, right);

    /// <summary>Subtracts a number from each entry.</summary>
    /// <param name="left">The first operand.</param>
    /// <param name="right">The second operand.</param>
    public static DenseTensor operator -(DenseTensor left, double right) => left - Scalar(right);

    /// <summary>Subtracts each entry from a number.</summary>
    /// <param name="left">The first operand.</param>
    /// <param name="right">The second operand.</param>
    public static DenseTensor operator -(double left, DenseTensor right) => Scalar(left) - right;

    /// <summary>Multiplies entry by entry. A gap in either tensor is a gap in the result.</summary>
    /// <inheritdoc cref="op_Addition(DenseTensor, DenseTensor)"/>
    public static DenseTensor operator *(DenseTensor left, DenseTensor right) => Combine<Multiplication>(left, right);

    /// <summary>Multiplies each entry by a number.</summary>
    /// <param name="left">The first operand.</param>
    /// <param name="right">The second operand.</param>
    public static DenseTensor operator *(DenseTensor left, double right) => left * Scalar(right);

    /// <summary>Multiplies a number by each entry.</summary>
    /// <param name="left">The first operand.</param>
    /// <param name="right">The second operand.</param>
    public static DenseTensor operator *(double left, DenseTensor right) => Scalar(left) * right;

    /// <summary>Divides entry by entry. A gap in either tensor is a gap in the result.</summary>
    /// <inheritdoc cref="op_Addition(DenseTensor, DenseTensor)"/>
    public static DenseTensor operator /(DenseTensor left, DenseTensor right) => Combine<Division>(left, right);

    /// <summary>Divides each entry by a number.</summary>
    /// <param name="left">The first operand.</param>
    /// <param name="right">The second operand.</param>
    public static DenseTensor operator /(DenseTensor left, double right) => left / Scalar(right);

    /// <summary>Divides a number by each entry.</summary>
    /// <param name="left">The first operand.</param>
    /// <param name="right">The second operand.</param>
    public static DenseTensor operator /(double left, DenseTensor right) => Scalar(left) / right;

    /// <summary>Changes the sign of each entry.</summary>
    /// <param name="tensor">The entries.</param>
    public static DenseTensor operator -(DenseTensor tensor) => tensor * -1;

    /// <summary>Applies a function to each entry, such as <c>Math.Log</c>. It is given NaN for a gap, and may fill it.</summary>
    /// <param name="function">Gives an entry's new value.</param>
    public DenseTensor Map(Func<double, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        var result = TensorAlgebra.Uninitialised(_shape);
        double[] source = Storage, target = result.Storage;
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = function(source[i]);
        }

        return result;
    }

    private static DenseTensor Scalar(double value) => new([value], [1]);

    private static DenseTensor Combine<TOperation>(DenseTensor left, DenseTensor right)
        where TOperation : struct, IArithmetic
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        int[] shape = ResultShapes.Broadcast(left._shape, right._shape);
        var result = TensorAlgebra.Uninitialised(shape);
        var runs = new StridedRuns(shape, Strides(left), Strides(right));
        for (int done = 0; done < result.Length; done += runs.Length, runs.Advance())
        {
            Arithmetic.Apply<TOperation>(
                left.Values.Slice(runs.Left, runs.LeftStep == 0 ? 1 : runs.Length),
                right.Values.Slice(runs.Right, runs.RightStep == 0 ? 1 : runs.Length),
                result.Storage.AsSpan(done, runs.Length));
        }

        return result;

        int[] Strides(DenseTensor operand) => StridedRuns.StridesOf(ResultShapes.Padded(operand._shape, shape.Length));
    }
}
