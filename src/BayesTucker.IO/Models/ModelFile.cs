using System.Diagnostics.CodeAnalysis;
using BayesTucker.Ensemble;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Models;
using BayesTucker.IO.NumPy;
using BayesTucker.Monitoring;
using BayesTucker.Tensors;
using BayesTucker.TuckerTrials;

namespace BayesTucker.IO;

/// <summary>
/// Saves a model's whole posterior as a NumPy archive with a JSON manifest. A loaded model predicts bit for bit.
/// </summary>
/// <example><code>
/// TensorData table = TensorFile.Read("readings.csv");
/// Tucker.Fit(table.Source).SaveAs("model.npz", like: table);
/// Console.WriteLine(ModelFile.Load("model.npz").Estimate.Predict(0, 1, 2));
/// </code></example>
public static partial class ModelFile
{
    /// <summary>Saves a model, a blend or a fit in blocks. The old file stays whole unless the new one is complete.</summary>
    /// <param name="path">A name ending in .npz.</param>
    /// <param name="model">The estimate.</param>
    /// <param name="like">Data of the model's shape, whose labels and geometry are kept with it.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">The file cannot be written, or its name does not end in .npz.</exception>
    public static void SaveAs(
        this ITensorEstimate model, string path, TensorData? like = null, CancellationToken cancellation = default) =>
        SaveAfter(null, model, path, like, cancellation);

    /// <inheritdoc cref="SaveAs(ITensorEstimate, string, TensorData?, CancellationToken)"/>
    public static void Save(string path, TuckerModel model, TensorData? like = null, CancellationToken cancellation = default) =>
        model.SaveAs(path, like, cancellation);

    /// <inheritdoc cref="SaveAs(ITensorEstimate, string, TensorData?, CancellationToken)"/>
    public static void Save(string path, TuckerBlend model, TensorData? like = null, CancellationToken cancellation = default) =>
        model.SaveAs(path, like, cancellation);

    /// <summary>Loads a model, with the labels and geometry that were saved with it.</summary>
    /// <param name="path">A file written by <c>Save</c>.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="TensorFormatException">
    /// The file is damaged, is not a model, or needs a later version of the library.
    /// </exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static SavedModel Load(string path, CancellationToken cancellation = default) => LoadWith(path, [], cancellation);

    /// <summary>Loads a blend that may have members of your own families.</summary>
    /// <param name="path">A file written by <c>Save</c>.</param>
    /// <param name="families">Those families. The built-in ones are always known.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <inheritdoc cref="Load(string, CancellationToken)" path="/exception"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = SameOptionals)]
    public static SavedModel LoadWith(string path, IEnumerable<ModelFamily> families, CancellationToken cancellation = default) =>
        Read(path, ModelReader(families), cancellation);

