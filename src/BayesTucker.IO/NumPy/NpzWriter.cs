using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace BayesTucker.IO.NumPy;

/// <summary>
/// Writes a NumPy archive, uncompressed as <c>numpy.savez</c> does. Equal contents give equal bytes. Disposal completes it.
/// </summary>
internal sealed class NpzWriter(Stream stream) : IDisposable
{
    private readonly ZipArchive _archive = new(stream, ZipArchiveMode.Create, leaveOpen: true);

    /// <summary>Adds row-major doubles of any number of modes.</summary>
    public void Add(string name, ReadOnlySpan<double> values, IReadOnlyList<int> shape)
    {
        using var entry = Create(name + ".npy");
        Npy.Write(entry, values, shape);
    }

    /// <summary>The same as floats, if that changes no value.</summary>
    public void AddCompactly(string name, double[] values, IReadOnlyList<int> shape)
    {
        if (!Array.TrueForAll(values, value => (float)value == value))
        {
            Add(name, values, shape);
            return;
        }

        using var entry = Create(name + ".npy");
        NpyHeader.Write(entry, [.. shape.Select(size => (long)size)], descriptor: "<f4");
        foreach (float[] chunk in values.Select(value => (float)value).Chunk(1 << 14))
        {
            entry.Write(MemoryMarshal.AsBytes(chunk.AsSpan()));
        }
    }

    /// <summary>Adds a vector of strings, which NumPy opens without unpickling.</summary>
    public void Add(string name, IReadOnlyList<string> strings)
    {
        using var entry = Create(name + ".npy");
        byte[] item = new byte[strings.Select(Encoding.UTF32.GetByteCount).Append(4).Max()];
        NpyHeader.Write(entry, [strings.Count], descriptor: $"<U{item.Length / 4}");
        foreach (string text in strings)
        {
            item.AsSpan(Encoding.UTF32.GetBytes(text, item)).Clear();
            entry.Write(item);
        }
    }

    /// <summary>Adds a UTF-8 entry, such as <c>manifest.json</c>, which NumPy returns as bytes under that name.</summary>
    public void AddText(string name, string text)
    {
        using var entry = Create(name);
        entry.Write(Encoding.UTF8.GetBytes(text));
    }

    public void Dispose() => _archive.Dispose();

    private Stream Create(string name)
    {
        var entry = _archive.CreateEntry(name, CompressionLevel.NoCompression);
        entry.LastWriteTime = new DateTime(1980, 1, 1, 0, 0, 0, DateTimeKind.Local);
        return entry.Open();
    }
}
