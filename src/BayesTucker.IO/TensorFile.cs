using BayesTucker.Datasets;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Dispatch;
using BayesTucker.IO.Landscapes;
using BayesTucker.IO.Reading;
using BayesTucker.IO.Streaming;
using BayesTucker.IO.Text;
using BayesTucker.Tensors;

namespace BayesTucker.IO;

/// <summary>Reads and writes tensors as arrays, gridded fields, scans, pictures and tables.</summary>
/// <example><code>
/// TensorData table = TensorFile.Read("readings.csv");
/// TensorFile.Write("doubled.csv", 2 * table.ToDense(), like: table);
/// </code></example>
public static class TensorFile
{
    /// <summary>Reads a tensor. The format is told from the file's content.</summary>
    /// <param name="path">The file, or a folder whose files make up the first mode.</param>
    /// <param name="options">Which array to take, what is missing, and the answer to any ambiguity.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="TensorFormatException">The file is damaged or ambiguous, or holds no real array.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    /// <exception cref="ArgumentException">An option has a value that suits no file.</exception>
    public static TensorData Read(string path, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new ReadOptions();
        Preparation.Check(options);
        var data = Directory.Exists(path)
            ? Preparation.Apply(FolderReader.Read(path, InputFile.IsCompanion, ReadOne), null, options, cancellation)
            : Preparation.Apply(ReadOne(path), path, options, cancellation);
        return !options.IsOnGrid || data.Annotations.Table?.Time is not null
            ? LabelSelection.Apply(Masks.Apply(data, path, options, cancellation), options).ReadWith(options, path)
            : throw new TensorFormatException(
                $"{path}: {OptionNames.Step} and {OptionNames.Fold} need one table with a column of times. " +
                $"Fold an array with {OptionNames.Shape}.");

        TensorData ReadOne(string file) => InputFile.Use(file, options, input =>
            Folding.ToTensor(input.Load(options.Variable, OptionNames.Variable), options.Shape), cancellation);
    }

