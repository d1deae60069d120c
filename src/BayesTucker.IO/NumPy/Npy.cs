using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.NumPy;

/// <summary>One NumPy array in a stream.</summary>
internal static class Npy
{
    /// <summary>Describes the array at which the stream stands.</summary>
    public static StoredArray Find(Stream stream)
    {
        var header = NpyHeader.Read(stream);
        if (header.Layout is { } layout && stream.CanSeek)
        {
            Elements.Require(stream, Limits.Cells(layout.Shape) * layout.Type.Size);
        }

        return new StoredArray("", header.Shape, header.Kind, header.Layout is null ? null : () => Load(stream, header));
    }

    /// <summary>Reads the entries that follow a header.</summary>
    public static Contents Load(Stream stream, NpyHeader header)
    {
        var layout = header.Layout ?? throw new TensorFormatException($"The array holds {header.Kind}, not real numbers.");
        int[] shape = Limits.Sizes(header.Shape);
        return new Contents(layout.ReadAll(stream), shape, header.Order);
    }

    /// <summary>Writes row-major doubles of any number of modes.</summary>
    public static void Write(Stream stream, ReadOnlySpan<double> values, IReadOnlyList<int> shape)
    {
        NpyHeader.Write(stream, [.. shape.Select(size => (long)size)]);
        Elements.Write(stream, values);
    }
}
