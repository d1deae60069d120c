using System.IO.Compression;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Pictures;

/// <summary>The contents of a PNG file's chunks of data, joined. It leaves the file open.</summary>
internal sealed class PngDataStream : ForwardStream
{
    private readonly Stream _file;
    private long _nextChunk = PngChunks.Signature.Length, _left;
    private bool _hasEnded;

    private PngDataStream(Stream file)
        : base(Null) => _file = file;

    /// <summary>
    /// The filtered rows of a file whose chunks have been verified. Their checksums cover what zlib's own does, and some writers
    /// get that one wrong, so it is not read.
    /// </summary>
    public static Stream Unpack(Stream file)
    {
        const int Deflate = 8, HasDictionary = 0x20;
        var packed = new PngDataStream(file);
        byte[] zlib = Elements.ReadBytes(packed, 2);
        return (zlib[0] & 0x0F) == Deflate && (zlib[1] & HasDictionary) == 0
            ? new DeflateStream(packed, CompressionMode.Decompress)
            : throw Picture.Damaged("its pixels are not compressed as PNG prescribes");
    }

    public override int Read(Span<byte> buffer)
    {
        while (_left == 0 && !_hasEnded)
        {
            _file.Position = _nextChunk;
            var (name, length) = PngChunks.ReadStart(_file);
            _nextChunk = _file.Position + length + PngChunks.ChecksumBytes;
            _left = name == PngChunks.Data ? length : 0;
            _hasEnded = name == PngChunks.End;
        }

        int count = _file.Read(buffer[..(int)Math.Min(buffer.Length, _left)]);
        _left -= count;
        return count;
    }
}
