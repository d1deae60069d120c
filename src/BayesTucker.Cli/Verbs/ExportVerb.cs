using System.CommandLine;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Streaming;

namespace BayesTucker.Cli.Verbs;

/// <summary>Writes from a saved model what a fit could have written.</summary>
internal sealed class ExportVerb : Verb
{
    private readonly FileArgument _model = FileArgument.Model();
    private readonly TensorOutputs _tensors = new("Write the predictive mean of every entry.");
    private readonly ModelOutputs _views = new();
    private readonly PartOption _part = new();

    public ExportVerb()
        : base("export", "Write a saved model's tensor, error bars, factors or report.", "model.npz --factors factors.csv") =>
            Accept([_model], new OptionGroup(Results, [.. _tensors.All, _part.Option, .. _views.All]));

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        Option[] outputs = [.. _tensors.All, .. _views.All];
        if (outputs.All(option => line.GetResult(option) is null))
        {
            throw new ArgumentException(
                $"Say what to export, with one or more of {string.Join(", ", outputs.Select(option => option.Name))}.");
        }

        var files = new Destinations([_model.Path(line)]);
        _tensors.Claim(line, files);
        _views.Claim(line, files);
        var summary = new Summary();
        if (ModelFile.HoldsTensor(_model.Path(line), cancellation))
        {
            ExportTensor(line, outputs, files, cancellation);
        }
        else if (_part.Ranges(line) is not null)
        {
            throw new ArgumentException(
                $"{_part.Option.Name} is for a compressed tensor. For some entries of a fit, use bayestucker predict.");
        }
        else
        {
            summary.Warn(_tensors.Warnings(line, ExportEstimate(line, files, cancellation)));
        }

        summary.Wrote(files).Print(terminal, asJson: false);
    }

    /// <summary>The labels of a part. A file's geometry and layout describe the whole, and are left behind.</summary>
    private static TensorData PartOf(TensorData whole, Range[] ranges)
    {
        var entries = whole.Sparse![[.. ranges]];
        return new TensorData(entries, [.. whole.Modes.Select((mode, n) => n < ranges.Length ? Cut(n) : mode)]);

        ModeInfo Cut(int mode) => entries.Shape[mode] == whole.Shape[mode]
            ? whole.Modes[mode]
            : new(whole.Modes[mode].Name, whole.SliceLabels(mode).Take(ranges[mode]));
    }

    private void ExportTensor(ParseResult line, Option[] outputs, Destinations files, CancellationToken cancellation)
    {
        var (values, ranges) = ((ValueOption)outputs[0], _part.Ranges(line));
        if (Array.Find(outputs[1..], option => line.GetResult(option) is not null) is { } other)
        {
            throw new ArgumentException(
                $"A compressed tensor has no error bars, which {other.Name} needs. Give {values.Name} alone.");
        }

        var tensor = ModelFile.LoadTuckerTensor(_model.Path(line), cancellation);
        var description = ModelFile.LoadDescription(_model.Path(line), cancellation);
        if (ranges is not null)
        {
            var part = PartOf(description, ranges);
            TensorOutputs.CheckRoom(values, line, part.Shape, $"Ask for less with {_part.Option.Name}.");
            var entries = tensor[[.. ranges]];
            files.Write(values.Text(line), path => TensorFile.Write(path, entries, part, cancellation));
            return;
        }

        if (!MappedOutput.Suits(values.Text(line)!))
        {
            TensorOutputs.CheckRoom(values, line, tensor.Shape, $"Write a .npy file, or ask for less with {_part.Option.Name}.");
        }

        files.Write(values.Text(line), path => TensorFile.WriteReconstruction(path, tensor, description, cancellation));
    }

    private ITensorEstimate ExportEstimate(ParseResult line, Destinations files, CancellationToken cancellation)
    {
        var (estimate, description) = ModelFile.Load(_model.Path(line), cancellation);
        if (estimate is BlockResult)
        {
            _views.RefuseBlocks(line);
        }

        _tensors.CheckRoom(line, description.Shape);
        _tensors.Write(line, files, estimate.Reconstruct, () => estimate, description, cancellation);
        _views.Write(line, files, estimate, description, _model.Path(line), said: default, cancellation);
        return estimate;
    }
}
