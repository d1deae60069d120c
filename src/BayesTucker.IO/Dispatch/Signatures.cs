using BayesTucker.IO.Envi;
using BayesTucker.IO.Hdf5;
using BayesTucker.IO.Matlab;
using BayesTucker.IO.NetCdf;
using BayesTucker.IO.Nifti;
using BayesTucker.IO.NumPy;
using BayesTucker.IO.Pictures;

namespace BayesTucker.IO.Dispatch;

/// <summary>Tells a binary format from a file's first bytes.</summary>
internal static class Signatures
{
    /// <summary>DICOM's mark follows a preamble of this length, and a bulletin's heading before GRIB's is shorter.</summary>
    private const int Preamble = 128;

    private static readonly string[] BinaryExtensions =
        [".npy", ".npz", ".nii", ".nii.gz", ".hdr", ".img", ".h5", ".hdf5", ".nc", ".nc4", ".tif", ".tiff", ".png", ".bmp"];

    /// <summary>
    /// The format, or <see cref="TensorFormat.None"/> if the file may be text. Formats that are not read are refused by name.
    /// </summary>
    /// <param name="start">The first bytes, unpacked if the file is gzipped.</param>
    /// <param name="path">The file's name.</param>
    /// <param name="file">The file itself, in which HDF5 may start further on.</param>
    public static TensorFormat Of(byte[] start, string path, Stream? file = null) => start switch
    {
        _ when NiftiHeader.Matches(start) => TensorFormat.Nifti,
        _ when start.AsSpan().StartsWith(NpyHeader.Magic) => TensorFormat.Npy,
        [(byte)'P', (byte)'K', < 9, < 9, ..] => TensorFormat.Npz,
        _ when ClassicHeader.Matches(start) => TensorFormat.NetCdf,
        _ when (Hdf5Stream.Start(new MemoryStream(start)) ?? Hdf5Stream.Start(file ?? Stream.Null)) is not null =>
            start.AsSpan().StartsWith("MATLAB"u8) ? TensorFormat.Mat73 : TensorFormat.Hdf5,
        _ when IsDicom(start) =>
            throw new TensorFormatException("It is a DICOM file. Convert its folder to NIfTI with dcm2niix FOLDER."),
        _ when TiffPage.Matches(start) => TensorFormat.Tiff,
        _ when PngReader.Matches(start) => TensorFormat.Png,
        _ when BmpHeader.Matches(start) => TensorFormat.Bmp,
        _ when EnviHeader.Matches(start) => TensorFormat.Envi,
        _ when Mat5Reader.Matches(start) => TensorFormat.Mat5,
        _ when Mat4Reader.Matches(start) => TensorFormat.Mat4,
        _ => Problem(start, path) is { } problem ? throw new TensorFormatException(problem) : TensorFormat.None,
    };

    /// <summary>Old files have no mark, and start with an element of group 8.</summary>
    private static bool IsDicom(ReadOnlySpan<byte> start) =>
        (start.Length > Preamble && start[Preamble..].StartsWith("DICM"u8) && start.Contains((byte)0))
        || start is [8, 0, 0 or 5 or 8, 0, (byte)'U' or (byte)'C' or 4 or 10, (byte)'L' or (byte)'S' or 0, ..];

    /// <summary>The eighth byte of a message is its edition, which no text has there.</summary>
    private static bool IsGrib(ReadOnlySpan<byte> start) =>
        start[..Math.Min(start.Length, Preamble)].IndexOf("GRIB"u8) is >= 0 and int at
            && start[at..] is [_, _, _, _, _, _, _, 1 or 2, ..];

    private static string? Problem(ReadOnlySpan<byte> start, string path) => start switch
    {
        [] => "The file is empty.",
        [0x80, >= 2 and <= 5, ..] => "It holds pickled Python objects. Save the array with numpy.save.",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "It is an Excel 97 workbook or another office document. Save the sheet as .xlsx or CSV.",
        [0x0E, 0x03, 0x13, 0x01, ..] => "It is an HDF4 file. Convert it with h4toh5 OLD NEW.h5.",
        [0xFF, 0xD8, 0xFF, ..] => "It is a JPEG picture. Save it as PNG or TIFF in any picture editor.",
        _ when start.StartsWith("GIF87a"u8) || start.StartsWith("GIF89a"u8) =>
            "It is a GIF picture. Save it as PNG or TIFF in any picture editor.",
        _ when IsGrib(start) =>
            "It is a GRIB file. Convert it to netCDF with grib_to_netcdf -o NEW.nc OLD, or cdo -f nc copy OLD NEW.nc.",
        _ when start.StartsWith("PAR1"u8) && start.Contains((byte)0) =>
            "It is a Parquet file. In Python, write it as a table with pandas.read_parquet(PATH).to_csv('table.csv').",
        _ when start.StartsWith("ARROW1\0"u8) =>
            "It is an Arrow or Feather file. In Python, write it as a table with pandas.read_feather(PATH).to_csv('table.csv').",
        _ when start.StartsWith("SQLite format 3\0"u8) => "It is an SQLite database. Export a table of it as CSV.",
        _ when start.StartsWith("SIMPLE  =  "u8) =>
            "It is a FITS file. In Python, give astropy.io.fits.getdata(PATH) to numpy.save.",
        _ when start.StartsWith("NRRD000"u8) => "It is an NRRD image. Save it as NIfTI in 3D Slicer or ITK-SNAP.",
        _ when start.StartsWith("RDX3\n"u8) || start.StartsWith("RDX2\n"u8) || start.StartsWith("X\n\0\0\0"u8) =>
            "It holds R objects. In R, write a table with write.csv, or an array with R.matlab::writeMat.",
        _ when start.StartsWith("MATLAB 5"u8) || start.StartsWith("MATLAB 7"u8) =>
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
