using System.CommandLine;
using BayesTucker.IO;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Cli.Arguments;

/// <summary><c>--fixed-factor MODE=FILE</c>, given once for each such mode.</summary>
internal sealed class FixedFactorOption : Option<string[]>
{
    public FixedFactorOption()
        : base("--fixed-factor") =>
        (HelpName, Description) =
            ("MODE=FILE", "Keep a mode's factor at a given matrix, or at a saved model's. May be repeated.");

    public IEnumerable<string> Paths(ParseResult line) => Pairs(line).Select(pair => pair.Path);

    /// <summary>One item per mode, or null if the option is absent.</summary>
    public Matrix<double>?[]? Read(ParseResult line, TensorData data, CancellationToken cancellation)
    {
        Matrix<double>?[]? factors = null;
        foreach (var (word, path) in Pairs(line))
        {
            int mode = data.Modes.Find(word, Name);
            factors ??= new Matrix<double>?[data.Modes.Count];
            if (factors[mode] is not null)
            {
                throw new ArgumentException($"{Name} is given twice for {data.Modes[mode]}.");
            }

            var (factor, rows) = ModelFile.IsModel(path) ? FromModel(path, mode, cancellation) : FromMatrix(path, cancellation);
            factors[mode] = factor.RowCount == data.Shape[mode] ? factor : throw new ArgumentException(
                $"The factor in {path} has {factor.RowCount} rows, but {data.Modes[mode]} has {data.Shape[mode]} indices. " +
                "Give it a row for each.");
            data.Modes[mode].CheckMatches(rows, path);
        }

        return factors;
    }

    private static (Matrix<double> Factor, ModeInfo Rows) FromModel(string path, int mode, CancellationToken cancellation)
    {
        var saved = ModelFile.Load(path, cancellation);
        return mode < saved.Model.Rank.Count
            ? (saved.Model.Factors[mode], saved.Description.Modes[mode])
            : throw new ArgumentException($"The model in {path} has no mode {mode}.");
    }

    private static (Matrix<double> Factor, ModeInfo Rows) FromMatrix(string path, CancellationToken cancellation)
    {
        var file = TensorFile.Read(path, new ReadOptions { Layout = TextLayout.Matrix }, cancellation);
        return file.Shape is [int rows, int columns]
            ? (Matrix<double>.Build.DenseOfRowMajor(rows, columns, file.ToDense(absent: 0).ToArray()), file.Modes[0])
            : throw new ArgumentException(
                $"{path} holds a {file}, but a factor is a matrix with a row per index and a column per component.");
    }

    private IEnumerable<(string Mode, string Path)> Pairs(ParseResult line) => (line.GetValue(this) ?? []).Select(text =>
        text.Split('=', 2) is [{ Length: > 0 } mode, { Length: > 0 } path]
            ? (mode, path)
            : throw new ArgumentException($"{Name} needs MODE=FILE, such as 1=spectra.csv, but it is '{text}'."));
}
