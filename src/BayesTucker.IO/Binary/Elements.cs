using System.Runtime.InteropServices;
using BayesTucker.Kernels;

namespace BayesTucker.IO.Binary;

/// <summary>
/// Moves runs of numbers between streams and arrays, and never trusts a count further than the stream bears it out.
/// </summary>
internal static class Elements
{
    private const int Step = 1 << 15, DirectStep = 1 << 21;

    /// <summary>Reads <paramref name="count"/> numbers straight into the array that it returns.</summary>
    public static double[] Read(Stream stream, ElementType type, int count)
    {
        if (stream.CanSeek)
        {
            Require(stream, (double)count * type.Size);
        }

        // A compressed stream's length is unknown, so its array grows eightfold each time that the data fills it.
        int shift = 0;
        while (!stream.CanSeek && count >> shift > DirectStep)
        {
            shift += 3;
        }

        Limits.CheckMemory(count);
        double[] values = [];
        for (; shift >= 0; shift -= 3)
        {
            double[] larger = LargeArrays.Uninitialised<double>(count >> shift);
            values.CopyTo(larger, 0);
            Fill(stream, type, larger.AsSpan(values.Length));
            values = larger;
        }

        return values;
    }

    /// <summary>Reads as many numbers as <paramref name="values"/> holds.</summary>
    public static void Fill(Stream stream, ElementType type, Span<double> values)
    {
        int step = type.IsNativeDouble ? DirectStep : Step;
        byte[] buffer = type.IsNativeDouble ? [] : new byte[Math.Min(step, values.Length) * type.Size];
        for (; !values.IsEmpty; values = values[Math.Min(step, values.Length)..])
        {
            var part = values[..Math.Min(step, values.Length)];
            var bytes = type.IsNativeDouble ? MemoryMarshal.AsBytes(part) : buffer.AsSpan(0, part.Length * type.Size);
            stream.ReadExactly(bytes);
            if (!type.IsNativeDouble)
            {
                type.Decode(bytes, part);
            }
        }
    }

    /// <summary>Writes doubles in this machine's byte order.</summary>
    public static void Write(Stream stream, ReadOnlySpan<double> values)
    {
        for (; !values.IsEmpty; values = values[Math.Min(DirectStep, values.Length)..])
        {
            stream.Write(MemoryMarshal.AsBytes(values[..Math.Min(DirectStep, values.Length)]));
        }
    }

    /// <summary>Reads a short run of bytes, whose length the caller has bounded.</summary>
    public static byte[] ReadBytes(Stream stream, int count)
    {
        byte[] bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Moves forward, in a stream that may not seek.</summary>
    public static void Skip(Stream stream, long count)
    {
        if (stream.CanSeek)
        {
            Require(stream, count);
            stream.Position += count;
            return;
        }

        for (byte[] buffer = new byte[Math.Min(count, 1 << 16)]; count > 0; count -= buffer.Length)
        {
            stream.ReadExactly(buffer, 0, (int)Math.Min(count, buffer.Length));
        }
    }

    /// <summary>Refuses a header that claims more bytes than are left.</summary>
    public static void Require(Stream stream, double bytes)
    {
        long left = Math.Max(0, stream.Length - stream.Position);
        if (bytes > left)
        {
            string sizes = FormattableString.Invariant($"{bytes:N0} more bytes, but {left:N0} remain");
            throw new TensorFormatException($"The file is truncated: its header promises {sizes}. Copy or export it again.");
        }
    }
}
