using System.Diagnostics.CodeAnalysis;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Landscapes;
using BayesTucker.IO.Models;
using BayesTucker.IO.NumPy;
using BayesTucker.IO.Text;
using BayesTucker.Tensors;
using BayesTucker.Unmixing;

namespace BayesTucker.IO;

/// <summary>
/// Saves pure components, and exports them for spreadsheets, MATLAB and OpenFluor. Each file is written whole or not at all.
/// </summary>
public static class ComponentFile
{
    /// <summary>Saves the components, so that new samples can be measured against them.</summary>
    /// <param name="path">A name ending in .npz.</param>
    /// <param name="result">The components, their data's labels and any calibration.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">The file cannot be written, or its extension is wrong.</exception>
    public static void Save(string path, SavedComponents result, CancellationToken cancellation = default)
    {
        ModelFile.CheckWritable(path);
        AtomicFile.Write(path, stream => Write(stream, result), cancellation);
    }

    /// <summary>Writes the bytes of that file to a stream.</summary>
    /// <param name="stream">It is written from where it stands, need not seek, and stays open.</param>
    /// <param name="result">The components, their data's labels and any calibration.</param>
    /// <param name="cancellation">Stops the work before anything is written.</param>
    [SuppressMessage("ApiDesign", "RS0026", Justification = ModelFile.SameOptionals)]
    public static void Save(Stream stream, SavedComponents result, CancellationToken cancellation = default) =>
        OutputStream.Write(stream, bytes => Write(bytes, result), cancellation);

    /// <summary>Loads components from the bytes of their file.</summary>
    /// <inheritdoc cref="ModelFile.Load(Stream, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = ModelFile.SameOptionals)]
    public static SavedComponents Load(Stream stream, CancellationToken cancellation = default) =>
        ModelFile.Read(stream, (manifest, data, arrays) => manifest.Components?.Read(arrays, data), cancellation)
        ?? throw new TensorFormatException("The stream holds no pure components. Save some with ComponentFile.Save.");

    /// <summary>Loads what <see cref="Save(string, SavedComponents, CancellationToken)"/> wrote.</summary>
    /// <param name="path">The file.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="IOException">The file cannot be opened, is damaged, or holds another kind of model.</exception>
    public static SavedComponents Load(string path, CancellationToken cancellation = default) => TryLoad(path, cancellation)
        ?? throw new TensorFormatException(
            $"{path}: It holds no pure components. Save some with unmix --model (ComponentFile.Save).");

    /// <summary>
    /// Writes the amounts and the spectra with their standard deviations, in the layout of <see cref="FactorFile"/>.
    /// </summary>
    /// <param name="path">A name ending in .csv, .tsv or .mat.</param>
    /// <param name="result">The components and their data's labels.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">The file cannot be written, or its extension is wrong.</exception>
    public static void WriteLoadings(string path, SavedComponents result, CancellationToken cancellation = default)
    {
        var (components, data, _) = Checked(result);
        FactorFile.Write(path, new FactorFile.Factors(components.Factors, components.FactorStd, components.NoiseStd, Core: null),
            data, cancellation);
    }

    /// <summary>
    /// Writes the spectra in the format that the OpenFluor database takes. Fill in its header before you submit it.
    /// </summary>
    /// <param name="path">The text file.</param>
    /// <param name="result">Components of samples × two modes that are labelled with wavelengths.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">The file cannot be written, or the data is not fluorescence landscapes.</exception>
    public static void WriteOpenFluor(string path, SavedComponents result, CancellationToken cancellation = default)
    {
        var axes = OpenFluor.AxesOf(Checked(result).Description);
        AtomicFile.Write(path, stream => OpenFluor.Write(stream, result.Components, axes), cancellation);
    }

