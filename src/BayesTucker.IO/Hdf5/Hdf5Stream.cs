using System.Runtime.CompilerServices;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Hdf5;

/// <summary>Stops PureHDF from following a damaged file's pointers in a circle, by loop or by recursion.</summary>
internal sealed class Hdf5Stream(Stream file) : CancellableStream(file, CancellationToken.None)
{
    private readonly long _length = file.Length;
    private long _reads;

    public override long Length => _length;

    /// <summary>Refuses a file that is shorter than its superblock says.</summary>
    public void CheckLength(int superblock)
    {
        Position = superblock;
        byte[] bytes = Elements.ReadBytes(this, 64);
        int version = bytes[8], width = bytes[version < 2 ? 13 : 9], addresses = version < 2 ? 24 + (4 * version) : 12;
        Position = 0;
        if (width is 4 or 8)
        {
            Elements.Require(this, new Fields(bytes, bigEndian: false).Integer(addresses + (2 * width), width));
        }
    }

    public override int Read(Span<byte> buffer)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();

        // Sound files take less than one read for each of their bytes.
        if (++_reads > (1 << 18) + (16 * _length))
        {
            throw new TensorFormatException("The HDF5 file is damaged: its structure runs in a circle. Copy or save it again.");
        }

        int count = base.Read(buffer);
        return count > 0 || buffer.IsEmpty ? count : throw new EndOfStreamException();
    }
}
