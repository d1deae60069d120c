using System.Buffers;
using System.Runtime.CompilerServices;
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

    /// <summary>The same bytes as doubles, in a form that can be kept.</summary>
    public static ReadOnlyMemory<double> Doubles(this SafeBuffer view, long offset, int count) =>
        new Window(view, offset, checked(count * sizeof(double))).Memory;

    private sealed class Window(SafeBuffer view, long offset, int length) : MemoryManager<double>
    {
        public override Span<double> GetSpan() => MemoryMarshal.Cast<byte, double>(view.Bytes(offset, length));

        public override MemoryHandle Pin(int elementIndex = 0) => new(Unsafe.AsPointer(ref GetSpan()[elementIndex]));

        /// <summary>A map does not move.</summary>
        public override void Unpin()
        {
        }

        /// <summary>The view has another owner.</summary>
        protected override void Dispose(bool disposing)
        {
        }
    }
}
