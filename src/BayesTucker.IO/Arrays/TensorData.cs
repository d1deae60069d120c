using BayesTucker.IO.Arrays;
using BayesTucker.IO.Reading;
using BayesTucker.Monitoring;
using BayesTucker.Tensors;

namespace BayesTucker.IO;

/// <summary>A dense or a sparse tensor, together with what its file said about it. Immutable.</summary>
/// <example><code>
/// var values = DenseTensor.FromArray(new[,] { { 19.0, 12.0 }, { 20.5, 11.0 } });
/// var labelled = new TensorData(values, [new("day", ["Monday", "Tuesday"]), new("room", ["hall", "attic"])]);
/// Console.WriteLine(values[labelled.IndexOf("Tuesday", "hall")]);
/// </code></example>
public sealed class TensorData
{
    /// <summary>Gives a dense tensor names and labels, to be written with it.</summary>
    /// <param name="tensor">The entries.</param>
    /// <param name="modes">One description for each mode.</param>
    public TensorData(DenseTensor tensor, IReadOnlyList<ModeInfo>? modes = null)
        : this(tensor ?? throw new ArgumentNullException(nameof(tensor)), null, new Annotations { Modes = modes })
    {
    }

    /// <summary>Gives a sparse tensor names and labels, to be written with it.</summary>
    /// <param name="tensor">The entries.</param>
    /// <param name="modes">One description for each mode.</param>
    public TensorData(SparseTensor tensor, IReadOnlyList<ModeInfo>? modes = null)
        : this(null, tensor ?? throw new ArgumentNullException(nameof(tensor)), new Annotations { Modes = modes })
    {
    }

    internal TensorData(DenseTensor? dense, SparseTensor? sparse, Annotations annotations)
    {
        (Dense, Sparse, Annotations) = (dense, sparse, annotations);
        Sizes = Shapes.Multiway([.. dense?.Shape ?? sparse!.Shape]);
        Modes = [.. annotations.Modes ?? Sizes.Select((_, n) => new ModeInfo(ModeInfo.DefaultName(n)))];
        if (Modes.Count != Sizes.Length || Modes.Where((mode, n) => mode.Labels is { } labels && labels.Count != Sizes[n]).Any())
        {
            throw new ArgumentException(
                $"The labels do not fit the shape {Shapes.Describe(Sizes)}. Describe each mode once, " +
                "with one label for each index.");
        }
    }

    /// <summary>The tensor if it is dense, with NaN for each missing entry; otherwise null.</summary>
    public DenseTensor? Dense { get; }

    /// <summary>
    /// The tensor if the file lists only some entries; otherwise null. A listed entry that is missing holds NaN.
    /// </summary>
    public SparseTensor? Sparse { get; }

    /// <summary>The entries in either form, for <see cref="Tucker.Fit"/> and the like.</summary>
    public TensorSource Source => Dense is { } dense ? dense : (TensorSource)Sparse!;

    /// <summary>The size of each mode.</summary>
    public IReadOnlyList<int> Shape => new IndexList(Sizes);

    /// <summary>The name and labels of each mode.</summary>
    public IReadOnlyList<ModeInfo> Modes { get; }

    /// <summary>What the entries measure: the heading of a table's value column, or else "value".</summary>
    public string ValueName => Annotations.ValueName ?? "value";

    /// <summary>The number by which the file calls a mode's first index: 1 for most coordinate files, and otherwise 0.</summary>
    public int IndexBase => Annotations.IndexBase ?? 0;

    /// <summary>Where an image's voxels lie in space, if it came from a NIfTI file.</summary>
    public NiftiGeometry? Geometry => Annotations.Geometry;

    /// <summary>
    /// A tensor of the data's shape that is 1 where values can exist and 0 elsewhere, such as on land; null if no
    /// <see cref="ReadOptions.Domain"/> was given. Entries outside it are NaN, and stay so in whatever is written like this data.
    /// </summary>
    public DenseTensor? Domain => field ??= Annotations.Domain?.Indicator();

