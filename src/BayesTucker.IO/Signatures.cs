using BayesTucker.IO.Matlab;
using BayesTucker.IO.NumPy;

namespace BayesTucker.IO;

/// <summary>Tells a binary format from a file's first bytes.</summary>
internal static class Signatures
{
    private static readonly string[] BinaryExtensions = [".npy", ".npz", ".nii", ".nii.gz", ".hdr", ".img", ".h5", ".hdf5"];

    private static readonly int[] Hdf5Offsets = [0, 512, 1024, 2048];

    private static ReadOnlySpan<byte> Hdf5 => [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10];

    /// <summary>
    /// The format, or <see cref="TensorFormat.None"/> if the file may be text. Formats that are not read are refused by name.
    /// </summary>
    public static TensorFormat Of(byte[] start, string path) => start switch
    {
        _ when start.AsSpan().StartsWith(NpyHeader.Magic) => TensorFormat.Npy,
        [(byte)'P', (byte)'K', < 9, < 9, ..] => TensorFormat.Npz,
        _ when Hdf5Offset(start) >= 0 => start.AsSpan().StartsWith("MATLAB"u8) ? TensorFormat.Mat73 : TensorFormat.Hdf5,
        _ when Mat5Reader.Matches(start) => TensorFormat.Mat5,
        _ when Mat4Reader.Matches(start) => TensorFormat.Mat4,
        _ => Problem(start, path) is { } problem ? throw new TensorFormatException(problem) : TensorFormat.None,
    };

    /// <summary>Where HDF5 starts, after any block of the user's own; -1 if it does not.</summary>
    public static int Hdf5Offset(byte[] start) =>
        Hdf5Offsets.Where(offset => offset < start.Length && start.AsSpan(offset).StartsWith(Hdf5)).DefaultIfEmpty(-1).First();

    private static string? Problem(ReadOnlySpan<byte> start, string path) => start switch
    {
        [] => "The file is empty.",
        [0x80, >= 2 and <= 5, ..] => "It holds pickled Python objects. Save the array with numpy.save.",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "It is an Excel 97 workbook or another office document. Save the sheet as CSV.",
        [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..] => "It is a classic netCDF file. Save it as netCDF-4, which is HDF5.",
        _ when start.StartsWith("PAR1"u8) => "It is a Parquet file. Save the table as CSV.",
        _ when start.StartsWith("MATLAB 5.0"u8) || start.StartsWith("MATLAB 7.3"u8) =>
            "The MAT file is truncated or damaged. Copy or save it again.",
        _ when start.StartsWith("# Created by Octave"u8) => "It is in Octave's text format. Save it again with save -v7.",
        _ when start.StartsWith("%%MatrixMarket"u8) => "It is a Matrix Market file. Save its entries as a .tns file.",
        _ when start.StartsWith("version https://git-lfs"u8) =>
            "It is a Git LFS pointer, not the data. Fetch the data with git lfs pull.",
        _ when Array.Find(BinaryExtensions, extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase))
            is { } extension =>
            $"It does not start as a {extension} file does: it is damaged, or misnamed. Copy or export it again.",
        _ => null,
    };
}
