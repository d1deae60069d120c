using BayesTucker.Kernels;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace BayesTucker.IO.Hdf5;

/// <summary>Reads the entries of one file's data sets, once it has checked what they claim against the file's length.</summary>
internal sealed class Hdf5Storage(Stream file, CancellationToken cancellation)
{
    public const string Repack = "Copy the values into a plain layout with h5repack -l CONTI OLD NEW.";

    /// <summary>How much of an unchunked data set is converted at a time.</summary>
    private const int SlabBytes = 1 << 26;

    /// <summary>Reads a data set's numbers in their stored order.</summary>
    /// <param name="dataSet">The data set.</param>
    /// <param name="padded">A larger shape, whose other entries are NaN.</param>
    public double[] ReadNumbers(NativeDataset dataSet, long[]? padded = null)
    {
        var type = Hdf5Numbers.TypeOf(dataSet.Type)
            ?? throw new TensorFormatException($"{dataSet.Name} holds {Hdf5Numbers.KindOf(dataSet.Type)}, not real numbers.");
        long[] own = Hdf5Numbers.ShapeOf(dataSet), shape = padded ?? own;
        Check(dataSet, shape);
        double[] values = LargeArrays.Uninitialised<double>(Limits.DenseLength(shape));
        values.AsSpan(0, shape.SequenceEqual(own) ? 0 : values.Length).Fill(double.NaN);
        if (type.IsNativeDouble && dataSet.Layout.Class != H5DataLayoutClass.Chunked && values.Length > 0)
        {
            dataSet.Read(values.AsSpan());
        }
        else
        {
            Read(dataSet, shape, (bytes, position) => type.Decode(bytes, values.AsSpan(position, bytes.Length / type.Size)));
        }

        return values;
    }

    /// <summary>Reads the bytes of a data set whose entries have a fixed size.</summary>
    public byte[] ReadBytes(NativeDataset dataSet)
    {
        long[] shape = Hdf5Numbers.ShapeOf(dataSet);
        Check(dataSet, shape);
        byte[] all = new byte[Limits.DenseLength([.. shape, dataSet.Type.Size])];
        Read(dataSet, shape, (bytes, position) => bytes.CopyTo(all.AsSpan(position * dataSet.Type.Size)));
        return all;
    }

    /// <summary>Refuses a data set that cannot be read, or that is larger than its file could describe.</summary>
    public void Check(NativeDataset dataSet, long[] shape)
    {
        if (dataSet.Layout.Class == H5DataLayoutClass.VirtualStorage)
        {
            throw new TensorFormatException(
                $"{dataSet.Name} is a virtual data set, whose values lie in other data sets. Name one of those. " +
                Repack);
        }

        // A part that was never written takes no room. The maximum shape is then a second record of a size, unless it is
        // unlimited.
        ulong[] most = dataSet.Space.MaxDimensions;
        bool isChunked = dataSet.Layout.Class == H5DataLayoutClass.Chunked;
        bool isConfirmed = isChunked && Array.ConvertAll(most, long.CreateSaturating).SequenceEqual(shape);
        double cells = Limits.Cells(shape), packed = (double)file.Length * (isChunked ? Limits.DeflateRatio : 1);
        double chunk = isChunked ? Limits.Cells(dataSet.Layout.Chunks.Select(long.CreateSaturating)) : 1;
        if (shape.Where((size, n) => n < most.Length && (ulong)size > most[n]).Any()
            || (!isConfirmed && cells > Limits.UnwrittenEntries + (packed / dataSet.Type.Size))
            || cells / chunk > Limits.UnwrittenChunks + (isChunked ? file.Length : cells)
            || (chunk > cells && chunk * dataSet.Type.Size > Limits.HeaderBytes + packed))
        {
            throw new TensorFormatException(
                $"{dataSet.Name} claims {string.Join('×', shape)} entries, more than the file can hold. It is damaged, " +
                "or nearly all of it was never written. Save the written part by itself.");
        }

        Limits.CheckMemory(Limits.DenseLength(shape) + (chunk * dataSet.Type.Size / sizeof(double)));
    }

    private static void ReadSlabs(NativeDataset dataSet, long[] shape, RunSink sink)
    {
        long rows = shape.FirstOrDefault(1), width = (long)Limits.Cells(shape.Skip(1)), bytes = width * dataSet.Type.Size;
        long step = Math.Clamp(SlabBytes / bytes, 1, rows);
        byte[] buffer = new byte[Limits.DenseLength([step, bytes])];
        for (long row = 0; row < rows; row += step)
        {
            long count = Math.Min(step, rows - row);
            var slab = count == rows ? null : new HyperslabSelection(
                shape.Length, [(ulong)row, .. new ulong[shape.Length - 1]], [(ulong)count, .. dataSet.Space.Dimensions[1..]]);
            dataSet.Read(buffer.AsSpan(0, (int)(count * bytes)), slab);
            sink(buffer.AsSpan(0, (int)(count * bytes)), (int)(row * width));
        }
    }

    private void Read(NativeDataset dataSet, long[] shape, RunSink sink)
    {
        if (Hdf5Numbers.ShapeOf(dataSet).Contains(0))
        {
            return;
        }

        if (Hdf5Numbers.Widening(dataSet.Type) is { } widen)
        {
            var whole = sink;
            sink = (bytes, position) =>
            {
                widen(bytes);
                whole(bytes, position);
            };
        }

        if (dataSet.Layout.Class == H5DataLayoutClass.Chunked)
        {
            Hdf5Chunks.Read(file, dataSet, shape, sink, cancellation);
        }
        else
        {
            ReadSlabs(dataSet, shape, sink);
        }
    }
}
