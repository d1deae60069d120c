using System.IO.Compression;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Nifti;

/// <summary>A NIfTI image in one file, or in a .hdr and an .img file; any of them may be gzipped.</summary>
internal static class NiftiImage
{
    /// <summary>Describes the image whose header starts the source.</summary>
    public static StoredArray Find(Source source, string path, CancellationToken cancellation)
    {
        using var stream = source.Open();
        var header = NiftiHeader.Read(stream);
        if (header.Layout is not { } layout)
        {
            return new StoredArray("", header.Shape, header.Kind);
        }

        return new StoredArray("", header.Shape, header.Kind, () =>
        {
            int[] shape = Limits.Sizes(header.Shape);
            double[] values = header.IsPair
                ? InputStream.Use(ImageBeside(path), image => ReadVoxels(new Source(image), layout), cancellation)
                : ReadVoxels(source, layout);
            var sidecar = header.IsAnalyze ? AnalyzeGeometry.FromSidecar(header.Geometry, path, cancellation) : null;
            string[] notes = header.IsAnalyze && sidecar is null
                ? ["An Analyze image does not say which side is left. Its first mode was read as right to left, as in SPM."]
                : [];
            return new Contents(values, shape, layout.Order)
            {
                Annotations =
                new() { Geometry = sidecar ?? header.Geometry, Notes = notes }
            };
        });
    }

    /// <summary>The header that belongs to an .img file, or null if the path is not one of a pair.</summary>
    public static string? HeaderBeside(string path) => Partners(path, ".img", ".hdr").FirstOrDefault(File.Exists);

    /// <summary>
    /// The names that the other file of a pair may have, the likeliest first; none if the path lacks the first extension.
    /// </summary>
    public static string[] Partners(string path, string extension, string other)
    {
        string gz = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[^3..] : "", plain = path[..^gz.Length];
        if (!plain.EndsWith(extension, StringComparison.OrdinalIgnoreCase))
        {
            return [];
        }

        string partner = plain[..^extension.Length] + (char.IsUpper(plain[^1]) ? other.ToUpperInvariant() : other);
        return gz.Length > 0 ? [partner + gz, partner] : [partner, partner + ".gz"];
    }

    /// <summary>Writes a .nii file.</summary>
    public static void Write(Stream stream, TensorData data)
    {
        WriteHeader(stream, data, isPair: false);
        Elements.Write(stream, data.ToDense().ToArray(ElementOrder.ColumnMajor));
    }

    /// <summary>Writes a .nii.gz file. Doubles hardly compress, so more effort would buy little.</summary>
    public static void WriteCompressed(Stream stream, TensorData data)
    {
        using var packed = new GZipStream(stream, new ZLibCompressionOptions { CompressionLevel = 2 }, leaveOpen: true);
        Write(packed, data);
    }

    /// <summary>Writes a pair. Neither file is replaced until both are complete.</summary>
    public static void WritePair(string headerPath, string imagePath, TensorData data, CancellationToken cancellation)
    {
        AtomicFile.WriteAll(
            [
                (imagePath, image => Elements.Write(image, data.ToDense().ToArray(ElementOrder.ColumnMajor))),
                (headerPath, header => WriteHeader(header, data, isPair: true)),
            ],
            cancellation);
    }

    private static void WriteHeader(Stream stream, TensorData data, bool isPair) =>
        NiftiHeader.Write(stream, [.. data.Sizes.Select(size => (long)size)], data.Geometry, isPair);

    private static string ImageBeside(string path)
    {
        string[] names = Partners(path, ".hdr", ".img");
        return names.FirstOrDefault(File.Exists) ?? throw new TensorFormatException(names.Length > 0
            ? $"It is only a header, and its voxels' file {Path.GetFileName(names[0])} is missing. Put that beside it."
            : "It is only a header. End its name in .hdr, and put its .img file beside it.");
    }

    private static double[] ReadVoxels(Source source, RawLayout layout)
    {
        if (source.IsCompressed && Limits.Cells(layout.Shape) * layout.Type.Size > source.Capacity)
        {
            throw new TensorFormatException(
                $"The file is truncated: its header promises {string.Join('×', layout.Shape)} voxels, more than it can hold. " +
                "Copy or export it again.");
        }

        using var stream = source.Open();
        Elements.Skip(stream, layout.Offset);
        double[] values = layout.ReadAll(stream);

        // Reading on to the end makes gzip verify its checksum.
        _ = stream.ReadAtLeast(new byte[1 << 12], 1 << 12, throwOnEndOfStream: false);
        return values;
    }
}
