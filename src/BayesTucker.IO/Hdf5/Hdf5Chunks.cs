using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace BayesTucker.IO.Hdf5;

/// <summary>Takes a run of stored entries, which it may change, and the row-major position of the first.</summary>
internal delegate void RunSink(Span<byte> bytes, int position);

/// <summary>
/// Reads a chunked data set with each chunk unpacked once and none kept. PureHDF is asked for one entry of every chunk, and this
/// class, standing in for its cache, passes on the whole of each chunk that goes by.
/// </summary>
internal sealed class Hdf5Chunks : IReadingChunkCache
{
    private const ulong Unlimited = ulong.MaxValue;

    /// <summary>The chunks that an extensible array lists before it starts to use pages, which PureHDF misplaces.</summary>
    private const int UnpagedChunks = 131_060;

    private readonly long[] _shape, _chunk, _target, _corner;
    private readonly int _size;
    private readonly RunSink _sink;
    private readonly Hdf5Filters? _filters;
    private readonly CancellationToken _cancellation;

    private Hdf5Chunks(Stream file, IH5Dataset dataSet, long[] target, RunSink sink, CancellationToken cancellation)
    {
        (_shape, _chunk) = (Hdf5Numbers.ShapeOf(dataSet), Array.ConvertAll(dataSet.Layout.Chunks, long.CreateSaturating));
        (_target, _corner, _size, _sink, _cancellation) =
            (target, new long[target.Length], dataSet.Type.Size, sink, cancellation);
        _filters = PureHdfInternals.Pipeline(dataSet) is { } pipeline ? new Hdf5Filters(file, dataSet, pipeline) : null;
    }

    /// <summary>Passes on every entry, placed within a shape that is at least the data set's own.</summary>
    public static void Read(Stream file, NativeDataset dataSet, long[] target, RunSink sink, CancellationToken cancellation)
    {
        ulong[] shape = dataSet.Space.Dimensions, chunk = dataSet.Layout.Chunks, numbered = NumberedShape(dataSet);
        ulong[] counts = [.. shape.Zip(chunk, (size, step) => ((size - 1) / step) + 1)];
        var corners = new HyperslabSelection(shape.Length, new ulong[shape.Length], chunk, counts, [.. shape.Select(_ => 1UL)]);
        var access = new H5DatasetAccess(ChunkCache: new Hdf5Chunks(file, dataSet, target, sink, cancellation));
        ulong[] live = PureHdfInternals.LiveShape(dataSet);
        try
        {
            numbered.CopyTo(live, 0);
            dataSet.Read<byte[]>(access, corners);
        }
        finally
        {
            shape.CopyTo(live, 0);
        }
    }

    /// <summary>The chunks come in row-major order.</summary>
    public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader)
    {
        _cancellation.ThrowIfCancellationRequested();
        var bytes = _filters?.Read(chunkIndex, chunkReader, Limits.DenseLength([.. _chunk, _size])) ?? chunkReader();
        PassOn(bytes.Length >= Limits.Cells(_chunk) * _size
            ? bytes.Span : throw new InvalidDataException("A chunk is short"), 0, 0, 0);
        for (int n = _corner.Length - 1; n >= 0 && (_corner[n] += _chunk[n]) >= _shape[n]; n--)
        {
            _corner[n] = 0;
        }

        return bytes;
    }

    /// <summary>
    /// The arrays that index chunks since HDF5 1.10 number them within the maximum shape, but PureHDF numbers them within the
    /// present one. So it is shown the maximum in each mode but the first, which has no part in the numbering.
    /// </summary>
    private static ulong[] NumberedShape(NativeDataset dataSet)
    {
        ulong[] shape = dataSet.Space.Dimensions, most = dataSet.Space.MaxDimensions;
        if (!PureHdfInternals.HasNewChunkIndex(dataSet) || most.Count(size => size == Unlimited) > 1)
        {
            return shape;
        }

        ulong[] numbered = [shape[0], .. most[1..]];
        double chunks = numbered.Zip(dataSet.Layout.Chunks)
            .Aggregate(1.0, (all, n) => all * Math.Ceiling((double)n.First / n.Second));
        string? problem = numbered.Contains(Unlimited) ? "along a mode other than the first"
            : most[0] == Unlimited && chunks > UnpagedChunks
                ? FormattableString.Invariant($"and has over {UnpagedChunks:N0} chunks")
            : null;
        return problem is null ? numbered : throw new TensorFormatException(
            $"{dataSet.Name} can grow without limit {problem}, in a layout of HDF5 1.10 that cannot be read. " +
            Hdf5Storage.Repack);
    }

    /// <summary>Passes on the rows of a chunk that lie within the shape.</summary>
    private void PassOn(Span<byte> bytes, int mode, long from, long to)
    {
        long length = Math.Min(_chunk[mode], _shape[mode] - _corner[mode]);
        (from, to) = (from * _chunk[mode], (to * _target[mode]) + _corner[mode]);
        if (mode == _shape.Length - 1)
        {
            _sink(bytes.Slice((int)from * _size, (int)length * _size), (int)to);
            return;
        }

        for (int i = 0; i < length; i++)
        {
            PassOn(bytes, mode + 1, from + i, to + i);
        }
    }
}
