using System.CommandLine;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;

namespace BayesTucker.Cli.Verbs;

/// <summary>Writes from a saved model what a fit could have written.</summary>
internal sealed class ExportVerb : Verb
{
    private readonly FileArgument _model = FileArgument.Model();
    private readonly TensorOutputs _tensors = new("Write the predictive mean of every entry.");
    private readonly ModelOutputs _views = new();

    public ExportVerb()
        : base("export", "Write a saved model's tensor, error bars, factors or report.", "model.npz --factors factors.csv") =>
            Accept([_model], new OptionGroup(Results, [.. _tensors.All, .. _views.All]));

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        if (_tensors.All.Concat(_views.All).All(option => option.Text(line) is null))
        {
            throw new ArgumentException(
                $"Say what to export, with one or more of {string.Join(", ", Options.Select(option => option.Name))}.");
        }

        var files = new Destinations([_model.Path(line)]);
        _tensors.Claim(line, files);
        _views.Claim(line, files);
        var (estimate, description) = ModelFile.Load(_model.Path(line), cancellation);
        if (estimate is BlockResult)
        {
            _views.RefuseBlocks(line);
        }

        _tensors.CheckRoom(line, description.Shape);
        _tensors.Write(line, files, estimate.Reconstruct, () => estimate.PredictStd(), description, cancellation);
        _views.Write(line, files, estimate, description, _model.Path(line), cancellation);
        new Summary().Wrote(files).Print(terminal, asJson: false);
    }
}
