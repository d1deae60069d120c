using System.Runtime.CompilerServices;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Envi;
using BayesTucker.IO.Hdf5Dialects;
using BayesTucker.IO.Matlab;
using BayesTucker.IO.NetCdf;
using BayesTucker.IO.Nifti;
using BayesTucker.IO.NumPy;
using BayesTucker.IO.Pictures;
using BayesTucker.IO.Text;
using BayesTucker.IO.Workbooks;

namespace BayesTucker.IO.Dispatch;

/// <summary>An open file, its format and the arrays in it.</summary>
internal sealed record InputFile(TensorFormat Format, IReadOnlyList<StoredArray> Arrays, IDisposable? Reader = null)
{
    /// <summary>Opens a file for the length of one call.</summary>
    public static T Use<T>(string path, ReadOptions options, Func<InputFile, T> use, CancellationToken cancellation)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        path = NiftiImage.HeaderBeside(path) ?? EnviCube.FileToRead(path);
        return InputStream.Use(path, Read, cancellation);

        T Read(Stream stream)
        {
            var file = Identify(stream, path, options, cancellation);
            using (file.Reader)
            {
                return use(file);
            }
        }
    }

    /// <summary>Whether a file is read through another one beside it, and so is no sample of its own in a folder.</summary>
    public static bool IsCompanion(string path) =>
        MapSidecars.IsSidecar(path) || (NiftiImage.HeaderBeside(path) ?? EnviCube.FileToRead(path)) != path;

    /// <summary>Reads the named array, or the obvious one.</summary>
    public Contents Load(string? variable, string option)
    {
        var array = ArrayChoice.Pick(Arrays, variable, option);
        var contents = SavedLabels.Restore(array.Load!(), array.Name, Arrays);
        var annotations = contents.Annotations with
        {
            Format = contents.Annotations.Format == TensorFormat.None ? Format : contents.Annotations.Format,
            Variable = array.Name.Length > 0 ? array.Name : null,
        };
        bool guessed = array.Name != variable && Arrays.Count(other => other is { Load: not null, IsAuxiliary: false }) > 1;
        string note = $"Took {array.Info} from the file's arrays.";
        return contents with { Annotations = guessed ? annotations.WithNote(note) : annotations };
    }

    private static InputFile Identify(Stream stream, string path, ReadOptions options, CancellationToken cancellation)
    {
        var source = new Source(stream);
        var format = Signatures.Of(source.Start(1 << 12), path, stream);
        stream.Position = 0;
        return format switch
        {
            TensorFormat.None => OfText(TextInput.Read(source, path, options, cancellation)),
            TensorFormat.Nifti => new(format, [NiftiImage.Find(source, path, cancellation)]),
            _ when source.IsCompressed =>
                throw new TensorFormatException("Only NIfTI and text files are read while gzipped. Gunzip it first."),
            TensorFormat.Npz when WorkbookReader.Matches(stream) =>
                new(TensorFormat.Matrix, WorkbookReader.Find(stream, options, cancellation)),
            TensorFormat.Npz => OpenArchive(stream),
            TensorFormat.Mat4 => new(format, Mat4Reader.Find(stream)),
            TensorFormat.Mat5 => new(format, Mat5Reader.Find(stream, options.IncludedOnly)),
            TensorFormat.Mat73 or TensorFormat.Hdf5 => OpenHdf5(stream, format, options, cancellation),
            TensorFormat.NetCdf => new(format, ClassicReader.Find(stream)),
            TensorFormat.Tiff => new(format, TiffReader.Find(stream, path, cancellation)),
            TensorFormat.Png => new(format, [PngReader.Find(stream)]),
            TensorFormat.Bmp => new(format, [BmpReader.Find(stream)]),
            TensorFormat.Envi => new(format, [EnviCube.Find(stream, path, cancellation)]),
            _ => new(format, [Npy.Find(stream)]),
        };
    }

    private static InputFile OfText(Contents contents) => new(contents.Annotations.Format, [StoredArray.Of(contents)]);

    private static InputFile OpenHdf5(Stream stream, TensorFormat format, ReadOptions options, CancellationToken cancellation)
    {
        // PureHDF makes its decoders by reflection. The compiler knows this test's answer, and leaves that library out.
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            throw new PlatformNotSupportedException(
                "HDF5, netCDF-4 and MAT 7.3 files cannot be read by a program that is built for Native AOT. "
                + "Turn the file into another format with bayestucker convert, or build without PublishAot.");
        }

        var (arrays, file) = Hdf5Reader.Open(stream, format, options.IncludedOnly, cancellation);
        return new InputFile(format, arrays, file);
    }

    private static InputFile OpenArchive(Stream stream)
    {
        var archive = new NpzReader(stream);
        return new InputFile(TensorFormat.Npz, archive.Find(), archive);
    }
}
