using System.Diagnostics.CodeAnalysis;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Models;

namespace BayesTucker.IO;

public static partial class ModelFile
{
    internal const string SameOptionals = "The overloads differ in a required parameter, and share their optional ones.";

    /// <summary>
    /// Saves a core and its factors, such as a compression. The old file stays whole unless the new one is complete.
    /// </summary>
    /// <param name="tensor">The Tucker tensor. One that is a model is saved with its whole posterior.</param>
    /// <param name="path">A name ending in .npz.</param>
    /// <param name="like">Data of the tensor's shape, whose labels and geometry are kept with it.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">The file cannot be written, or its name does not end in .npz.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = SameOptionals)]
    public static void SaveAs(
        this TuckerTensor tensor, string path, TensorData? like = null, CancellationToken cancellation = default)
    {
        var write = Writer(tensor, like);
        CheckWritable(path);
        AtomicFile.Write(path, write, cancellation);
    }

    // A model is both an estimate and a Tucker tensor, so without this overload a call would be ambiguous.

    /// <inheritdoc cref="SaveAs(ITensorEstimate, string, TensorData?, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = SameOptionals)]
    public static void SaveAs(
        this TuckerModel model, string path, TensorData? like = null, CancellationToken cancellation = default) =>
        ((ITensorEstimate)model).SaveAs(path, like, cancellation);

    /// <summary>
    /// Loads a Tucker tensor. A compression comes back as a <see cref="CompressedTensor"/>, and a single model as a
    /// <see cref="TuckerModel"/>.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="TensorFormatException">The file is damaged, or holds something else, such as a blend.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = SameOptionals)]
    public static TuckerTensor LoadTuckerTensor(string path, CancellationToken cancellation = default) =>
        Read(path, ReadTensor, cancellation);

    /// <summary>The labels and geometry that were saved with a model of any kind. Its arrays are not loaded.</summary>
    /// <param name="path">The file.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="IOException">The file cannot be opened, is damaged, or is not a model.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = SameOptionals)]
    public static TensorData LoadDescription(string path, CancellationToken cancellation = default) =>
        Read(path, (_, data, _) => data, cancellation);

    /// <summary>Whether a model file holds a Tucker tensor with no posterior.</summary>
    internal static bool HoldsTensor(string path, CancellationToken cancellation) =>
        Read(path, (manifest, _, _) => manifest.Tensor is not null, cancellation);

    private static Action<Stream> Writer(TuckerTensor tensor, TensorData? like)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        var data = DataEntry.Of(SavedModel.Describe(tensor.Shape, like));
        return tensor is TuckerModel model
            ? stream => Write(stream, model, data)
            : stream => TensorEntry.Write(stream, tensor, data);
    }

    private static TuckerTensor ReadTensor(Manifest manifest, TensorData data, ModelArrays arrays) => manifest switch
    {
        { Tensor: { } entry } => entry.Read(arrays, data.Sizes),
        { Calibration: null, Blocks: null } => (TuckerModel)ReadEstimate(manifest, data.Sizes, arrays, []),
        _ => throw new TensorFormatException(
            "It holds a blend or a fit in blocks, which is no single Tucker tensor. Load it with ModelFile.Load."),
    };
}
