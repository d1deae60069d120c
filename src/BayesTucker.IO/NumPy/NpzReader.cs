using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.NumPy;

/// <summary>
/// Reads a NumPy archive: a zip file of .npy arrays, and perhaps some text. Open it within <see cref="InputStream.Use"/>.
/// </summary>
internal sealed class NpzReader : IDisposable
{
    private const string Extension = ".npy";

    private readonly ZipArchive _archive;
    private readonly long _fileLength;

    public NpzReader(Stream stream)
    {
        (_archive, _fileLength) = (new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true), stream.Length);
        Limits.CheckArrays(_archive.Entries.Count);
    }

    /// <summary>Whether there is an array, or a text entry, of this name.</summary>
    public bool Contains(string name) => (_archive.GetEntry(name + Extension) ?? _archive.GetEntry(name)) is not null;

    /// <summary>Describes every array.</summary>
    public StoredArray[] Find()
    {
        StoredArray[] arrays =
            [.. _archive.Entries.Where(entry => entry.FullName.EndsWith(Extension, StringComparison.Ordinal)).Select(Describe)];
        return arrays.Length > 0 ? arrays
            : throw new TensorFormatException(Contains("[Content_Types].xml") || Contains("mimetype")
                ? "It is a spreadsheet workbook or another office document. Save the sheet as CSV."
                : "It is a zip archive with no NumPy arrays in it. Unpack it, and name one of its files.");
    }

    /// <summary>Reads an array of any real type and any number of modes, as row-major doubles.</summary>
    public (double[] Values, int[] Shape) Read(string name)
    {
        var array = Describe(Entry(name + Extension));
        var contents = array.Load?.Invoke()
            ?? throw new TensorFormatException($"The array {name} holds {array.Kind}, not real numbers.");
        bool rowMajor = contents.Order == ElementOrder.RowMajor || contents.Shape.Length < 2 || contents.Values.Length == 0;
        return (rowMajor ? contents.Values : DenseTensor.FromValues(contents.Values, contents.Shape, contents.Order).Storage,
            contents.Shape);
    }

    /// <summary>Reads a UTF-8 entry, such as <c>manifest.json</c>.</summary>
    public string ReadText(string name, int limit = Limits.HeaderBytes)
    {
        var entry = Entry(name);
        using var stream = Open(entry);
        return entry.Length <= limit
            ? Encoding.UTF8.GetString(Elements.ReadBytes(stream, (int)entry.Length))
            : throw new TensorFormatException($"The entry {name} has {entry.Length} bytes, and the limit is {limit}.");
    }

    public void Dispose() => _archive.Dispose();

    private ZipArchiveEntry Entry(string name) =>
        _archive.GetEntry(name) ?? throw new TensorFormatException($"The archive has no entry {name}.");

    private StoredArray Describe(ZipArchiveEntry entry)
    {
        string name = entry.FullName[..^Extension.Length];
        using var stream = Open(entry);
        var header = NpyHeader.Read(stream);
        if (header.Layout is { } layout && header.Length + (Limits.Cells(layout.Shape) * layout.Type.Size) != entry.Length)
        {
            throw new TensorFormatException(
                $"The archive is damaged: the header of {name} promises {string.Join('×', header.Shape)} entries, " +
                $"but it has {entry.Length} bytes.");
        }

        return new StoredArray(name, header.Shape, header.Kind, header.Layout is null ? null : Load) { Strings = Strings };

        string[]? Strings()
        {
            if (header is not { StringLength: { } length, Shape: [var count] }
                || header.Length + (4.0 * length * count) != entry.Length)
            {
                return null;
            }

            using var data = Open(entry);
            Elements.Skip(data, header.Length);
            return [.. Enumerable.Range(0, Limits.DenseLength([count]))
                .Select(_ => Encoding.UTF32.GetString(Elements.ReadBytes(data, 4 * length)).TrimEnd('\0'))];
        }

        Contents Load()
        {
            using var data = Open(entry);
            return Npy.Load(data, NpyHeader.Read(data));
        }
    }

    private Verified Open(ZipArchiveEntry entry)
    {
        if (entry.IsEncrypted)
        {
            throw new TensorFormatException("The archive is encrypted. Unpack it first.");
        }

        bool fits = entry.Length >= 0
            && (ulong)entry.CompressedLength <= (ulong)_fileLength
            && entry.Length <= entry.CompressedLength * Limits.DeflateRatio;
        return fits ? new Verified(entry) : throw new TensorFormatException(
            $"The archive is damaged: {entry.FullName} claims more bytes than the file can hold.");
    }

    /// <summary>
    /// <see cref="ZipArchive"/> leaves an entry's checksum unchecked, so it is checked here on reaching the last byte.
    /// </summary>
    private sealed class Verified(ZipArchiveEntry entry) : ForwardStream(entry.Open(), entry.Length)
    {
        private readonly Crc32 _checksum = new();

        protected override void Inspect(ReadOnlySpan<byte> bytes)
        {
            _checksum.Append(bytes);
            if (Position == entry.Length && _checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            {
                throw new TensorFormatException(
                    $"The archive is damaged: {entry.FullName} fails its checksum. Copy or save it again.");
            }
        }
    }
}