    /// <summary>The kind of file that was read.</summary>
    public TensorFormat Format => Annotations.Format;

    /// <summary>The name of the array that was read, in a format that names its arrays.</summary>
    public string? Variable => Annotations.Variable;

    /// <summary>How each column was read, if the data came from a table; otherwise none.</summary>
    public IReadOnlyList<ColumnInfo> Columns => Array.AsReadOnly(Annotations.Description?.Columns ?? []);

    /// <summary>What was assumed while reading, in sentences fit to show to a user.</summary>
    public IReadOnlyList<string> Notes => Annotations.Notes;

    internal int[] Sizes { get; }

    internal Annotations Annotations { get; }

    /// <summary>The values that are held, in either form.</summary>
    internal double[] Storage => Dense?.Storage ?? Sparse!.Storage;

    /// <summary>Lets a fit take the data directly, as its <see cref="Source"/>.</summary>
    /// <param name="data">The data, whose entries are not copied.</param>
    public static implicit operator TensorSource(TensorData data) =>
        (data ?? throw new ArgumentNullException(nameof(data))).Source;

    /// <summary>Makes a tensor of records, such as readings from a database, as if they were the rows of a long table.</summary>
    /// <typeparam name="T">The type of a record.</typeparam>
    /// <param name="records">The records, in any order.</param>
    /// <param name="labels">Gives a record's label in each mode: a name, a number or a time.</param>
    /// <param name="value">Gives its value, or null for a gap.</param>
    /// <param name="options">The modes' names, a grid for the times, and what to do with repeats.</param>
    /// <exception cref="TensorFormatException">
    /// Two records have the same labels. The message counts them as lines from 2.
    /// </exception>
    public static TensorData FromRecords<T>(
        IEnumerable<T> records, Func<T, object[]> labels, Func<T, double?> value, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(records);
        ArgumentNullException.ThrowIfNull(labels);
        ArgumentNullException.ThrowIfNull(value);
        return RecordTable.Read(records, labels, value, options ?? new());
    }

    /// <summary>The tensor in dense form, whichever way it was stored. A dense one is not copied.</summary>
    /// <param name="absent">The value of the entries that a sparse tensor does not list.</param>
    /// <exception cref="ArgumentException">The shape has too many cells for one array.</exception>
    public DenseTensor ToDense(double absent = double.NaN) => Dense ?? Sparse!.ToDense(absent);

    /// <summary>
    /// The same data, as a description for <see cref="TensorFile.Write(string, DenseTensor, TensorData?, CancellationToken)"/>
    /// that adds columns to a table, or a flag variable to a netCDF file. They hold 1 where this data has a gap, and so show
    /// which values were filled.
    /// </summary>
    public TensorData MarkingFilled() =>
        new(Dense, Sparse, Annotations with { Filled = Array.ConvertAll(ToDense().Storage, double.IsNaN) });

    /// <summary>The same data with a gap in place of each bad reading.</summary>
    /// <param name="screening">The screening of this data.</param>
    public TensorData Without(Screening screening) =>
        (screening ?? throw new ArgumentNullException(nameof(screening))).BadReadings is []
            ? this : new(screening.Clean(ToDense()), null, Annotations);

    /// <summary>
    /// The same data with a gap wherever an estimate replaces a bad reading, so that a table marks it as filled.
    /// </summary>
    internal TensorData AsFilledBy(ITensorEstimate estimate) => estimate.Cleans() ? Without(estimate.Screening) : this;

    /// <inheritdoc/>
    public override string ToString() => Dense?.ToString() ?? Sparse!.ToString();

    /// <summary>The same data, with a note of how it was read that a saved model keeps.</summary>
    internal TensorData ReadWith(ReadOptions options, string path) =>
        new(Dense, Sparse, Annotations with { Reading = (options, Path.GetExtension(path)) });

    /// <summary>A model's reconstruction, written over the dense values. Only their sole owner may call it.</summary>
    internal DenseTensor OverwriteWith(TuckerModel model) => model.Predictor.Reconstruct(Dense);
}
