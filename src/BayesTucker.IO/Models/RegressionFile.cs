using System.Diagnostics.CodeAnalysis;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Models;
using BayesTucker.IO.NumPy;
using BayesTucker.IO.Text;
using BayesTucker.Tensors;

namespace BayesTucker.IO;

/// <summary>
/// Reads known values, saves regressions and writes their predictions. Each file is written whole or not at all.
/// </summary>
/// <example><code>
/// var samples = DenseTensor.FromFunction([12, 20, 8], i => (i[0] * Math.Sin(i[1] + i[2])) + Math.Cos(i[1] - i[2]));
/// var known = new KnownValues().WithQuantity("dose", Enumerable.Range(0, 12).Select(i => 5.0 * i));
/// RegressionFile.Save("doses.npz", new SavedRegression(Tucker.Regress(samples, known), new TensorData(samples)));
/// Console.WriteLine(RegressionFile.Load("doses.npz").Predict(new TensorData(samples)));
/// </code></example>
public static class RegressionFile
{
    /// <summary>Reads a table of what is known about some samples. A column of words holds classes.</summary>
    /// <param name="path">
    /// A table with the samples' names down the left and a heading for each column. Empty means unknown.
    /// </param>
    /// <param name="names">The samples' mode. Without labels, they are numbered from 0.</param>
    /// <param name="count">The number of samples.</param>
    /// <param name="options">Which columns to take, and as what.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="IOException">
    /// The table cannot be read, names a sample that is not there, or mixes numbers and words.
    /// </exception>
    /// <exception cref="ArgumentException">An option names no column.</exception>
    public static KnownValues ReadKnown(
        string path, ModeInfo names, int count, KnownColumns? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(names);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        options ??= new KnownColumns();
        var columns = SampleTable.Read(path, names, count, options.Encoding, cancellation);
        SampleColumn Named(string name) =>
            Array.Find(columns, column => column.Name == name)
            ?? Array.Find(columns, column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new ArgumentException(
                $"{path} has no column {Row.Quote(name)}, only {string.Join(", ", columns.Select(column => column.Name))}.");

        var group = options.Group is { } heading ? Named(heading) : null;
        SampleColumn[] classes = [.. (options.Classes ?? []).Select(Named)];
        var known = group is null ? new KnownValues() : new KnownValues().WithGroups(group.Words);
        foreach (var column in (options.Targets?.Select(Named) ?? columns.Where(column => column != group)).Union(classes))
        {
            known = classes.Contains(column) || (column.FirstText is not null && column.Values.All(double.IsNaN))
                ? known.WithClasses(column.Name, column.Words)
                : column.FirstText is { } word
                    ? throw new TensorFormatException(
                        $"{path}: The column {Row.Quote(column.Name)} has numbers, but also {Row.Quote(word)}. Leave that cell "
                        + "empty if the value is not known, or name the column in --classes (RegressionFile.ReadKnown).")
                : known.WithQuantity(column.Name, column.Values);
        }

        return known;
    }

    /// <summary>Saves a regression, so that it can predict new samples.</summary>
    /// <param name="path">A name ending in .npz.</param>
    /// <param name="saved">The regression and its data's labels.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">The file cannot be written, or its extension is wrong.</exception>
    /// <exception cref="ArgumentException">The labels are not those of the regression's data.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = ModelFile.SameOptionals)]
    public static void Save(string path, SavedRegression saved, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(saved);
        ModelFile.CheckWritable(path);
        AtomicFile.Write(path, stream => Write(stream, saved), cancellation);
    }

    /// <summary>Writes the bytes of that file to a stream.</summary>
    /// <param name="stream">It is written from where it stands, need not seek, and stays open.</param>
    /// <param name="saved">The regression and its data's labels.</param>
    /// <param name="cancellation">Stops the work before anything is written.</param>
    [SuppressMessage("ApiDesign", "RS0026", Justification = ModelFile.SameOptionals)]
    public static void Save(Stream stream, SavedRegression saved, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(saved);
        OutputStream.Write(stream, bytes => Write(bytes, saved), cancellation);
    }

    /// <summary>Loads a regression from the bytes of its file.</summary>
    /// <inheritdoc cref="ModelFile.Load(Stream, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = ModelFile.SameOptionals)]
    public static SavedRegression Load(Stream stream, CancellationToken cancellation = default) =>
        ModelFile.Read(stream, Read, cancellation)
        ?? throw new TensorFormatException("The stream holds no regression. Save one with RegressionFile.Save.");

    /// <summary>Loads a saved regression. It predicts bit for bit as it did.</summary>
    /// <param name="path">The file.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="IOException">The file cannot be opened, is damaged, or holds another kind of model.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = ModelFile.SameOptionals)]
    public static SavedRegression Load(string path, CancellationToken cancellation = default) => TryLoad(path, cancellation)
        ?? throw new TensorFormatException(
            $"{path}: It holds no regression. Save one with regress --model (RegressionFile.Save).");

    /// <summary>
    /// Writes a row for each sample: its predictions, what was known, and whether it lies outside the standards.
    /// </summary>
    /// <param name="path">A name ending in .csv or .tsv.</param>
    /// <param name="result">The predictions.</param>
    /// <param name="names">The samples' mode. Without labels, they are numbered from 0.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    /// <exception cref="ArgumentException">There is not one label for each sample.</exception>
    public static void WritePredictions(
        string path, RegressionResult result, ModeInfo names, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(names);
        names.CheckCount(result.Samples.Count);
        char delimiter = path.EndsWith(".tsv", StringComparison.OrdinalIgnoreCase) ? '\t' : ',';
        AtomicFile.Write(path, stream => PredictionTable.Write(stream, result, names, delimiter), cancellation);
    }

    /// <summary>Null for a model of another kind.</summary>
    internal static SavedRegression? TryLoad(string path, CancellationToken cancellation) =>
        ModelFile.Read(path, Read, cancellation);

    private static SavedRegression? Read(Manifest manifest, TensorData data, ModelArrays arrays) =>
        manifest.Regression?.Read(manifest.Models, arrays, data);

    private static void Write(Stream stream, SavedRegression saved)
    {
        var (regression, data) = saved;
        Shapes.CheckSame(data.Sizes, [regression.Result.Samples.Count, .. regression.Model.Shape.Skip(1)], "labelled data");
        var entry = new RegressionEntry(regression.Margins.Targets, [.. regression.Result.Samples]);
        using var archive = new NpzWriter(stream);
        var vectors = new NamedArrays();
        new Manifest(DataEntry.Of(data), [ModelEntry.Of(regression.Model, "")], Regression: entry).Write(archive);
        PosteriorWriter.Write(archive, vectors, regression.Model.Fitted, "");
        regression.Rules.Write(vectors.Part(RegressionEntry.Rules));
        regression.Margins.Write(vectors.Part(RegressionEntry.Margins));
        ModelArrays.Add(archive, vectors);
    }
}
