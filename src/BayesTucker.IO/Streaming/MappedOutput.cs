using BayesTucker.Datasets;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Nifti;
using BayesTucker.IO.NumPy;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Streaming;

/// <summary>
/// A .npy or .nii file of doubles, of any size, written a box at a time. It lies under a temporary name until
/// <see cref="Commit"/>, and vanishes if it is disposed of before that.
/// </summary>
internal sealed class MappedOutput : IBoxSink, IDisposable
{
    private readonly string? _target;
    private readonly FileStream _file;
    private readonly MappedArray _array;

    private MappedOutput(string path, int[] shape, NiftiGeometry? geometry, string? joined)
    {
        var (header, layout) = Plan(path, shape, geometry);
        _target = joined is null ? AtomicFile.Target(path) : null;
        TemporaryPath = joined ?? AtomicFile.TemporaryBeside(_target!);
        long length = checked((long)(header.Length + (sizeof(double) * Shapes.Cells(shape))));
        try
        {
            // The room is claimed first, because a mapped write to a full disk would end the process.
            _file = new FileStream(TemporaryPath, new FileStreamOptions
            {
                Mode = joined is null ? FileMode.CreateNew : FileMode.Open,
                Access = FileAccess.ReadWrite,
                Share = FileShare.ReadWrite | FileShare.Delete,
                PreallocationSize = joined is null ? length : 0,
                BufferSize = 0,
            });
            if (joined is null)
            {
                _file.Write(header);
                _file.SetLength(length);
            }

            _array = new MappedArray(_file, layout) { Unmapped = joined is null ? null : _file };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Dispose();
            throw new IOException(
                $"Cannot write {path}. {error.Message.Replace(TemporaryPath, path, StringComparison.Ordinal)}", error);
        }
    }

    /// <summary>The file's name until it is committed.</summary>
    public string TemporaryPath { get; }

    /// <summary>Whether a name is that of a format that can be mapped.</summary>
    public static bool Suits(string path) => IsImage(path) || path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase);

    /// <summary>Checks, before long work, that the file could be written.</summary>
    public static void Check(string path, int[] shape)
    {
        _ = Plan(path, shape, null);
        AtomicFile.CheckWritable(path);
    }

    public static MappedOutput Create(string path, int[] shape, NiftiGeometry? geometry) => new(path, shape, geometry, null);

    /// <summary>Opens the file that another process created. That one commits it, after this is disposed of.</summary>
    public static MappedOutput Join(string path, int[] shape, NiftiGeometry? geometry, string temporaryPath) =>
        new(path, shape, geometry, temporaryPath);

    public void Write(Box box, ReadOnlySpan<double> values) => _array.Write(box, values);

    /// <summary>Gives the finished file its name, in place of any older one.</summary>
    public void Commit()
    {
        _array.Dispose();
        if (!OperatingSystem.IsWindows() && File.Exists(_target))
        {
            File.SetUnixFileMode(_file.SafeFileHandle, File.GetUnixFileMode(_target));
        }

        _file.Dispose();
        AtomicFile.Replace((TemporaryPath, _target!));
    }

    public void Dispose()
    {
        _array?.Dispose();
        _file?.Dispose();
        if (_target is not null)
        {
            AtomicFile.Discard(TemporaryPath);
        }
    }

    public static bool IsImage(string path) => path.EndsWith(".nii", StringComparison.OrdinalIgnoreCase);

    private static (byte[] Header, RawLayout Layout) Plan(string path, int[] shape, NiftiGeometry? geometry)
    {
        if (!Suits(path) || (IsImage(path) && shape.Length > NiftiHeader.MostModes))
        {
            throw new TensorFormatException(
                $"Results cannot be streamed to {path}. Name a .npy file, or a .nii file for up to 7 modes.");
        }

        long[] sizes = Array.ConvertAll(shape, size => (long)size);
        using var header = new MemoryStream();
        if (IsImage(path))
        {
            NiftiHeader.Write(header, sizes, geometry);
        }
        else
        {
            NpyHeader.Write(header, sizes);
        }

        var order = IsImage(path) ? ElementOrder.ColumnMajor : ElementOrder.RowMajor;
        return (header.ToArray(), new RawLayout(header.Length, ElementType.Float64, sizes, order));
    }
}
