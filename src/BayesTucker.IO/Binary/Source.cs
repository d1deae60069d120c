using System.Buffers.Binary;
using System.IO.Compression;
using System.Numerics;

namespace BayesTucker.IO.Binary;

/// <summary>A file's bytes, unpacked if it is gzipped, which can be read from the start any number of times.</summary>
internal sealed class Source
{
    private readonly Stream _file;

    public Source(Stream file)
    {
        _file = file;
        IsCompressed = Start(2) is [0x1F, 0x8B];
    }

    public bool IsCompressed { get; }

    /// <summary>The bytes that the file has, packed or not.</summary>
    public long Length => _file.Length;

    /// <summary>The most bytes that the source can yield.</summary>
    public double Capacity => (double)_file.Length * (IsCompressed ? Limits.DeflateRatio : 1);

    /// <summary>
    /// A stream at the first byte, which seeks unless the file is compressed. Disposing of it leaves the file open.
    /// </summary>
    /// <param name="ratio">How many times its own size a compressed file may unpack to.</param>
    public Stream Open(int ratio = Limits.DeflateRatio)
    {
        _file.Position = 0;
        return IsCompressed ? new Unpacked(_file, ratio) : new CancellableStream(_file, CancellationToken.None);
    }

    /// <summary>A checksum of the first bytes of the file, by which to know them again.</summary>
    public uint Checksum(long length)
    {
        var (sum, block) = (uint.MaxValue, new byte[1 << 16]);
        _file.Position = 0;
        while (length > 0)
        {
            // Bytes that are absent count as zeros, and so do those that fill the last word.
            int count = (int)Math.Min(length, block.Length);
            block.AsSpan(_file.ReadAtLeast(block.AsSpan(0, count), count, throwOnEndOfStream: false)).Clear();
            for (int at = 0; at < count; at += sizeof(ulong))
            {
                sum = BitOperations.Crc32C(sum, BitConverter.ToUInt64(block, at));
            }

            length -= count;
        }

        return sum;
    }

    /// <summary>The first bytes, or all of them if there are fewer.</summary>
    public byte[] Start(int count)
    {
        using var stream = Open();
        byte[] bytes = new byte[count];
        return bytes[..stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false)];
    }

    /// <summary>
    /// <see cref="GZipStream"/> takes a truncated file for a short one, so the length in the trailer is checked here.
    /// </summary>
    private sealed class Unpacked(Stream file, int ratio)
        : ForwardStream(new GZipStream(file, CompressionMode.Decompress, leaveOpen: true))
    {
        private readonly long _packed = file.Length;
        private long _feeds, _returns;

        /// <summary>The end of the empty member with which bgzip closes a file of many members.</summary>
        private static ReadOnlySpan<byte> BlockedEnd => [0x1B, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0];

        protected override void Inspect(ReadOnlySpan<byte> bytes)
        {
            (_feeds, _returns) = (_feeds + bytes.Count((byte)'\n'), _returns + bytes.Count((byte)'\r'));
            bool mayBeGaps = Math.Max(_feeds, _returns) <= Limits.GapLines + _packed;
            if (Position > (mayBeGaps ? Limits.GapBytes : Limits.HeaderBytes) + (_packed * ratio))
            {
                throw new TensorFormatException(
                    $"The file unpacks to more than {ratio} times its size. If that is right, gunzip it first.");
            }

            if (bytes.IsEmpty)
            {
                file.Position = Math.Max(0, file.Length - BlockedEnd.Length);
                byte[] end = Elements.ReadBytes(file, BlockedEnd.Length);
                if (BinaryPrimitives.ReadUInt32LittleEndian(end.AsSpan(^4)) != (uint)Position && !BlockedEnd.SequenceEqual(end))
                {
                    throw new TensorFormatException(
                        "The gzip data is truncated, or is several files joined. Copy the file again, or gunzip it first.");
                }
            }
        }
    }
}
