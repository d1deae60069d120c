using System.Runtime.InteropServices;

namespace BayesTucker.Kernels;

/// <summary>A mapped file as spans. The runtime's own accessors copy such memory a byte at a time.</summary>
internal static unsafe class MappedMemory
{
    /// <summary>Some bytes of a view, which must stay open for as long as they are used.</summary>
    public static Span<byte> Bytes(this SafeBuffer view, long offset, int length)
    {
        ObjectDisposedException.ThrowIf(view.IsClosed, view);
        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)(offset + length), view.ByteLength);
        return new Span<byte>((byte*)view.DangerousGetHandle() + offset, length);
    }
}
