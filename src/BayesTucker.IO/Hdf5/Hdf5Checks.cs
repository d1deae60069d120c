using System.Buffers.Binary;
using System.Numerics;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Hdf5;

/// <summary>
/// Checks an object's header or a heap of strings just before PureHDF parses it. PureHDF ignores checksums and reserves whatever
/// a length claims, so a damaged one could cost gigabytes, or change a scale factor in silence.
/// </summary>
/// <param name="file">The whole file.</param>
/// <param name="start">The position of the superblock, from which addresses count.</param>
/// <param name="offsetWidth">The bytes of an address.</param>
/// <param name="lengthWidth">The bytes of a length.</param>
internal sealed class Hdf5Checks(Stream file, long start, int offsetWidth, int lengthWidth)
{
    private const int SignatureBytes = 4, ChecksumBytes = 4, Continuation = 0x10;

    private readonly HashSet<long> _checked = [];

    /// <summary>Sees the bytes that have just been read, in case they are a signature. The file's position is kept.</summary>
    public void Notice(ReadOnlySpan<byte> bytes)
    {
        // PureHDF reads the first byte of an object's header by itself.
        if (!bytes.SequenceEqual("HDR"u8) && !bytes.SequenceEqual("GCOL"u8))
        {
            return;
        }

        long end = file.Position, at = end - SignatureBytes;
        switch (_checked.Add(at) ? Read(at, Math.Min(8, file.Length - at)) : [])
        {
            case [(byte)'O', _, _, _, 2, var flags, ..]: CheckHeader(at, flags); break;
            case [(byte)'G', _, _, _, 1, 0, 0, 0]: CheckHeap(at); break;
        }

        file.Position = end;
    }

    /// <summary>Bob Jenkins's lookup3 hash, which is HDF5's checksum.</summary>
    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        const int Block = 12;
        Span<uint> state = stackalloc uint[3];
        state.Fill(0xDEADBEEF + (uint)bytes.Length);
        for (; bytes.Length > Block; bytes = bytes[Block..])
        {
            Absorb(state, bytes);
            foreach (var (k, turn) in ((int[])[4, 6, 8, 16, 19, 4]).Index())
            {
                var (a, b, c) = (k % 3, (k + 1) % 3, (k + 2) % 3);
                state[a] = (state[a] - state[c]) ^ BitOperations.RotateLeft(state[c], turn);
                state[c] += state[b];
            }
        }

        Absorb(state, [.. bytes, .. new byte[Block]]);
        foreach (var (k, turn) in ((int[])[14, 11, 25, 16, 4, 14, 24]).Index())
        {
            var (b, c) = ((k + 1) % 3, (k + 2) % 3);
            state[c] = (state[c] ^ state[b]) - BitOperations.RotateLeft(state[b], turn);
        }

        return state[2];

        static void Absorb(Span<uint> state, ReadOnlySpan<byte> block)
        {
            for (int k = 0; k < state.Length; k++)
            {
                state[k] += BinaryPrimitives.ReadUInt32LittleEndian(block[(sizeof(uint) * k)..]);
            }
        }
    }

    private static TensorFormatException Damaged(string sign) => new($"The HDF5 file is damaged: {sign}. Copy or save it again.");

    /// <summary>The flags say whether four times and two counts come first, and how wide the length of the messages is.</summary>
    private void CheckHeader(long at, int flags)
    {
        int width = 1 << (flags & 3), prefix = 6 + ((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0) + width;
        int messageHeader = (flags & 4) != 0 ? 6 : 4;
        var blocks = new Stack<(long At, long Length, int Prefix)>();
        for (blocks.Push((at, prefix + Number(at + prefix - width, width) + ChecksumBytes, prefix));
            blocks.TryPop(out var block);)
        {
            byte[] bytes = block.Length > block.Prefix + ChecksumBytes
                ? Read(block.At, block.Length) : throw Damaged("a header is empty");
            var (fields, end) = (new Fields(bytes, bigEndian: false), bytes.Length - ChecksumBytes);
            if (Checksum(bytes.AsSpan(0, end)) != (uint)fields.Integer(end, ChecksumBytes))
            {
                throw Damaged("the header of an object fails its checksum");
            }

            for (int next = block.Prefix; next + messageHeader <= end;
                next += messageHeader + (ushort)fields.Integer(next + 1, 2))
            {
                long body = block.At + next + messageHeader;
                if (bytes[next] == Continuation && start + Number(body, offsetWidth) is var further && _checked.Add(further))
                {
                    blocks.Push((further, Number(body + offsetWidth, lengthWidth), SignatureBytes));
                }
            }
        }
    }

    /// <summary>A heap has no checksum. Each object has an index and a length, and that of index 0 is the free space.</summary>
    private void CheckHeap(long at)
    {
        int header = 8 + lengthWidth;
        long end = at + Number(at + 8, lengthWidth);
        for (long next = at + header; next + header < end && Number(next, 2) != 0;)
        {
            long length = Number(next + 8, lengthWidth);
            next += next + header + length <= end
                ? header + length + (-length & 7) : throw Damaged("a string runs out of its heap");
        }
    }

    /// <summary>A number without a sign, which if it is wide is a length or an address and so lies within the file.</summary>
    private long Number(long at, int width)
    {
        ulong value = BinaryPrimitives.ReadUInt64LittleEndian([.. Read(at, width), .. new byte[sizeof(ulong)]]);
        return width <= 2 || value <= (ulong)file.Length ? (long)value : throw Damaged("a length is beyond its end");
    }

    private byte[] Read(long at, long length)
    {
        file.Position = at;
        Elements.Require(file, length);
        return Elements.ReadBytes(file, Limits.DenseLength([length]));
    }
}