    /// <summary>Lists what a file holds. The entries of a binary file are not loaded.</summary>
    /// <param name="path">The file. For a folder, its first file is listed.</param>
    /// <param name="options">The answer to any ambiguity in a text file.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="TensorFormatException">The file is damaged or ambiguous.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static IReadOnlyList<ArrayInfo> List(
        string path, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new ReadOptions();
        Preparation.Check(options);
        path = Directory.Exists(path) && FolderReader.Files(path, InputFile.IsCompanion) is [var first, ..] ? first : path;
        return InputFile.Use<ArrayInfo[]>(path, options, file => [.. file.Arrays.Select(array => array.Info)], cancellation);
    }

    /// <summary>
    /// Writes a tensor in the format that the extension names. The old file stays whole unless the new one is complete.
    /// </summary>
    /// <param name="path">
    /// A name ending in .npy, .npz, .mat, .nc, .nii, .nii.gz, .hdr, .tif, .png, .bmp, .tns, .txt, .csv, .tsv or .xlsx.
    /// </param>
    /// <param name="tensor">
    /// The entries. A format that holds every entry gets NaN for those that a sparse tensor does not list.
    /// </param>
    /// <param name="like">Data of the same shape, whose labels, geometry, coordinates, domain and name the file takes.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="TensorFormatException">The extension is unknown, or its format cannot hold the tensor.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Write(string path, DenseTensor tensor, TensorData? like = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        Write(path, new TensorData(tensor, null, AnnotationsOf(like, tensor.Shape)), cancellation);
    }

    /// <inheritdoc cref="Write(string, DenseTensor, TensorData?, CancellationToken)"/>
    public static void Write(string path, SparseTensor tensor, TensorData? like = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        Write(path, new TensorData(null, tensor, AnnotationsOf(like, tensor.Shape)), cancellation);
    }

    /// <summary>
    /// Writes every entry of a Tucker tensor. To a .npy or .nii file it goes slab by slab, and so may be larger than memory.
    /// </summary>
    /// <param name="path">A name whose extension gives the format.</param>
    /// <param name="tensor">The core and the factors.</param>
    /// <param name="like">Data of the same shape, whose labels, geometry, coordinates, domain and name the file takes.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="TensorFormatException">The extension is unknown, or its format cannot hold the tensor.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void WriteReconstruction(
        string path, TuckerTensor tensor, TensorData? like = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(tensor);
        var (shape, annotations) = (tensor.Sizes, AnnotationsOf(like, tensor.Shape));
        if (!MappedOutput.Suits(path) || annotations.Domain is not null)
        {
            CheckWritable(path, shape);
            Write(path, tensor.Reconstruct(), like, cancellation);
            return;
        }

        int outermost = MappedOutput.IsImage(path) ? shape.Length - 1 : 0;
        MappedOutput.Check(path, shape);
        BoxSlabs.CheckSlices(shape, outermost, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        SharedOutput.Write([path], shape, annotations.Geometry, Team.Alone, sinks =>
        {
            foreach (var box in Box.Tiles(shape, outermost, 0, shape[outermost]))
            {
                cancellation.ThrowIfCancellationRequested();
                sinks[0]!.Write(box, tensor.Expand(box.Start, box.Size).Values);
            }
        }, cancellation);
    }

    /// <summary>Writes a tensor with its labels and geometry, in the format that the extension names.</summary>
    /// <param name="path">
    /// A name ending in .npy, .npz, .mat, .nc, .nii, .nii.gz, .hdr, .tif, .png, .bmp, .tns, .txt, .csv, .tsv or .xlsx.
    /// </param>
    /// <param name="data">The tensor and its description.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="TensorFormatException">The extension is unknown, or its format cannot hold the tensor.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Write(string path, TensorData data, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        new OutputFile(path).Write(data, cancellation);
    }

    /// <summary>
    /// Writes a table's own text file again with its gaps filled. A cell is written anew only if its value differs from what was
    /// read, and a row is added for entries that had none. Every heading, remark, unused column, delimiter and digit stays.
    /// </summary>
    /// <param name="path">The file to write. It is gzipped if its name ends in .gz.</param>
    /// <param name="tensor">The entries.</param>
    /// <param name="like">The data that was read from the table, whose file must still start as it did then.</param>
    /// <param name="fillEmptyChannels">
    /// True to write the channels too that have no reading in this file, as suits a model that knows them from other data.
    /// </param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <returns>What a user should know of the result, such as how many rows were added.</returns>
    /// <exception cref="TensorFormatException">The data came from no table in a text file, or that file has changed.</exception>
    /// <exception cref="IOException">A file cannot be read or written.</exception>
    /// <example><code>
    /// TensorData table = TensorFile.Read("readings.csv");
    /// TensorFile.WriteLikeInput("filled.csv", Tucker.Complete(table).Fill(table.ToDense()), table);
    /// </code></example>
    public static IReadOnlyList<string> WriteLikeInput(
        string path, DenseTensor tensor, TensorData like, bool fillEmptyChannels = false,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        CheckWritableLikeInput(path, like);
        return TableRewriter.Write(
            path, new TensorData(tensor, null, AnnotationsOf(like, tensor.Shape)), fillEmptyChannels, cancellation);
    }

    /// <summary>Checks, before a long fit, that <see cref="WriteLikeInput"/> could write its result.</summary>
    /// <param name="path">The file to be written later.</param>
    /// <param name="like">The data that was read.</param>
    /// <exception cref="TensorFormatException">
    /// The data came from no table in a text file, or the name is not one of text.
    /// </exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void CheckWritableLikeInput(string path, TensorData like)
    {
        ArgumentNullException.ThrowIfNull(like);
        new OutputFile(path).CheckText();
        TableRewriter.SourceOf(like);
    }

    /// <summary>Checks, before a long fit, that its result could be written. Nothing is created or changed.</summary>
    /// <param name="path">The file to be written later.</param>
    /// <param name="shape">The result's shape, to be checked against the format's limits.</param>
    /// <exception cref="TensorFormatException">The extension is unknown, or its format cannot hold the shape.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void CheckWritable(string path, IReadOnlyList<int>? shape = null) => new OutputFile(path).Check(shape);

    private static Annotations AnnotationsOf(TensorData? like, IReadOnlyList<int> shape)
    {
        if (like is not null)
        {
            Shapes.CheckSame([.. shape], like.Sizes, "tensor to write");
        }

        return like?.Annotations ?? new Annotations();
    }
}