    /// <summary>Whether a file is a saved model rather than data. Only its manifest is read.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="IOException">The file cannot be opened, or is a damaged archive.</exception>
    public static bool IsModel(string path)
    {
        return InputStream.Use(path, Check, default);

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

    /// <summary>
    /// Saves an estimate, but replaces the old file only if one more step succeeds once the new one is written.
    /// </summary>
    internal static void SaveAfter(
        Action? step, ITensorEstimate model, string path, TensorData? like, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(model);
        CheckWritable(path);
        var data = DataEntry.Of(SavedModel.Describe(model, like));
        AtomicFile.WriteAll([(path, stream => Write(stream, model, data))], step, cancellation);
    }

    /// <summary>Opens a model file of any kind for the length of one call.</summary>
    internal static T Read<T>(string path, Func<Manifest, TensorData, ModelArrays, T> read, CancellationToken cancellation) =>
        InputStream.Use(path, stream => ReadArchive(stream, read), cancellation);

    /// <summary>The same for a caller's stream.</summary>
    internal static T Read<T>(Stream source, Func<Manifest, TensorData, ModelArrays, T> read, CancellationToken cancellation) =>
        InputStream.UseRest(source, stream => ReadArchive(stream, read), cancellation);

    private static T ReadArchive<T>(Stream stream, Func<Manifest, TensorData, ModelArrays, T> read)
    {
        using var archive = Open(stream) ?? throw Manifest.NotAModel();
        var manifest = Manifest.Read(archive);
        try
        {
            return read(manifest, manifest.Data.ToData(), new ModelArrays(archive));
        }
        catch (InvalidDataException error) when (error.Source == typeof(NamedArrays).Assembly.GetName().Name)
        {
            throw new TensorFormatException($"The model is damaged: {error.Message}. Save it again.", error);
        }
    }

    private static Func<Manifest, TensorData, ModelArrays, SavedModel> ModelReader(IEnumerable<ModelFamily> families)
    {
        var known = ModelFamilies.With(families ?? throw new ArgumentNullException(nameof(families)));
        return (manifest, data, arrays) => new SavedModel(ReadEstimate(manifest, data.Sizes, arrays, known), data);
    }

    private static ITensorEstimate ReadEstimate(Manifest manifest, int[] shape, ModelArrays arrays, ModelFamily[] known)
    {
        if (manifest.Components is not null)
        {
            throw new TensorFormatException(
                "It holds pure components. Measure samples with bayestucker quantify (ComponentFile.Load).");
        }

        if (manifest.Tensor is not null)
        {
            throw new TensorFormatException(
                "It holds a core and factors, without the error bars of a fit. "
                + "Read it with bayestucker export (ModelFile.LoadTuckerTensor).");
        }

        if (manifest.Regression is not null)
        {
            throw new TensorFormatException(
                "It holds a regression. Predict samples with bayestucker regress --apply (RegressionFile.Load).");
        }

        if (manifest.Blocks is { } blocks)
        {
            return blocks.Read(arrays, shape);
        }

        Manifest.Require(
            manifest is { Calibration: not null, Models.Length: <= ModelComparison.MostModels } or { Models: [{ Weight: 1 }] },
            "blend");
        var models = Array.ConvertAll(manifest.Models, entry => new PosteriorReader(arrays, entry, shape).Read());
        var blend = manifest.Calibration?.Read(arrays.Vectors, models, known);
        Manifest.Require(blend?.Parts.Given.Angles is [_, ..] == manifest.Sines is not null, "list of angles");
        var estimate = manifest.Sines?.Join(blend!.Parts, arrays, known) ?? blend ?? (ITensorEstimate)models[0];
        return estimate.With(TrackRecord.Read(arrays.Vectors, shape));
    }

    /// <summary>A blend's leading model is stored as a single model would be.</summary>
    private static void Write(Stream stream, ITensorEstimate estimate, DataEntry data)
    {
        using var archive = new NpzWriter(stream);
        if (estimate is BlockResult blocks)
        {
            new Manifest(data, [], Blocks: BlocksEntry.Of(blocks)).Write(archive);
            BlocksEntry.WriteArrays(archive, blocks.Predictor);
            return;
        }

        var (blend, vectors) = ((estimate as TuckerBlend)?.Parts, new NamedArrays());
        var models = blend is null ? [(TuckerModel)estimate] : BlendEntry.WriteArrays(vectors, blend);
        double Weight(TuckerModel model) =>
            blend?.Tests[0].Trials.FirstOrDefault(trial => trial.Name == TuckerMember.NameOf(model.Options)).Weight ?? 1;
        ModelEntry[] entries = [.. models.Select((one, k) => ModelEntry.Of(one, k == 0 ? "" : $"model{k}_", Weight(one)))];
        var (sines, others) = blend?.Directions is null ? (null, []) : SinesEntry.Of(blend, vectors);
        new Manifest(data, entries, blend is null ? null : BlendEntry.Of(blend), Sines: sines).Write(archive);
        foreach (var (model, entry) in models.Zip(entries).Concat(others.Zip(sines?.Models ?? [])))
        {
            PosteriorWriter.Write(archive, vectors, model.Fitted, entry.Prefix);
        }

        estimate.Record().Write(vectors);
        ModelArrays.Add(archive, vectors);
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
