using BayesTucker.Datasets;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Nifti;
using BayesTucker.IO.NumPy;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Streaming;

/// <summary>A .npy or uncompressed NIfTI file of any size, read a box at a time with its mask and its missing value.</summary>
internal sealed class MappedInput : IBoxSource, IDisposable
{
    private readonly string _path;
    private readonly FileStream _file;
    private readonly double _length;
    private readonly MappedArray _array;
    private readonly MappedInput? _mask;
    private readonly double[] _missing;
    private readonly Lazy<MappedInput> _reversed;

    private MappedInput(string path, ReadOptions options, bool reversed = false)
    {
        (var layout, Geometry) = Find(path, options.Shape) ?? throw Unmappable(path);
        (_missing, layout) = (options.Sentinels, reversed ? layout.Reversed() : layout);
        (_path, _length) = (path, layout.Offset + (Limits.Cells(layout.Shape) * layout.Type.Size));
        (IsColumnMajor, _reversed) = (layout.Order == ElementOrder.ColumnMajor, new(() => new(path, options, !reversed)));
        try
        {
            _mask = options.Mask is { } mask ? new MappedInput(mask, new ReadOptions { Shape = options.Shape }, reversed) : null;
            _file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
            _array = new MappedArray(_file, layout);
            if (_mask is not null && !_mask.Shape.SequenceEqual(Shape))
            {
                throw new TensorFormatException(
                    $"{options.Mask}: The mask is {Shapes.Describe(_mask.Shape)}, but the data is {Shapes.Describe(Shape)}.");
            }

            if (!AreAligned(Geometry, _mask?.Geometry))
            {
                throw new TensorFormatException(
                    $"{options.Mask}: The mask has another orientation than the scan, and a streamed one is not turned. " +
                    "Apply it first with bayestucker convert.");
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int[] Shape => _array.Shape;

    public bool IsColumnMajor { get; }

    public IBoxSource Reversed => _reversed.Value;

    /// <summary>Where the voxels lie, if the file is an image.</summary>
    public NiftiGeometry? Geometry { get; }

    /// <summary>Whether a file and its mask can be mapped. A missing or damaged one is refused as when it is read.</summary>
    public static bool CanOpen(string path, ReadOptions options) =>
        NeedsWhole(options) is null && Find(path, options.Shape) is var (layout, geometry)
        && (options.Mask is null
            || (Find(options.Mask, options.Shape) is var (mask, placed) && mask.Shape.SequenceEqual(layout.Shape)
            && AreAligned(geometry, placed)));

    public static MappedInput Open(string path, ReadOptions? options = null) => NeedsWhole(options ??= new()) is { } reason
        ? throw new ArgumentException(reason)
        : new MappedInput(path, options);

    public void Read(Box box, Span<double> values)
    {
        values = values[..box.Length];
        CheckLength();
        _array.Read(box, values);
        Gaps.MarkSentinels(values, _missing);
        if (_mask is not null)
        {
            double[] observed = _mask.Read(box);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = Math.Abs(observed[i]) > 0 ? values[i] : double.NaN;
            }
        }
    }

    public ReadOnlyMemory<double>? InPlace(long position, int length)
    {
        CheckLength();
        return _mask is null && _missing.Length == 0 ? _array.InPlace(position, length) : null;
    }

    public void Dispose()
    {
        _array?.Dispose();
        _file?.Dispose();
        _mask?.Dispose();
        (_reversed.IsValueCreated ? _reversed.Value : null)?.Dispose();
    }

    /// <summary>Why some options cannot be applied a box at a time, or null if they can.</summary>
    private static string? NeedsWhole(ReadOptions options) => options switch
    {
        not { Variable: null, MaskVariable: null, DomainVariable: null } =>
            "A file that is streamed holds one array, which has no name. Leave the variable out.",
        not { Domain: null, Scatter: null, LabelFiles: null, ModeNames: null, IsOnGrid: false } =>
            "A streamed file is read and written as bare numbers, so it takes no domain, labels, scatter or grid of times. " +
            "Apply those first with bayestucker convert.",
        { MissingWords: [var word, ..] } => $"A streamed file holds only numbers, so no gap in it is spelt '{word}'.",
        not { Select: null, Exclude: null } =>
            "A streamed file is read whole, so no slices can be left out. Leave them out first with bayestucker convert.",
        _ => null,
    };

    private static bool AreAligned(NiftiGeometry? scan, NiftiGeometry? mask) =>
        scan is null || mask is null || !Reorientation.Between(mask, [], scan, []).IsTurned;

    /// <summary>Null unless the file is one run of real numbers that has, or can be folded to, two or more modes.</summary>
    private static (RawLayout Layout, NiftiGeometry? Geometry)? Find(string path, IReadOnlyList<int>? folded) =>
        InputStream.Use<(RawLayout, NiftiGeometry?)?>(path, stream =>
        {
            var (layout, geometry) = Header(stream);
            if (layout is null)
            {
                return null;
            }

            double cells = Limits.Cells(layout.Shape);
            Elements.Require(stream, layout.Offset - stream.Position + (cells * layout.Type.Size));
            long[] shape = folded is null ? layout.Shape : [.. folded.Select(size => (long)size)];
            bool isTensor = shape.Length >= 2 && cells > 0 && Limits.Cells(shape) == cells && Limits.Sizes(shape).Min() > 0;
            return isTensor ? (layout with { Shape = shape }, shape.SequenceEqual(layout.Shape) ? geometry : null) : null;
        }, CancellationToken.None);

    private static (RawLayout? Layout, NiftiGeometry? Geometry) Header(Stream stream)
    {
        byte[] start = new byte[NpyHeader.Magic.Length];
        _ = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return NpyHeader.Magic.SequenceEqual(start) ? (NpyHeader.Read(stream).Layout, null)
            : NiftiHeader.Matches(start) && NiftiHeader.Read(stream) is { IsPair: false } image ? (image.Layout, image.Geometry)
            : (null, null);
    }

    /// <summary>
    /// Linux and macOS let another program shorten a mapped file, and end the process that then touches the lost part. That
    /// cannot be caught, so the length is checked before each part is read.
    /// </summary>
    private void CheckLength()
    {
        if (RandomAccess.GetLength(_file.SafeFileHandle) < _length)
        {
            throw new TensorFormatException(
                $"{_path} became shorter while it was being read, so another program is writing to it. " +
                "Start again when that has finished, or work on a copy.");
        }
    }

    private static TensorFormatException Unmappable(string path) => new(
        $"{path} cannot be streamed. That needs a .npy or uncompressed .nii file of real numbers, " +
        "with two or more modes that match any shape given. Gunzip or convert it first.");
}
