using BayesTucker.IO.NumPy;

namespace BayesTucker.IO;

/// <summary>A file to be written, in the format that its extension names.</summary>
internal sealed class OutputFile(string path)
{
    public void Check(IReadOnlyList<int>? shape)
    {
        if (!path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase))
        {
            throw new TensorFormatException($"Cannot tell a format from the name {path}. End it in .npy.");
        }

        Limits.DenseLength([.. (shape ?? []).Select(size => (long)size)]);
        AtomicFile.CheckWritable(path);
    }

    public void Write(TensorData data, CancellationToken cancellation)
    {
        Check(data.Shape);
        AtomicFile.Write(path, stream => Npy.Write(stream, data.ToDense().Values, data.Shape), cancellation);
    }
}
