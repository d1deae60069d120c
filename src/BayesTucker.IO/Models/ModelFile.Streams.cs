using System.Diagnostics.CodeAnalysis;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Models;

namespace BayesTucker.IO;

public static partial class ModelFile
{
    /// <summary>Writes the bytes of a model file to a stream, such as a blob or a column of a database.</summary>
    /// <param name="stream">It is written from where it stands, need not seek, and stays open.</param>
    /// <param name="model">What to save. It must take less than 2 GB, as it passes through memory.</param>
    /// <param name="like">Data of the model's shape, whose labels and geometry are kept with it.</param>
    /// <param name="cancellation">Stops the work before anything is written.</param>
    [SuppressMessage("ApiDesign", "RS0026", Justification = SameOptionals)]
    public static void Save(
        Stream stream, ITensorEstimate model, TensorData? like = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        var data = DataEntry.Of(SavedModel.Describe(model, like));
        OutputStream.Write(stream, bytes => Write(bytes, model, data), cancellation);
    }

    /// <inheritdoc cref="Save(Stream, ITensorEstimate, TensorData?, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = SameOptionals)]
    public static void Save(
        Stream stream, TuckerTensor model, TensorData? like = null, CancellationToken cancellation = default) =>
        OutputStream.Write(stream, Writer(model, like), cancellation);

    /// <inheritdoc cref="Save(Stream, ITensorEstimate, TensorData?, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = SameOptionals)]
    public static void Save(
        Stream stream, TuckerModel model, TensorData? like = null, CancellationToken cancellation = default) =>
        Save(stream, (ITensorEstimate)model, like, cancellation);

    /// <summary>Loads a model from the bytes of its file, such as an embedded resource.</summary>
    /// <param name="stream">All that is left of it is the model. It need not seek, and stays open.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="TensorFormatException">The bytes are damaged, or are not a model of the kind asked for.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = SameOptionals)]
    public static SavedModel Load(Stream stream, CancellationToken cancellation = default) => LoadWith(stream, [], cancellation);

    /// <summary>Loads a blend that may have members of your own families from the bytes of its file.</summary>
    /// <param name="stream">All that is left of it is the model. It need not seek, and stays open.</param>
    /// <param name="families">Those families. The built-in ones are always known.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <inheritdoc cref="Load(Stream, CancellationToken)" path="/exception"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = SameOptionals)]
    public static SavedModel LoadWith(
        Stream stream, IEnumerable<ModelFamily> families, CancellationToken cancellation = default) =>
        Read(stream, ModelReader(families), cancellation);

    /// <summary>Loads a Tucker tensor from the bytes of its file.</summary>
    /// <inheritdoc cref="Load(Stream, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = SameOptionals)]
    public static TuckerTensor LoadTuckerTensor(Stream stream, CancellationToken cancellation = default) =>
        Read(stream, ReadTensor, cancellation);

    /// <summary>The labels and geometry in the bytes of a model file of any kind.</summary>
    /// <inheritdoc cref="Load(Stream, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = SameOptionals)]
    public static TensorData LoadDescription(Stream stream, CancellationToken cancellation = default) =>
        Read(stream, (_, data, _) => data, cancellation);
}
