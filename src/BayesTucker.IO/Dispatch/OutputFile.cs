using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Matlab;
using BayesTucker.IO.NetCdf;
using BayesTucker.IO.Nifti;
using BayesTucker.IO.NumPy;
using BayesTucker.IO.Pictures;
using BayesTucker.IO.Text;
using BayesTucker.IO.Workbooks;

namespace BayesTucker.IO.Dispatch;

/// <summary>A file to be written, in the format that its extension names.</summary>
internal sealed class OutputFile(string path)
{
    private static readonly string[] Extensions =
        [
        ".npy", ".npz", ".mat", ".nc", ".nii", ".nii.gz", ".hdr", ".img", ".tif", ".tiff", ".png", ".bmp", ".tns", ".txt", ".csv",
        ".tsv", ".xlsx",
    ];

    /// <summary>Whether the format is a table, which can mark the values that were filled.</summary>
    public bool IsTable => Extension is ".csv" or ".tsv" or ".xlsx";

    /// <summary>Whether the format is netCDF, which can hold error bars and flags beside the values.</summary>
    public bool IsNetCdf => Extension == ".nc";

    private string Extension => Array.Find(Extensions, extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase))
        ?? throw new TensorFormatException(
            $"Cannot tell a format from the name {path}. End it in one of {string.Join(' ', Extensions)}");

    private string? Partner =>
        NiftiImage.Partners(path, ".hdr", ".img").Concat(NiftiImage.Partners(path, ".img", ".hdr")).FirstOrDefault();

    /// <summary>Whether the file would tell the gaps of some data from its values.</summary>
    public bool KeepsGaps(TensorData data) => Extension != ".bmp" && (Extension != ".png" || BitmapWriter.KeepsGaps(data));

    public void Check(IReadOnlyList<int>? shape)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        long[] sizes = [.. (shape ?? []).Select(size => (long)size)];
        Limits.CheckModes(sizes.Length);
        if (Extension is not (".tns" or ".txt" or ".csv" or ".tsv"))
        {
            Limits.CheckMemory(Limits.DenseLength(sizes));
        }

        string? problem = Extension switch
        {
            ".mat" when Limits.Cells(sizes) > MatWriter.MostEntries => "a variable in a .mat file holds at most 2 GiB",
            ".nii" or ".nii.gz" or ".hdr" or ".img" when sizes.Length > NiftiHeader.MostModes =>
                "a NIfTI image has at most 7 modes",
            ".png" or ".bmp" => BitmapWriter.Problem(sizes, isPng: Extension == ".png"),
            ".tif" or ".tiff" => TiffWriter.Problem(sizes),
            ".xlsx" => WorkbookWriter.Problem(sizes),
            _ => null,
        };
        if (problem is not null)
        {
            throw new TensorFormatException(
                $"{path} cannot hold a {string.Join('×', sizes)} tensor: {problem}. Write a .npy file instead.");
        }

        AtomicFile.CheckWritable(path);
        AtomicFile.CheckWritable(Partner ?? path);
    }

    /// <summary>
    /// Checks a file that is to be a copy of a table's text, whatever its extension, unless that names another format.
    /// </summary>
    public void CheckText()
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        if (Extensions.Except([".txt", ".csv", ".tsv"]).Any(other => path.EndsWith(other, StringComparison.OrdinalIgnoreCase)))
        {
            throw new TensorFormatException(
                $"{OptionNames.LikeInput} writes the input's own text, but {path} is named as another format. " +
                "Give it the input's extension.");
        }

        AtomicFile.CheckWritable(path);
    }

    public void Write(TensorData data, CancellationToken cancellation)
    {
        Check(data.Shape);
        if (data.Annotations.Ancillaries.Count > 0 && !IsNetCdf)
        {
            throw new TensorFormatException($"Only netCDF holds error bars or flags beside the values. End {path} in .nc.");
        }

        data = data.Annotations.Filled is null || IsNetCdf || (IsTable && data.Dense is not null)
            ? data.Annotations.Domain?.Blanked(data) ?? data
            : throw new TensorFormatException(
                $"Only a full table or a netCDF file can mark what was filled. End {path} in .csv, .tsv, .xlsx or .nc.");
        if (Partner is { } partner)
        {
            var (header, image) = Extension == ".hdr" ? (path, partner) : (partner, path);
            NiftiImage.WritePair(header, image, data, cancellation);
            return;
        }

        Action<Stream> write = Extension switch
        {
            ".npy" => stream => Npy.Write(stream, data.ToDense().Values, data.Shape),
            ".npz" => stream => WriteArchive(stream, data),
            ".mat" => stream => WriteMatlab(stream, data),
            ".nc" => stream => ClassicWriter.Write(stream, data),
            ".tif" or ".tiff" => stream => TiffWriter.Write(stream, data),
            ".png" or ".bmp" => stream => BitmapWriter.Write(stream, data, isPng: Extension == ".png"),
            ".nii" => stream => NiftiImage.Write(stream, data),
            ".nii.gz" => stream => NiftiImage.WriteCompressed(stream, data),
            ".xlsx" => stream => WorkbookWriter.Write(stream, data),
            ".csv" => stream => TextOutput.WriteTable(stream, data, ','),
            ".tsv" => stream => TextOutput.WriteTable(stream, data, '\t'),
            _ => stream => TextOutput.WriteCoordinates(stream, data),
        };
        AtomicFile.Write(path, write, cancellation);
    }

    /// <summary>The name that the data had, if MATLAB accepts it with a suffix for labels.</summary>
    private static string NameOf(TensorData data) =>
        data.Variable?.Split('.', '/')[^1] is { Length: <= 50 } name && MatWriter.IsName(name) ? name : "X";

    private static void WriteArchive(Stream stream, TensorData data)
    {
        using var archive = new NpzWriter(stream);
        archive.Add(NameOf(data), data.ToDense().Values, data.Shape);
        foreach (var (name, labels) in SavedLabels.Of(data.Modes, NameOf(data)))
        {
            archive.Add(name, labels);
        }
    }

    private static void WriteMatlab(Stream stream, TensorData data)
    {
        var labels = SavedLabels.Of(data.Modes, NameOf(data))
            .Select(list => (list.Name, MatValue.Cells(list.Strings.Select(MatValue.Text))));
        MatWriter.Write(stream, [(NameOf(data), MatValue.Numbers(data.ToDense())), .. labels]);
    }
}
