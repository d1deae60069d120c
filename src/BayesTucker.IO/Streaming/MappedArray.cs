using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using BayesTucker.Datasets;
using BayesTucker.IO.Binary;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Streaming;

/// <summary>An unbroken run of numbers in a memory-mapped file. It takes no more heap than the box that is asked for.</summary>
internal sealed class MappedArray : IBoxSource, IBoxSink, IDisposable
{
    /// <summary>The most numbers that are copied at a time.</summary>
    private const int Step = 1 << 13;

    private readonly MemoryMappedFile _map;
    private readonly MemoryMappedViewAccessor _view;
    private readonly RawLayout _layout;

    /// <summary>The shape with the fastest mode last.</summary>
    private readonly int[] _stored;

    /// <summary>Maps a file that is long enough for the layout, and leaves it open. Only doubles can be written.</summary>
    public MappedArray(FileStream file, RawLayout layout)
    {
        var access = file.CanWrite ? MemoryMappedFileAccess.ReadWrite : MemoryMappedFileAccess.Read;
        (_layout, Shape) = (layout, Array.ConvertAll(layout.Shape, size => checked((int)size)));
        _stored = IsReversed ? [.. Enumerable.Reverse(Shape)] : Shape;
        _map = MemoryMappedFile.CreateFromFile(file, null, 0, access, HandleInheritability.None, leaveOpen: true);
        _view = _map.CreateViewAccessor(0, 0, access);
    }

    public int[] Shape { get; }

    /// <summary>The same file, if writes must bypass the map: machines that share a page would undo each other.</summary>
    public FileStream? Unmapped { get; init; }

    private bool IsReversed => _layout.Order == ElementOrder.ColumnMajor;

    public void Read(Box box, Span<double> values)
    {
        values = values[..box.Length];
        if (IsReversed)
        {
            double[] stored = GC.AllocateUninitializedArray<double>(box.Length);
            ReadStored(box.Reversed, stored);
            Transposition.Reverse(stored, box.Reversed.Size, values);
        }
        else
        {
            ReadStored(box, values);
        }

        _layout.Scale(values);
    }

    public ReadOnlyMemory<double>? InPlace(long position, int length) =>
        !IsReversed && _layout.IsPlainDoubles && length <= int.MaxValue / sizeof(double)
            ? _view.SafeMemoryMappedViewHandle.Doubles(Address(position), length)
            : (ReadOnlyMemory<double>?)null;

    public void Write(Box box, ReadOnlySpan<double> values)
    {
        if (IsReversed)
        {
            double[] stored = GC.AllocateUninitializedArray<double>(box.Length);
            Transposition.Reverse(values[..box.Length], box.Size, stored);
            values = stored;
        }

        foreach (var (outer, inner, length) in (IsReversed ? box.Reversed : box).Runs(_stored))
        {
            for (int done = 0; done < length; done += Math.Min(Step, length - done))
            {
                var bytes = MemoryMarshal.AsBytes(values.Slice(inner + done, Math.Min(Step, length - done)));
                if (Unmapped is null)
                {
                    bytes.CopyTo(_view.SafeMemoryMappedViewHandle.Bytes(Address(outer + done), bytes.Length));
                }
                else
                {
                    RandomAccess.Write(Unmapped.SafeFileHandle, bytes, Address(outer + done));
                }
            }
        }
    }

    public void Dispose()
    {
        _view.Dispose();
        _map.Dispose();
    }

    private long Address(long position) => _layout.Offset + (position * _layout.Type.Size);

    private void ReadStored(Box box, Span<double> values)
    {
        var type = _layout.Type;
        foreach (var (outer, inner, length) in box.Runs(_stored))
        {
            for (int done = 0; done < length; done += Math.Min(Step, length - done))
            {
                var part = values.Slice(inner + done, Math.Min(Step, length - done));
                var bytes = _view.SafeMemoryMappedViewHandle.Bytes(Address(outer + done), part.Length * type.Size);

                // Bytes of the other order are turned in place, which the map must not suffer.
                type.Decode(type.BigEndian == BitConverter.IsLittleEndian ? bytes.ToArray() : bytes, part);
            }
        }
    }
}
