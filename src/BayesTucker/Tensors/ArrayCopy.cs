using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BayesTucker.Tensors;

/// <summary>Copies .NET's arrays, rectangular or jagged, to row-major doubles.</summary>
internal static class ArrayCopy
{
    /// <summary>The sizes of an array, followed by those of the first array in it.</summary>
    public static int[] ShapeOf(Array array) =>
    [
        .. Enumerable.Range(0, array.Rank).Select(array.GetLength),
        .. !Element(array).IsArray ? [] : array.Cast<Array?>().FirstOrDefault(part => part is not null) is { } first
            ? ShapeOf(first) : [0],
    ];

    /// <summary>Null, as a number or as a whole inner array, becomes NaN.</summary>
    public static void Write(Array array, int[] shape, Span<double> values)
    {
        if (!Enumerable.Range(0, array.Rank).Select(array.GetLength).SequenceEqual(shape[..array.Rank]))
        {
            throw new ArgumentException(
                $"The inner arrays differ in length: one has {array.Length} items, " +
                $"and the first {Shapes.Describe(shape.AsSpan(0, array.Rank))}. " +
                "Pad the short ones with NaN.");
        }

        int length = values.Length / array.Length, at = 0;
        if (Element(array).IsArray)
        {
            foreach (Array? part in array)
            {
                values.Slice(at, length).Fill(double.NaN);
                if (part is not null)
                {
                    Write(part, shape[array.Rank..], values.Slice(at, length));
                }

                at += length;
            }
        }
        else if (Nullable.GetUnderlyingType(Element(array)) is { } type
            && Type.GetTypeCode(type) is TypeCode.Boolean or (>= TypeCode.SByte and <= TypeCode.Decimal))
        {
            foreach (object? item in array)
            {
                values[at++] = item is null ? double.NaN : Convert.ToDouble(item, CultureInfo.InvariantCulture);
            }
        }
        else
        {
            WriteNumbers(array, values);
        }
    }

    private static Type Element(Array array) => array.GetType().GetElementType()!;

    private static void WriteNumbers(Array array, Span<double> values)
    {
        switch (Type.GetTypeCode(Element(array)))
        {
            case TypeCode.Double: Widen<double>(array, values); break;
            case TypeCode.Single: Widen<float>(array, values); break;
            case TypeCode.Int64: Widen<long>(array, values); break;
            case TypeCode.UInt64: Widen<ulong>(array, values); break;
            case TypeCode.Int32: Widen<int>(array, values); break;
            case TypeCode.UInt32: Widen<uint>(array, values); break;
            case TypeCode.Int16: Widen<short>(array, values); break;
            case TypeCode.UInt16: Widen<ushort>(array, values); break;
            case TypeCode.SByte: Widen<sbyte>(array, values); break;
            case TypeCode.Byte or TypeCode.Boolean: Widen<byte>(array, values); break;
            case TypeCode.Decimal: Widen<decimal>(array, values); break;
            default: throw new ArgumentException($"The array holds {Element(array).Name}, but a tensor holds real numbers.");
        }
    }

    private static void Widen<T>(Array array, Span<double> values)
        where T : INumberBase<T> => TensorPrimitives.ConvertChecked(
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(array)), array.Length),
        values);
}
