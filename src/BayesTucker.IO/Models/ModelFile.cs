using BayesTucker.IO.Models;
using BayesTucker.IO.NumPy;

namespace BayesTucker.IO;

/// <summary>
/// Saves a model's whole posterior as a NumPy archive with a JSON manifest. A loaded model predicts bit for bit.
/// </summary>
public static class ModelFile
{
    /// <summary>Saves a model. The old file stays whole unless the new one is complete.</summary>
    /// <param name="path">A name ending in .npz.</param>
    /// <param name="model">The model.</param>
    /// <param name="like">Data of the model's shape, whose labels and geometry are kept with it.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">The file cannot be written, or its name does not end in .npz.</exception>
    public static void Save(string path, TuckerModel model, TensorData? like = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        CheckWritable(path);
        var manifest = new Manifest(DataEntry.Of(SavedModel.Describe(model, like)), [ModelEntry.Of(model, prefix: "")]);
        AtomicFile.Write(path, Write, cancellation);

        void Write(Stream stream)
        {
            using var archive = new NpzWriter(stream);
            manifest.Write(archive);
            PosteriorWriter.Write(archive, model.Fitted, prefix: "");
        }
    }

    /// <summary>Loads a model, with the labels and geometry that were saved with it.</summary>
    /// <param name="path">A file written by <see cref="Save"/>.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="TensorFormatException">
    /// The file is damaged, is not a model, or needs a later version of the library.
    /// </exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static SavedModel Load(string path, CancellationToken cancellation = default)
    {
        return InputFile.UseStream(path, Read, cancellation);

        static SavedModel Read(Stream stream)
        {
            using var archive = Open(stream) ?? throw Manifest.NotAModel();
            var manifest = Manifest.Read(archive);
            var data = manifest.Data.ToData();
            return manifest is { Models: [{ Weight: 1 } only], Calibration: null }
                ? new SavedModel(new PosteriorReader(archive, only, data.Sizes).Read(), data)
                : throw new TensorFormatException(
                    "It holds a blend of models or a calibration, which needs a later version of BayesTucker.");
        }
    }

    /// <summary>Whether a file is a saved model rather than data. Only its manifest is read.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="IOException">The file cannot be opened, or is a damaged archive.</exception>
    public static bool IsModel(string path)
    {
        return InputFile.UseStream(path, Check, default);

        static bool Check(Stream stream)
        {
            using var archive = Open(stream);
            return archive is not null && Manifest.IsIn(archive);
        }
    }

    /// <summary>Checks, before a long fit, that its model could be saved. Nothing is created or changed.</summary>
    /// <param name="path">The file to be written later.</param>
    /// <exception cref="IOException">The file cannot be written, or its name does not end in .npz.</exception>
    public static void CheckWritable(string path)
    {
        AtomicFile.CheckWritable(path);
        if (!path.EndsWith(".npz", StringComparison.OrdinalIgnoreCase))
        {
            throw new TensorFormatException($"A model is saved as a NumPy archive, so the name {path} must end in .npz");
        }
    }

    private static NpzReader? Open(Stream stream)
    {
        Span<byte> start = stackalloc byte[4];
        bool isZip = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == start.Length
            && start.SequenceEqual("PK\x03\x04"u8);
        stream.Position = 0;
        return isZip ? new NpzReader(stream) : null;
    }
}
