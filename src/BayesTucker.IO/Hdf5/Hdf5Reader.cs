using System.Numerics.Tensors;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Matlab;
using PureHDF;
using PureHDF.VOL.Native;

namespace BayesTucker.IO.Hdf5;

/// <summary>Finds the arrays of an HDF5 file, or of a version 7.3 MAT file, which is HDF5 with its modes reversed.</summary>
internal sealed class Hdf5Reader
{
    private readonly NativeFile _file;
    private readonly long _length;
    private readonly bool _isMatlab;
    private int _depth;
    private int _count;

    private Hdf5Reader(NativeFile file, long length, bool isMatlab) => (_file, _length, _isMatlab) = (file, length, isMatlab);

    public static InputFile Open(Stream file, TensorFormat format, int superblock)
    {
        var stream = new Hdf5Stream(file);
        stream.CheckLength(superblock);
        return Guard(() =>
        {
            var root = H5File.Open(stream, leaveOpen: true);
            var members = new Hdf5Reader(root, stream.Length, format == TensorFormat.Mat73).Members(root);
            return new InputFile(format, MatTree.Flatten(members.Select(member => (member.Suffix[1..], member.Node))), root);
        });
    }

    /// <summary>PureHDF reports a bad file by exceptions of every type, <see cref="Exception"/> itself among them.</summary>
    private static T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (TensorFormatException or OperationCanceledException))
        {
            string cause = error.GetBaseException().Message.TrimEnd('.');
            throw new TensorFormatException(
                $"The HDF5 data is damaged, or uses a feature that cannot be read ({cause}). " +
                "Save it again in little-endian order, plain or with gzip compression.",
                error);
        }
    }

    private static Func<T> Later<T>(Func<T> read) => () => Guard(read);

    /// <summary>A group's children, without MATLAB's private groups.</summary>
    private (string Suffix, MatNode Node)[] Members(NativeGroup group)
    {
        if (_depth > Limits.Depth)
        {
            return [];
        }

        _depth++;
        var children =
            group.Children().Where(child => child is NativeGroup or NativeDataset && !(_isMatlab && child.Name.StartsWith('#')));
        (string, MatNode)[] members = [.. children.Select(child => ((_isMatlab ? "." : "/") + child.Name, Describe(child)))];
        _depth--;
        return members;
    }

    private MatNode Describe(IH5Object item)
    {
        Limits.CheckArrays(++_count);
        string? className = _isMatlab && item.AttributeExists("MATLAB_class")
            ? item.Attribute("MATLAB_class").Read<string>()
            : null;
        return item switch
        {
            NativeGroup group when Hdf5Numbers.Attribute(group, "MATLAB_sparse") is { } rows => Sparse(group, (long)rows),
            NativeGroup when className == "function_handle" => new([], "a function handle"),
            NativeGroup group =>
                new([], _isMatlab ? MatNode.Struct : "a group") { Members = Members(group), ClassName = className },
            IH5Dataset dataSet =>
                _isMatlab ? Variable(dataSet, className) : Numbers(dataSet, Hdf5Numbers.ShapeOf(dataSet), ElementOrder.RowMajor),
            _ => new([], "a data type"),
        };
    }

    private MatNode Variable(IH5Dataset dataSet, string? className)
    {
        long[] shape = [.. Enumerable.Reverse(Hdf5Numbers.ShapeOf(dataSet))];
        return className switch
        {
            _ when dataSet.AttributeExists("MATLAB_empty") => MatNode.Empty,
            _ when dataSet.AttributeExists("MATLAB_object_decode") =>
                new([], $"an object of class {className} in MATLAB's private format"),
            "char" => new(shape, StoredArray.Text)
            {
                Text = Later(() => MatNode.Rows(string.Concat(Read(dataSet).Select(code => (char)code)), shape)),
            },
            "cell" => new(shape, StoredArray.Cell) { Cells = Later(() => Cells(dataSet, shape)) },
            _ => Numbers(dataSet, shape, ElementOrder.ColumnMajor),
        };
    }

    private MatNode[] Cells(IH5Dataset dataSet, long[] shape)
    {
        Limits.CheckArrays((int)Limits.Cells(shape));
        return Array.ConvertAll(dataSet.Read<NativeObjectReference1[]>(), reference => Describe(_file.Get(reference)));
    }

    private MatNode Numbers(IH5Dataset dataSet, long[] shape, ElementOrder order) => new(shape, Hdf5Numbers.KindOf(dataSet.Type))
    {
        Load = Hdf5Numbers.TypeOf(dataSet.Type) is null
            ? null
            : Later(() => Unpack(new Contents(Read(dataSet), Limits.Sizes(shape), order), dataSet)),
    };

    /// <summary>Follows netCDF's conventions for missing and for packed values, where a data set uses them.</summary>
    private static Contents Unpack(Contents contents, IH5Dataset dataSet)
    {
        var (values, annotations) = (contents.Values, contents.Annotations);
        foreach (string name in (string[])["_FillValue", "missing_value"])
        {
            if (Hdf5Numbers.Attribute(dataSet, name) is { } sentinel && !double.IsNaN(sentinel))
            {
                values.AsSpan().Replace(sentinel, double.NaN);
                annotations = annotations.WithNote(FormattableString.Invariant(
                    $"Entries equal to the {name}, {sentinel}, are missing."));
            }
        }

        double scale = Hdf5Numbers.Attribute(dataSet, "scale_factor") ?? 1;
        double offset = Hdf5Numbers.Attribute(dataSet, "add_offset") ?? 0;
        if (scale != 1 || offset != 0)
        {
            TensorPrimitives.Multiply(values, scale, values);
            TensorPrimitives.Add(values, offset, values);
            annotations = annotations.WithNote(FormattableString.Invariant(
                $"Applied the scale_factor {scale} and the add_offset {offset}."));
        }

        return contents with { Annotations = annotations };
    }

    /// <summary>A sparse matrix with no entries has only its column starts.</summary>
    private MatNode Sparse(NativeGroup group, long rows)
    {
        long[] shape = [rows, (long)Limits.Cells(Hdf5Numbers.ShapeOf(group.Dataset("jc"))) - 1];
        return group.LinkExists("data") && Hdf5Numbers.TypeOf(group.Dataset("data").Type) is null
            ? new(shape, StoredArray.Complex)
            : new(shape, StoredArray.Sparse)
            {
                Load = Later(() => MatNode.SparseMatrix(Limits.Sizes(shape), Part("ir"), Part("jc"), Part("data"))),
            };

        double[] Part(string name) => group.LinkExists(name) ? Read(group.Dataset(name)) : [];
    }

    private double[] Read(IH5Dataset dataSet) => Hdf5Numbers.Read(dataSet, _length);
}