    /// <summary>
    /// Writes a row for each sample: its amounts, its concentrations with their 95% intervals, and whether it is unusual.
    /// </summary>
    /// <param name="path">A name ending in .csv or .tsv.</param>
    /// <param name="samples">The fitted samples, or new ones.</param>
    /// <param name="names">Their names.</param>
    /// <param name="lines">The calibration of each substance.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void WriteAmounts(
        string path, SampleAmounts samples, ModeInfo names, IReadOnlyList<CalibrationLine> lines,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(samples);
        ArgumentNullException.ThrowIfNull(names);
        char delimiter = path.EndsWith(".tsv", StringComparison.OrdinalIgnoreCase) ? '\t' : ',';
        AtomicFile.Write(path, stream => ScoreFile.Write(stream, samples, names, lines, delimiter), cancellation);
    }

    /// <summary>Finds a line for each substance in a table of known concentrations.</summary>
    /// <param name="path">
    /// A table with the samples' names down the left and a heading for each substance. Empty means unknown.
    /// </param>
    /// <param name="samples">The amounts of the samples.</param>
    /// <param name="names">Their names. Without labels they are numbered from 0.</param>
    /// <param name="assigned">
    /// For some substances, their component, counted from 0. The others take the one that fits best.
    /// </param>
    /// <exception cref="IOException">The table cannot be read, or names a sample that is not there.</exception>
    /// <exception cref="ArgumentException">The concentrations cannot determine a line.</exception>
    public static IReadOnlyList<CalibrationLine> Calibrate(
        string path, SampleAmounts samples, ModeInfo names, IReadOnlyDictionary<string, int>? assigned = null)
    {
        ArgumentNullException.ThrowIfNull(samples);
        ArgumentNullException.ThrowIfNull(names);
        var columns = SampleTable.ReadNumbers(path, names, samples.Count);
        string[] substances = Array.ConvertAll(columns, column => column.Name);
        return assigned?.Keys.Except(substances).FirstOrDefault() is { } unknown
            ? throw new ArgumentException($"{path} has no substance {unknown}, only {string.Join(", ", substances)}.")
            : [.. columns.Select(column => samples.Calibrate(
                column.Name, column.Values, assigned?.TryGetValue(column.Name, out int component) == true ? component : null))];
    }

    /// <summary>
    /// The entries of blanks or new samples, once it is certain that they were measured at the wavelengths of other data.
    /// Wavelengths that the other data lacks are left out.
    /// </summary>
    /// <param name="samples">One sample, or a stack of them.</param>
    /// <param name="like">Data whose first mode is the samples.</param>
    /// <exception cref="ArgumentException">A label differs. The message names it.</exception>
    public static DenseTensor OnGridOf(this TensorData samples, TensorData like)
    {
        ArgumentNullException.ThrowIfNull(samples);
        ArgumentNullException.ThrowIfNull(like);
        samples = samples.CutLike(like.Modes.Skip(1));
        foreach (var (ours, theirs) in like.Modes.Skip(1).Reverse().Zip(samples.Modes.Reverse()))
        {
            foreach (var (known, given) in (ours.Labels ?? []).Zip(theirs.Labels
                ?? []).Where(pair => !GridLabels.AreSame(pair.First, pair.Second)))
            {
                throw new ArgumentException(
                    $"The grids differ: {ours.Name} has {Row.Quote(given)} in place of {Row.Quote(known)}.");
            }
        }

        return samples.ToDense();
    }

    /// <summary>Null for a model of another kind.</summary>
    internal static SavedComponents? TryLoad(string path, CancellationToken cancellation) =>
        ModelFile.Read(path, (manifest, data, arrays) => manifest.Components?.Read(arrays, data), cancellation);

    private static void Write(Stream stream, SavedComponents result)
    {
        var vectors = new NamedArrays();
        ComponentArrays.Write(Checked(result).Components, vectors);
        using var archive = new NpzWriter(stream);
        new Manifest(DataEntry.Of(result.Description), [], Components: ComponentsEntry.Of(result.Components, result.Lines))
            .Write(archive);
        ModelArrays.Add(archive, vectors);
    }

    private static SavedComponents Checked(SavedComponents result)
    {
        ArgumentNullException.ThrowIfNull(result);
        Shapes.CheckSame(result.Description.Sizes, [.. result.Components.Shape], "labelled data");
        return result;
    }
}
