using System.Numerics;

namespace BayesTucker.IO.Binary;

/// <summary>The numbers at fixed places in a header, in either byte order.</summary>
internal readonly struct Fields(byte[] bytes, bool bigEndian)
{
    /// <summary>A signed integer of 1 to 8 bytes.</summary>
    public long Integer(int at, int size) => Parse<long>(bytes.AsSpan(at, size));

    /// <summary>A floating-point number of 4 or 8 bytes.</summary>
    public double Real(int at, int size) =>
        size == 4 ? BitConverter.Int32BitsToSingle((int)Integer(at, 4)) : BitConverter.Int64BitsToDouble(Integer(at, 8));

    public void SetInteger(int at, int size, long value)
    {
        for (int i = 0; i < size; i++)
        {
            bytes[at + (bigEndian ? size - 1 - i : i)] = (byte)(value >> (8 * i));
        }
    }

    public void SetReal(int at, int size, double value) =>
        SetInteger(at, size, size == 4 ? BitConverter.SingleToInt32Bits((float)value) : BitConverter.DoubleToInt64Bits(value));

    private T Parse<T>(ReadOnlySpan<byte> field)
        where T : IBinaryInteger<T> =>
            bigEndian ? T.ReadBigEndian(field, isUnsigned: false) : T.ReadLittleEndian(field, isUnsigned: false);
}
