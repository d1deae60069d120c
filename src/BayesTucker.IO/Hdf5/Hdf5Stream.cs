using System.Runtime.CompilerServices;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Hdf5;

/// <summary>
/// An HDF5 file from its superblock on, without any block of the user's own before it. It stops PureHDF from following a damaged
/// file's pointers in a circle, by loop or by recursion.
/// </summary>
internal sealed class Hdf5Stream : CancellableStream
{
    /// <summary>The least size of a user block. The others are its doublings.</summary>
    private const int UserBlock = 512;

    private readonly long _start, _length;
    private readonly long _baseAddress, _baseWidth;
    private readonly Hdf5Checks _checks;
    private long _reads;

    /// <summary>Refuses a file that is shorter than its superblock says.</summary>
    public Hdf5Stream(Stream file)
        : base(file, CancellationToken.None)
    {
        _start = Start(file) ?? throw new TensorFormatException("It is not an HDF5 file.");
        (_length, file.Position) = (file.Length - _start, _start);
        byte[] bytes = Elements.ReadBytes(file, 64);
        int version = bytes[8], width = bytes[version < 2 ? 13 : 9], addresses = version < 2 ? 24 + (4 * version) : 12;
        (_baseAddress, _baseWidth, file.Position) = (addresses, width, _start);
        _checks = new Hdf5Checks(file, _start, width, lengthWidth: bytes[version < 2 ? 14 : 10]);
        if (width is 4 or 8)
        {
            var fields = new Fields(bytes, bigEndian: false);
            Elements.Require(file, (double)fields.Integer(addresses + (2 * width), width) - fields.Integer(addresses, width));
        }
    }

    public override long Length => _length;

    public override long Position { get => base.Position - _start; set => base.Position = _start + value; }

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10];

    /// <summary>Where the superblock lies, or null if the file is not HDF5.</summary>
    public static long? Start(Stream file)
    {
        for (long at = 0; at + Signature.Length <= file.Length; at = Math.Max(UserBlock, 2 * at))
        {
            file.Position = at;
            if (Signature.SequenceEqual(Elements.ReadBytes(file, Signature.Length)))
            {
                return at;
            }
        }

        return null;
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        base.Seek(origin == SeekOrigin.Begin ? _start + offset : offset, origin) - _start;

    public override int Read(Span<byte> buffer)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();

        // Sound files take less than one read for each of their bytes.
        if (++_reads > (1 << 18) + (16 * _length))
        {
            throw new TensorFormatException("The HDF5 file is damaged: its structure runs in a circle. Copy or save it again.");
        }

        // Addresses count from the superblock, whatever base it names: a user block may have been added or removed since.
        bool isBase = buffer.Length == _baseWidth && Position == _baseAddress;
        int count = base.Read(buffer);
        _checks.Notice(buffer[..count]);
        if (isBase)
        {
            buffer.Clear();
        }

        return count > 0 || buffer.IsEmpty ? count : throw new EndOfStreamException();
    }
}
