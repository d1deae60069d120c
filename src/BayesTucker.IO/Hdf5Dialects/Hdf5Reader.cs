using BayesTucker.IO.Arrays;
using BayesTucker.IO.Hdf5;
using BayesTucker.IO.Matlab;
using BayesTucker.IO.Metadata;
using PureHDF;
using PureHDF.VOL.Native;

namespace BayesTucker.IO.Hdf5Dialects;

/// <summary>
/// Finds the arrays of an HDF5 file. netCDF-4 is HDF5, and so is a version 7.3 MAT file, with its modes reversed.
/// </summary>
internal sealed class Hdf5Reader
{
    private const string PandasAdvice = "In Python, write it as a table with pandas.read_hdf(PATH).to_csv('table.csv').";

    private readonly NativeFile _file;
    private readonly bool _isMatlab;
    private readonly Dictionary<NativeGroup, Dictionary<string, IH5Object>> _children = [];
    private readonly Dictionary<NativeObjectReference1, IH5Object> _resolved = [];
    private int _count;

    private Hdf5Reader(NativeFile file, Hdf5Storage storage, bool isMatlab) =>
        (_file, Storage, _isMatlab) = (file, storage, isMatlab);

    public Hdf5Storage Storage { get; }

    /// <summary>Whether netCDF wrote the file, so that its default fill values mark gaps.</summary>
    public bool IsNetCdf { get; private set; }

    /// <summary>The arrays, and the open file that they are read from.</summary>
    public static (IReadOnlyList<StoredArray> Arrays, IDisposable File) Open(
        Stream file, TensorFormat format, bool includedOnly, CancellationToken cancellation)
    {
        var stream = new Hdf5Stream(file);
        return Guard(() =>
        {
            var root = H5File.Open(stream, leaveOpen: true);
            var reader = new Hdf5Reader(root, new Hdf5Storage(stream, cancellation), format == TensorFormat.Mat73)
            {
                IsNetCdf = Hdf5Variable.IsMarked(root),
            };
            var variables = reader.Members([root]).Select(member => (member.Suffix[1..], member.Node));
            return (MatTree.Flatten(variables, includedOnly), root);
        });
    }

    /// <summary>PureHDF reports a bad file by exceptions of every type, <see cref="Exception"/> itself among them.</summary>
    public static T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (TensorFormatException or OperationCanceledException))
        {
            string cause = error.GetBaseException().Message.Split(". ")[0].TrimEnd('.');
            throw new TensorFormatException(
                $"The HDF5 data is damaged, or uses a feature that cannot be read ({cause}). " +
                "Save it again, plain or with gzip compression, as h5repack -f GZIP=1 OLD NEW does.",
                error);
        }
    }

    /// <summary>A member of a group that has been listed.</summary>
    public IH5Object? Child(NativeGroup group, string name) => _children[group].GetValueOrDefault(name);

    /// <summary>PureHDF searches the whole file for each reference, so the answers are kept.</summary>
    public IH5Object Resolve(NativeObjectReference1 reference) =>
        _resolved.TryGetValue(reference, out var known) ? known : _resolved[reference] = _file.Get(reference);

    private static Func<T> Later<T>(Func<T> read) => () => Guard(read);

    /// <summary>The children of the first group, which the others hold, without MATLAB's and netCDF's private ones.</summary>
    private (string Suffix, MatNode Node)[] Members(NativeGroup[] groups)
    {
        if (groups.Length > Limits.Depth + 1)
        {
            return [];
        }

        IH5Object[] children =
            [.. groups[0].Children().Where(child => child is NativeGroup or NativeDataset).Take(Limits.Arrays + 1)];
        if (_isMatlab)
        {
            return [.. children.Where(child => !child.Name.StartsWith('#'))
                .Select(child => ("." + child.Name, Describe(child, groups)))];
        }

        _children[groups[0]] = children.DistinctBy(child => child.Name).ToDictionary(child => child.Name);
        IsNetCdf |= Array.Exists(children, Hdf5Variable.IsMarked);
        var pointedTo = VariableHeader.Auxiliaries(
            children.Select(child => (child.Name, (Func<string, string?>)(attribute => Hdf5Numbers.Text(child, attribute)))));
        return
        [
            .. from child in children
               where !Hdf5Variable.IsBareDimension(child)
               let isAuxiliary = pointedTo.Contains(child.Name) || Hdf5Variable.IsScale(child)
               select ("/" + child.Name, Describe(child, groups) with { IsAuxiliary = isAuxiliary }),
        ];
    }

    private MatNode Describe(IH5Object item, NativeGroup[] groups)
    {
        Limits.CheckArrays(++_count);
        string? className = _isMatlab ? Hdf5Numbers.Text(item, "MATLAB_class") : null;
        return item switch
        {
            NativeGroup group when Hdf5Numbers.Number(group, "MATLAB_sparse") is { } rows => Sparse(group, (long)rows),
            NativeGroup when className == "function_handle" => new([], "a function handle"),
            NativeGroup group when group.AttributeExists("pandas_type") =>
                new([], "a pandas store") { Members = Members([group, .. groups]), Advice = PandasAdvice },
            NativeGroup group =>
                new([], _isMatlab ? MatNode.Struct : "a group") { Members = Members([group, .. groups]), ClassName = className },
            NativeDataset dataSet when _isMatlab => Variable(dataSet, className),
            NativeDataset dataSet => Numbers(dataSet, Hdf5Numbers.ShapeOf(dataSet), new Hdf5Variable(this, groups, dataSet).Load),
            _ => new([], "a data type"),
        };
    }

    private MatNode Variable(NativeDataset dataSet, string? className)
    {
        long[] shape = [.. Enumerable.Reverse(Hdf5Numbers.ShapeOf(dataSet))];
        return className switch
        {
            _ when dataSet.AttributeExists("MATLAB_empty") => MatNode.Empty,
            _ when dataSet.AttributeExists("MATLAB_object_decode") =>
                new([], $"an object of class {className} in MATLAB's private format"),
            "char" => new(shape, StoredArray.Text)
            {
                Text = Later(() => MatNode.Rows(string.Concat(Storage.ReadNumbers(dataSet).Select(code => (char)code)), shape)),
            },
            "cell" => new(shape, StoredArray.Cell) { Cells = Later(() => Cells(dataSet, shape)) },
            _ => Numbers(dataSet, shape, () => new(Storage.ReadNumbers(dataSet), Limits.Sizes(shape), ElementOrder.ColumnMajor)),
        };
    }

    private MatNode[] Cells(NativeDataset dataSet, long[] shape)
    {
        Limits.CheckArrays((int)Limits.Cells(shape));
        return Array.ConvertAll(dataSet.Read<NativeObjectReference1[]>(), reference => Describe(Resolve(reference), []));
    }

    private static MatNode Numbers(NativeDataset dataSet, long[] shape, Func<Contents> load) =>
        new(shape, Hdf5Numbers.KindOf(dataSet.Type)) { Load = Hdf5Numbers.TypeOf(dataSet.Type) is null ? null : Later(load) };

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

        double[] Part(string name) => group.LinkExists(name) ? Storage.ReadNumbers((NativeDataset)group.Dataset(name)) : [];
    }
}
