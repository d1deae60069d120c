using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using BayesTucker.Kernels;

namespace BayesTucker.IO.Binary;

/// <summary>The families of real number that files store.</summary>
internal enum NumberKind
{
    Float,
    Signed,
    Unsigned,
    Boolean,
}

/// <summary>How one number is stored: its family, its size in bytes and its byte order.</summary>
internal readonly record struct ElementType(NumberKind Kind, int Size, bool BigEndian = false)
{
    public static ElementType Float64 => new(NumberKind.Float, 8);

    /// <summary>True if the stored bytes are already this machine's doubles.</summary>
    public bool IsNativeDouble => Kind == NumberKind.Float && Size == 8 && BigEndian != BitConverter.IsLittleEndian;

    /// <summary>NumPy's name for the type.</summary>
    public override string ToString() => Kind switch
    {
        NumberKind.Float => $"float{8 * Size}",
        NumberKind.Signed => $"int{8 * Size}",
        NumberKind.Unsigned => $"uint{8 * Size}",
        _ => "bool",
    };

    /// <summary>Converts stored numbers to doubles. It may change <paramref name="bytes"/>.</summary>
    public void Decode(Span<byte> bytes, Span<double> values)
    {
        if (BigEndian == BitConverter.IsLittleEndian)
        {
            ReverseEach(bytes);
        }

        switch (Kind, Size)
        {
            case (NumberKind.Float, 2): Widen<Half>(bytes, values); break;
            case (NumberKind.Float, 4): Vectors.Widen(MemoryMarshal.Cast<byte, float>(bytes), values); break;
            case (NumberKind.Float, 8): MemoryMarshal.Cast<byte, double>(bytes).CopyTo(values); break;
            case (NumberKind.Float, _): WidenExtended(bytes, values); break;
            case (NumberKind.Signed, 1): Widen<sbyte>(bytes, values); break;
            case (NumberKind.Signed, 2): Widen<short>(bytes, values); break;
            case (NumberKind.Signed, 4): Widen<int>(bytes, values); break;
            case (NumberKind.Signed, _): Widen<long>(bytes, values); break;
            case (_, 1): Widen<byte>(bytes, values); break;
            case (_, 2): Widen<ushort>(bytes, values); break;
            case (_, 4): Widen<uint>(bytes, values); break;
            default: Widen<ulong>(bytes, values); break;
        }
    }

    /// <summary>Converts stored numbers to a new array of doubles. It may change <paramref name="bytes"/>.</summary>
    public double[] Decode(Span<byte> bytes)
    {
        double[] values = new double[bytes.Length / Size];
        Decode(bytes, values);
        return values;
    }

    private static void Widen<T>(ReadOnlySpan<byte> bytes, Span<double> values)
        where T : struct, INumberBase<T> => TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, T>(bytes), values);

    /// <summary>
    /// NumPy's long double on x86: a 64-bit significand with its leading one, then a sign and a 15-bit exponent.
    /// </summary>
    private void WidenExtended(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        for (int i = 0; i < bytes.Length / Size; i++)
        {
            ulong significand = BinaryPrimitives.ReadUInt64LittleEndian(bytes[(i * Size)..]);
            int top = BinaryPrimitives.ReadUInt16LittleEndian(bytes[((i * Size) + 8)..]), exponent = top & 0x7FFF;
            if (exponent == 0 ? significand != 0 : significand >> 63 == 0)
            {
                throw new TensorFormatException("Its long doubles are not in the x86 layout. Save the array as float64.");
            }

            double size = exponent < 0x7FFF ? Math.ScaleB(significand, exponent - 16383 - 63)
                : significand << 1 == 0 ? double.PositiveInfinity : double.NaN;
            values[i] = top > 0x7FFF ? -size : size;
        }
    }

    /// <summary>Turns numbers to the other byte order.</summary>
    public void ReverseEach(Span<byte> bytes)
    {
        switch (Size)
        {
            case 2:
                var shorts = MemoryMarshal.Cast<byte, short>(bytes);
                BinaryPrimitives.ReverseEndianness(shorts, shorts);
                break;
            case 4:
                var integers = MemoryMarshal.Cast<byte, int>(bytes);
                BinaryPrimitives.ReverseEndianness(integers, integers);
                break;
            case 8:
                var longs = MemoryMarshal.Cast<byte, long>(bytes);
                BinaryPrimitives.ReverseEndianness(longs, longs);
                break;
            case > 8:
                for (int at = 0; at < bytes.Length; at += Size)
                {
                    bytes.Slice(at, Size).Reverse();
                }

                break;
        }
    }
}
