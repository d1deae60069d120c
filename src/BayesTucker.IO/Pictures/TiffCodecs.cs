using System.IO.Compression;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using BayesTucker.IO.Binary;
using BitMiracle.LibTiff.Classic;

namespace BayesTucker.IO.Pictures;

/// <summary>
/// TIFF's compressions of plain bytes, and its predictors. LibTiff.NET has these too, but not for 64-bit numbers, volumes or
/// big-endian BigTIFF.
/// </summary>
internal static class TiffCodecs
{
    public static bool Knows(Compression compression) =>
        compression is Compression.NONE or Compression.PACKBITS || HasPredictor(compression);

    public static bool HasPredictor(Compression compression) =>
        compression is Compression.LZW or Compression.DEFLATE or Compression.ADOBE_DEFLATE;

    /// <summary>Unpacks as much as there is room for, and returns how much that was.</summary>
    public static int Unpack(Compression compression, ArraySegment<byte> packed, Span<byte> bytes) => compression switch
    {
        Compression.PACKBITS => UnpackRuns(packed, bytes),
        Compression.LZW => UnpackLzw(packed, bytes),
        _ => Inflate(packed, bytes),
    };

    /// <summary>Sums a row's differences between neighbouring pixels, and leaves the numbers in this machine's order.</summary>
    public static void UndoDifferences(Span<byte> row, ElementType type, int channels)
    {
        if (type.BigEndian == BitConverter.IsLittleEndian)
        {
            type.ReverseEach(row);
        }

        switch (type.Size)
        {
            case 1: Accumulate(row, channels); break;
            case 2: Accumulate(MemoryMarshal.Cast<byte, ushort>(row), channels); break;
            case 4: Accumulate(MemoryMarshal.Cast<byte, uint>(row), channels); break;
            default: Accumulate(MemoryMarshal.Cast<byte, ulong>(row), channels); break;
        }
    }

    /// <summary>
    /// The floating-point predictor stores the differences of a row's highest bytes, then those of the next, and so on. This
    /// too leaves the numbers in this machine's order.
    /// </summary>
    public static void UndoBytePlanes(Span<byte> row, int size, int channels, Span<byte> scratch)
    {
        Accumulate(row, channels);
        row.CopyTo(scratch);
        for (int plane = 0, count = row.Length / size; plane < size; plane++)
        {
            for (int i = 0, at = BitConverter.IsLittleEndian ? size - 1 - plane : plane; i < count; i++, at += size)
            {
                row[at] = scratch[(plane * count) + i];
            }
        }
    }

    /// <summary>Reads numbers of fewer than 32 bits, the highest bit first.</summary>
    public static void Spread(ReadOnlySpan<byte> bytes, int bits, Span<double> values)
    {
        long buffer = 0;
        for (int i = 0, next = 0, held = 0; i < values.Length; i++, held -= bits)
        {
            for (; held < bits; held += 8)
            {
                buffer = (buffer << 8) | bytes[next++];
            }

            values[i] = (buffer >> (held - bits)) & ((1L << bits) - 1);
        }
    }

    /// <summary>Turns the bits of each byte round, for a file that fills its bytes from the lowest bit.</summary>
    public static void ReverseBits(Span<byte> bytes)
    {
        foreach (ref byte one in bytes)
        {
            int pairs = ((one & 0x55) << 1) | ((one >> 1) & 0x55), halves = ((pairs & 0x33) << 2) | ((pairs >> 2) & 0x33);
            one = (byte)((halves << 4) | (halves >> 4));
        }
    }

    private static void Accumulate<T>(Span<T> numbers, int stride)
        where T : IBinaryInteger<T>
    {
        for (int i = stride; i < numbers.Length; i++)
        {
            numbers[i] += numbers[i - stride];
        }
    }

    private static int Inflate(ArraySegment<byte> packed, Span<byte> bytes)
    {
        // Deflate, and no preset dictionary.
        if (packed.AsSpan() is not [var method, var flags, ..] || (method & 0x0F) != 8 || (flags & 0x20) != 0)
        {
            return 0;
        }

        using var zlib = new ZLibStream(new MemoryStream(packed.Array!, packed.Offset, packed.Count), CompressionMode.Decompress);
        int count = zlib.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);

        // Reading on makes zlib verify its checksum.
        _ = zlib.ReadByte();
        return count;
    }

    /// <summary>PackBits: a count from 0 precedes bytes to copy, and a negative one a byte to repeat.</summary>
    private static int UnpackRuns(ReadOnlySpan<byte> packed, Span<byte> bytes)
    {
        int done = 0;
        for (int at = 0; at + 1 < packed.Length && done < bytes.Length;)
        {
            int code = (sbyte)packed[at++], count = Math.Min(Math.Abs(code) + 1, bytes.Length - done);
            if (code >= 0)
            {
                count = Math.Min(count, packed.Length - at);
                packed.Slice(at, count).CopyTo(bytes[done..]);
                (at, done) = (at + count, done + count);
            }
            else if (code != sbyte.MinValue)
            {
                bytes.Slice(done, count).Fill(packed[at++]);
                done += count;
            }
        }

        return done;
    }

    /// <summary>
    /// Each new code of LZW stands for the last string and one more byte. Those lie side by side in what is already unpacked,
    /// so the table holds only where each string starts.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int UnpackLzw(ReadOnlySpan<byte> packed, Span<byte> bytes)
    {
        const int Clear = 256, End = 257, FirstFree = 258, LeastBits = 9, MostBits = 12;

        // Before TIFF 5, codes were packed from the lowest bit, and grew longer one code later.
        bool isOld = packed is [0, var second, ..] && (second & 1) != 0;
        Span<int> starts = stackalloc int[(1 << MostBits) + 1];
        int done = 0, held = 0, buffer = 0, bits = LeastBits, next = FirstFree;
        for (int at = 0; done < bytes.Length;)
        {
            for (; held < bits && at < packed.Length; held += 8)
            {
                buffer = isOld ? buffer | (packed[at++] << held) : (buffer << 8) | packed[at++];
            }

            held -= bits;
            int code = (isOld ? buffer : buffer >> held) & ((1 << bits) - 1);
            buffer = isOld ? buffer >> bits : buffer;
            if (held < 0 || code == End || code >= next)
            {
                break;
            }

            if (code == Clear)
            {
                (bits, next) = (LeastBits, FirstFree);
                continue;
            }

            if (next < starts.Length)
            {
                starts[next++] = done;
            }

            if (code < Clear)
            {
                bytes[done++] = (byte)code;
            }
            else
            {
                // A string ends with the first byte of the one after it, which may be the very byte that is copied first.
                for (int from = starts[code], last = starts[code + 1]; from <= last && done < bytes.Length; from++)
                {
                    bytes[done++] = bytes[from];
                }
            }

            bits += bits < MostBits && next - (isOld ? 1 : 0) >= 1 << bits ? 1 : 0;
        }

        return done;
    }
}
