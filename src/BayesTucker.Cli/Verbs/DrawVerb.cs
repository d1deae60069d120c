using System.CommandLine;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;

namespace BayesTucker.Cli.Verbs;

/// <summary>Writes random tensors from a saved model's posterior, stacked along a new first mode.</summary>
internal sealed class DrawVerb : Verb
{
    private const int DefaultCount = 5;

    private readonly FileArgument _model = FileArgument.Model();
    private readonly ValueOption
        _out = new("--out", "FILE", "Write the draws, stacked along a new first mode.") { Required = true },
        _count = new("--count", "N", $"The number of draws. [default: {DefaultCount}]"),
        _data = new("--data", "FILE", "Keep this file's observed entries and draw only its gaps, for multiple imputation."),
        _seed = new("--seed", "N", "Fixes the draws. [default: 0]");

    private readonly Flag _signal = new("--signal", "Leave the noise out.");
    private readonly ReadingOptions _reading = new();

    public DrawVerb()
        : base("draw", "Draw random tensors from a saved model, or impute a file's gaps several times.",
            "model.npz --count 5 --out draws.npy") =>
        Accept([_model], [new(Results, [_out, _count, _data, _signal, _seed]), .. _reading.Groups]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        int count = _count.Integer(line, least: 1) ?? DefaultCount, seed = _seed.Integer(line, least: 0) ?? 0;
        var files = new Destinations([_model.Path(line), .. _reading.Sources(line, _data.Text(line) ?? "")]);
        files.ClaimTensor(_out.Name, _out.Text(line));
        var (estimate, fitted) = ModelFile.Load(_model.Path(line), cancellation);
        int[] shape = [count, .. fitted.Shape];
        TensorOutputs.CheckRoom(
            _out, line, shape, "Lower --count, or draw the entries that you need with bayestucker predict --draws.");
        var known = _data.Text(line) is { } path
            ? _reading.ReadLike(fitted, line, path, _reading.From(line), terminal, cancellation).AlignedWith(fitted).ToDense()
            : null;
        double[] stack = new double[(int)Words.Cells(shape)];
        var uncertainty = _signal.IsOn(line) ? Uncertainty.Signal : Uncertainty.Observation;
        var draws = known is null ? estimate.Draw(count, seed, uncertainty) : estimate.Impute(known, count, seed, uncertainty);
        foreach (var (k, draw) in draws.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            draw.Values.CopyTo(stack.AsSpan(k * draw.Length));
        }

        var annotations = fitted.Annotations with
        {
            Modes = [new ModeInfo("draw"), .. fitted.Modes],
            Domain = fitted.Annotations.Domain?.Stacked(count),
            Geometry = null,
            Command = Words.Command(line),
        };
        var result = new TensorData(DenseTensor.Wrap(stack, shape), null, annotations);
        files.Write(_out.Text(line), file => TensorFile.Write(file, result, cancellation));
        new Summary().Line("Shape", Words.Sizes(shape)).Line("Wrote", files.Written[0]).Print(terminal, asJson: false);
    }
}
