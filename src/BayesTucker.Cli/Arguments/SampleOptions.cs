using System.CommandLine;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Landscapes;

namespace BayesTucker.Cli.Arguments;

/// <summary>What <c>unmix</c> and <c>quantify</c> share: a blank, known concentrations and the table of amounts.</summary>
internal sealed class SampleOptions
{
    private readonly ValueOption
        _blank =
            new("--blank", "FILE", "The solvent alone, which is subtracted from each sample. A folder of blanks is averaged."),
        _known = new("--known", "FILE", "A table of known concentrations, with a row per sample and a column per substance."),
        _assign = new("--assign", "NAME=N[,NAME=N]", "A substance's component, from 1. [default: the one that fits best]");

    public ValueOption Amounts { get; } =
        new("--amounts", "FILE", "Write each sample's amounts and concentrations as .csv or .tsv.");

    public OptionGroup Group => new("The samples", [_blank, _known, _assign]);

    public string?[] Sources(ParseResult line) =>
        [_known.Text(line), .. Directory.Exists(_blank.Text(line))
            ? FolderReader.Files(_blank.Text(line)!) : new[] { _blank.Text(line) }];

    public void Claim(ParseResult line, Destinations files)
    {
        _ = (Amounts.Delimiter(line), Assigned(line));
        files.Claim(Amounts.Name, Amounts.Text(line), AtomicFile.CheckWritable);
    }

    public DenseTensor? Blank(ParseResult line, ReadingOptions reading, TensorData like, CancellationToken cancellation) =>
        _blank.Text(line) is { } path ? reading.ReadBeside(line, path, cancellation).OnGridOf(like) : null;

    /// <summary>Null if no concentration is known.</summary>
    public IReadOnlyList<CalibrationLine>? Calibrate(ParseResult line, SampleAmounts samples, ModeInfo names) =>
        _known.Text(line) is { } path ? ComponentFile.Calibrate(path, samples, names, Assigned(line)) : null;

    private Dictionary<string, int>? Assigned(ParseResult line) => _assign.Items(line) is not { } pairs ? null
        : _known.Text(line) is null ? throw new ArgumentException($"{_assign.Name} needs {_known.Name}.")
        : pairs.Select(pair => pair.Split('=') is [var name, var word] && int.TryParse(word, out int number) && number > 0
            ? (name, number - 1)
            : throw _assign.Needs(line, "a substance and a component's number, such as tyrosine=2")).ToDictionary();
}
