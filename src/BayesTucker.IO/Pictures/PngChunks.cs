using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Pictures;

/// <summary>After its signature, a PNG file is a series of chunks: a length, a name, the contents and a checksum.</summary>
internal static class PngChunks
{
    public const string Header = "IHDR", Colours = "PLTE", Transparency = "tRNS", Data = "IDAT", End = "IEND";

    public const int ChecksumBytes = 4;

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'P', (byte)'N', (byte)'G', 13, 10, 26, 10];

    /// <summary>Reads what precedes a chunk's contents.</summary>
    public static (string Name, long Length) ReadStart(Stream stream)
    {
        Span<byte> start = stackalloc byte[8];
        stream.ReadExactly(start);
        return (Encoding.Latin1.GetString(start[4..]), BinaryPrimitives.ReadUInt32BigEndian(start));
    }

    /// <summary>Reads the rest of a chunk, verifies its checksum, and returns as much of it as a palette may take.</summary>
    public static byte[] ReadRest(Stream stream, string name, long length)
    {
        const int Step = 1 << 16;
        Elements.Require(stream, length + ChecksumBytes);
        var checksum = new Crc32();
        byte[] first = Elements.ReadBytes(stream, (int)Math.Min(length, 3 * Palette.MostColours));
        checksum.Append(Encoding.Latin1.GetBytes(name));
        checksum.Append(first);
        for (long left = length - first.Length; left > 0; left -= Step)
        {
            checksum.Append(Elements.ReadBytes(stream, (int)Math.Min(left, Step)));
        }

        uint stated = BinaryPrimitives.ReadUInt32BigEndian(Elements.ReadBytes(stream, ChecksumBytes));
        return checksum.GetCurrentHashAsUInt32() == stated ? first : throw Picture.Damaged("a part of it fails its checksum");
    }

    public static void Write(Stream stream, string name, ReadOnlySpan<byte> contents)
    {
        byte[] chunk = [0, 0, 0, 0, .. Encoding.Latin1.GetBytes(name), .. contents, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(chunk, contents.Length);
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(^ChecksumBytes), Crc32.HashToUInt32(chunk.AsSpan(4..^ChecksumBytes)));
        stream.Write(chunk);
    }
}
