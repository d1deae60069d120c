using System.Runtime.InteropServices;
using System.Text;

namespace BayesTucker.IO.Matlab;

/// <summary>Writes uncompressed version 5 MAT files, which MATLAB, Octave and SciPy all read.</summary>
internal static class MatWriter
{
    /// <summary>The most doubles in a variable: MATLAB reads no more than 2 GiB, header included.</summary>
    public const int MostEntries = (int.MaxValue - 512) / 8;

    /// <summary>Writes a whole file. Each name must satisfy <see cref="IsName"/>.</summary>
    public static void Write(Stream stream, IEnumerable<(string Name, MatValue Value)> variables)
    {
        stream.Write(Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by BayesTucker".PadRight(116)));
        stream.Write(MemoryMarshal.AsBytes<short>([0, 0, 0, 0, 0x0100, ('M' << 8) | 'I']));
        foreach (var (name, value) in variables)
        {
            WriteArray(stream, name, value);
        }
    }

    /// <summary>Whether MATLAB accepts a variable of this name.</summary>
    public static bool IsName(string name) =>
        name.Length is > 0 and < 64 && char.IsAsciiLetter(name[0]) && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_');

    /// <summary>The bytes of an array, without its tag.</summary>
    public static long Length(string name, MatValue value) =>
        ElementLength(8) + ElementLength(4 * value.Shape.Length) + ElementLength(name.Length) + value.BodyLength;

    /// <summary>The bytes of an element with its tag and padding.</summary>
    public static long ElementLength(long bytes) => 8 + bytes + (-bytes & 7);

    public static void WriteArray(Stream stream, string name, MatValue value)
    {
        WriteTag(stream, MatType.Matrix, Length(name, value));
        WriteElement(stream, MatType.UInt32, MemoryMarshal.AsBytes<int>([(int)value.Class, 0]));
        WriteElement(stream, MatType.Int32, MemoryMarshal.AsBytes<int>(value.Shape));
        WriteElement(stream, MatType.Int8, Encoding.ASCII.GetBytes(name));
        value.WriteBody(stream);
    }

    public static void WriteElement(Stream stream, MatType type, ReadOnlySpan<byte> bytes)
    {
        WriteTag(stream, type, bytes.Length);
        stream.Write(bytes);
        stream.Write(new byte[-bytes.Length & 7]);
    }

    public static void WriteTag(Stream stream, MatType type, long bytes) => stream.Write(bytes <= int.MaxValue
        ? MemoryMarshal.AsBytes<int>([(int)type, (int)bytes])
        : throw new TensorFormatException("A variable in a .mat file holds at most 2 GiB. Write a .npy file instead."));
}
