using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using BayesTucker.Kernels;
using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

/// <summary>An immutable array of one or more modes. NaN marks an entry that is missing.</summary>
/// <example><code>
/// var x = DenseTensor.FromFunction([4, 5, 6], i => Math.Sin(i[0] + i[1] + i[2]));
/// DenseTensor corner = x[1..3, .., ^2..];
/// DenseTensor centred = x - x.Mean(mode: 0);
/// Console.WriteLine($"{corner.Shape}: {centred[0, 1, 2]}");
/// </code></example>
public sealed partial class DenseTensor
{
    private readonly int[] _shape;

    /// <summary>Takes ownership of both arrays.</summary>
    internal DenseTensor(double[] values, int[] shape) => (Storage, _shape) = (values, shape);

    /// <summary>The size of each mode.</summary>
    public IReadOnlyList<int> Shape => new IndexList(_shape);

    /// <summary>The number of modes.</summary>
    public int Order => _shape.Length;

    /// <summary>The number of entries, missing ones included.</summary>
    public int Length => Storage.Length;

    /// <summary>The entries in row-major order, without a copy.</summary>
    public ReadOnlySpan<double> Values => Storage;

    internal double[] Storage { get; }

    internal TensorView View => new(Storage, _shape);

    /// <summary>The entry at an index.</summary>
    /// <param name="index">One number per mode, counted from 0.</param>
    public double this[params int[] index]
    {
        get
        {
            ArgumentNullException.ThrowIfNull(index);
            Shapes.CheckIndex(index, _shape);
            return Storage[Shapes.Position(index, _shape)];
        }
    }

    /// <summary>
    /// Copies a rectangular or jagged array of real numbers, such as <c>double[,,]</c>, <c>float[][]</c> or <c>double?[,]</c>.
    /// Null marks a gap.
    /// </summary>
    /// <param name="array">The entries.</param>
    public static DenseTensor FromArray(Array array)
    {
        ArgumentNullException.ThrowIfNull(array);
        int[] shape = Shapes.Validate(ArrayCopy.ShapeOf(array));
        double[] values = new double[Shapes.Length(shape)];
        ArrayCopy.Write(array, shape, values);
        return new DenseTensor(values, shape);
    }

    /// <summary>Copies one of .NET's own tensors, whatever its strides.</summary>
    /// <typeparam name="T">The type of its numbers.</typeparam>
    /// <param name="tensor">The entries.</param>
    public static DenseTensor FromTensor<T>(Tensor<T> tensor)
        where T : INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(tensor);
        int[] shape = Shapes.Validate(Array.ConvertAll(tensor.Lengths.ToArray(), int.CreateChecked));
        var flat = new T[Shapes.Length(shape)];
        tensor.FlattenTo(flat);
        return new DenseTensor(Array.ConvertAll(flat, double.CreateChecked), shape);
    }

    /// <summary>Copies a flat list of entries.</summary>
    /// <param name="values">One number per entry.</param>
    /// <param name="shape">The size of each mode.</param>
    /// <param name="order">Which index runs fastest in <paramref name="values"/>.</param>
    [OverloadResolutionPriority(1)]
    public static DenseTensor FromValues(
        ReadOnlySpan<double> values, ReadOnlySpan<int> shape, ElementOrder order = ElementOrder.RowMajor)
    {
        int[] sizes = CheckLength(values.Length, shape);
        if (order == ElementOrder.RowMajor)
        {
            return new DenseTensor(values.ToArray(), sizes);
        }

        double[] storage = LargeArrays.Uninitialised<double>(values.Length);
        Transposition.Reverse(values, [.. Enumerable.Reverse(sizes)], storage);
        return new DenseTensor(storage, sizes);
    }

    /// <inheritdoc cref="FromValues(ReadOnlySpan{double}, ReadOnlySpan{int}, ElementOrder)"/>
    public static DenseTensor FromValues(double[] values, int[] shape, ElementOrder order = ElementOrder.RowMajor) =>
        FromValues(values.AsSpan(), shape.AsSpan(), order);

    /// <summary>
    /// Uses a row-major array without copying it. Leave the array unchanged for as long as the tensor is in use.
    /// </summary>
    /// <param name="values">One number per entry, the last index running fastest.</param>
    /// <param name="shape">The size of each mode.</param>
    public static DenseTensor Wrap(double[] values, params int[] shape)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new DenseTensor(values, CheckLength(values.Length, shape));
    }

    /// <summary>Computes each entry from its index, in row-major order.</summary>
    /// <param name="shape">The size of each mode.</param>
    /// <param name="entry">Gives the entry at an index. The index array is reused between calls.</param>
    public static DenseTensor FromFunction(int[] shape, Func<int[], double> entry)
    {
        ArgumentNullException.ThrowIfNull(entry);
        int[] sizes = Shapes.Validate(shape), index = new int[sizes.Length];
        double[] values = new double[Shapes.Length(sizes)];
        for (int i = 0; i < values.Length; i++, Shapes.Advance(index, sizes))
        {
            values[i] = entry(index);
        }

        return new DenseTensor(values, sizes);
    }

    /// <summary>A tensor whose entries are all the same.</summary>
    /// <param name="shape">The size of each mode.</param>
    /// <param name="value">The value of every entry.</param>
    public static DenseTensor Full(int[] shape, double value)
    {
        var result = TensorAlgebra.Uninitialised(Shapes.Validate(shape));
        Array.Fill(result.Storage, value);
        return result;
    }

    /// <summary>Copies a Math.NET matrix into a tensor of two modes.</summary>
    /// <param name="matrix">The entries.</param>
    public static DenseTensor FromMatrix(Matrix<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return Wrap(matrix.ToRowMajorArray(), matrix.RowCount, matrix.ColumnCount);
    }

    /// <summary>A copy in which the entries outside a mask are missing, whatever they held.</summary>
    /// <param name="observed">Nonzero where an entry is observed, and zero or NaN elsewhere.</param>
    public DenseTensor WithMask(DenseTensor observed)
    {
        ArgumentNullException.ThrowIfNull(observed);
        Shapes.CheckSame(observed._shape, _shape, "mask");
        double[] values = new double[Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Math.Abs(observed.Storage[i]) > 0 ? Storage[i] : double.NaN;
        }

        return new DenseTensor(values, _shape);
    }

    /// <summary>Copies the entries to a flat array.</summary>
    /// <param name="order">Which index runs fastest in the result.</param>
    public double[] ToArray(ElementOrder order = ElementOrder.RowMajor)
    {
        if (order == ElementOrder.RowMajor)
        {
            return Values.ToArray();
        }

        double[] values = LargeArrays.Uninitialised<double>(Length);
        Transposition.Reverse(Storage, _shape, values);
        return values;
    }

    /// <inheritdoc/>
    public override string ToString() => $"{Shapes.Describe(_shape)} dense tensor";

    /// <summary>A copy of a view.</summary>
    internal static DenseTensor FromView(TensorView view) => new(view.Span.ToArray(), view.Shape.ToArray());

    internal static int[] CheckLength(int length, ReadOnlySpan<int> shape)
    {
        int[] sizes = Shapes.Validate(shape);
        return Shapes.Length(sizes) == length
            ? sizes
            : throw new ArgumentException(
                $"The shape {Shapes.Describe(sizes)} has {Shapes.Length(sizes)} entries, but {length} values were given.");
    }
}
