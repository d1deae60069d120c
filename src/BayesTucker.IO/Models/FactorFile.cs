using BayesTucker.IO.Binary;
using BayesTucker.IO.Matlab;
using BayesTucker.IO.Reading;
using BayesTucker.IO.Text;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.IO;

/// <summary>Exports a model's factors and their standard deviations for a spreadsheet or MATLAB.</summary>
public static class FactorFile
{
    private static readonly string[] Extensions = [".csv", ".tsv", ".mat"];

    /// <summary>Writes the factors. A table has a row for each index of each mode; a MAT file has the core too.</summary>
    /// <param name="path">A name ending in .csv, .tsv or .mat.</param>
    /// <param name="model">The model.</param>
    /// <param name="like">Data of the model's shape, whose labels name the rows.</param>
    /// <param name="cancellation">Stops the writing and leaves nothing behind.</param>
    /// <exception cref="IOException">The file cannot be written, or its extension is none of those.</exception>
    public static void Write(string path, TuckerModel model, TensorData? like = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        var factors =
            new Factors(model.Factors, [.. model.Rank.Select((_, n) => model.FactorStd(n))], model.NoiseStd, model.Core);
        Write(path, factors, SavedModel.Describe(model, like), cancellation);
    }

    /// <summary>Checks, before a long fit, that its factors could be written. Nothing is created or changed.</summary>
    /// <param name="path">The file to be written later.</param>
    /// <exception cref="IOException">The file cannot be written, or its extension is not .csv, .tsv or .mat.</exception>
    public static void CheckWritable(string path)
    {
        AtomicFile.CheckWritable(path);
        ExtensionOf(path);
    }

    internal static void Write(string path, Factors factors, TensorData data, CancellationToken cancellation)
    {
        Action<Stream> write = ExtensionOf(path) switch
        {
            ".mat" => stream => WriteMatlab(stream, factors, data),
            var extension => stream => WriteTable(stream, factors, data, extension == ".csv" ? ',' : '\t'),
        };
        AtomicFile.Write(path, write, cancellation);
    }

    private static string ExtensionOf(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        return Array.Find(Extensions, extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase))
            ?? throw new TensorFormatException(
                $"Cannot tell a format for factors from the name {path}. End it in one of {string.Join(' ', Extensions)}");
    }

    private static void WriteTable(Stream stream, Factors model, TensorData data, char delimiter)
    {
        using var table = new TableWriter(stream, delimiter, TableWriter.NeedsMark(data.Modes));
        var components = Enumerable.Range(0, model.Means.Max(factor => factor.ColumnCount));
        int first = model.Core is null ? 1 : 0;
        table.Row(
            ["mode", "label", .. components.Select(r => $"component{r + first}"), .. components.Select(r => $"std{r + first}")]);
        foreach (var (n, factor) in model.Means.Index())
        {
            var std = model.Stds[n];
            for (int i = 0; i < factor.RowCount; i++)
            {
                table.Text(data.Modes[n].Name);
                table.Text(EntryNames.Label(data, n, i));
                WriteRow(factor, i);
                WriteRow(std, i);
                table.EndRow();
            }
        }

        void WriteRow(Matrix<double> matrix, int row)
        {
            foreach (int r in components)
            {
                if (r < matrix.ColumnCount)
                {
                    table.Number(matrix[row, r]);
                }
                else
                {
                    table.Text("");
                }
            }
        }
    }

    private static void WriteMatlab(Stream stream, Factors model, TensorData data)
    {
        MatWriter.Write(stream,
        [
            .. model.Core is { } core ? [("core", MatValue.Numbers(core))] : Array.Empty<(string, MatValue)>(),
            ("factors", Matrices(model.Means)),
            ("factorStd", Matrices(model.Stds)),
            ("noiseStd", MatValue.Numbers([model.NoiseStd])),
            ("modeNames", Texts(data.Modes.Select(mode => mode.Name))),
            ("labels", MatValue.Cells(data.Modes.Select(mode => Texts(mode.Labels ?? [])))),
        ]);

        static MatValue Matrices(IEnumerable<Matrix<double>> items) =>
            MatValue.Cells(items.Select(item => MatValue.Numbers(DenseTensor.FromMatrix(item))));

        static MatValue Texts(IEnumerable<string> items) => MatValue.Cells(items.Select(MatValue.Text));
    }

    /// <summary>What a file holds. Pure components have no core, and are numbered from 1, as chemists number them.</summary>
    internal sealed record Factors(
        IReadOnlyList<Matrix<double>> Means, IReadOnlyList<Matrix<double>> Stds, double NoiseStd, DenseTensor? Core);
}
