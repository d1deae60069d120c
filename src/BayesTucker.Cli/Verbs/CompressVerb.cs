using System.CommandLine;
using System.Diagnostics;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;

namespace BayesTucker.Cli.Verbs;

/// <summary>Stores a tensor in as few numbers as a relative error allows.</summary>
internal sealed class CompressVerb : Verb
{
    private readonly ValueOption
        _error = new("--error", "E", "The largest relative error to allow, such as 0.01 for 1%."),
        _model = new("--model", "FILE.npz", "Save the core and the factors, for export and info."),
        _threads = ValueOption.Threads();

    private readonly Flag _json = Flag.Json();
    private readonly InputOptions _input = new(sharesWork: false);

    public CompressVerb()
        : base(
            "compress", "Find the smallest Tucker tensor within a relative error of the data.",
            "cube.npy --error 0.01 --model small.npz") =>
            Accept([_input.File], [new("The compression", [_error, _threads]), new(Results, [_model, _json]), .. _input.Groups]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation) =>
        _input.Run(line, terminal, (open, voice) => Run(line, open, voice, cancellation), cancellation);

    private void Run(ParseResult line, InputOpener open, Terminal terminal, CancellationToken cancellation)
    {
        double error = _error.Number(line, "a relative error between 0 and 1, such as 0.01", value => value is > 0 and < 1)
            ?? throw new ArgumentException($"Say how much error to allow, as {_error.Name} 0.01 does for 1%.");
        var options = new CompressionOptions { Threads = _threads.Integer(line, least: 1) };
        var files = new Destinations(_input.Sources(line));
        files.Claim(_model.Name, _model.Text(line), ModelFile.CheckWritable);
        using var input = open(mayStay: true);

        // A row that a table lacks is a gap, but a list of coordinates leaves out its zeros.
        var source = input.Data.Format == TensorFormat.LongTable ? input.Source : input.Source.WithAbsentAsZero();
        var clock = Stopwatch.StartNew();
        var small = ProgressDisplay.During(terminal, "Compressing", () => Tucker.Compress(source, error, options, cancellation));
        double seconds = clock.Elapsed.TotalSeconds;

        files.Write(_model.Text(line), path => small.SaveAs(path, input.Data, cancellation));
        var summary = new Summary().Shape(small.Shape).Parts(small, _model.Text(line)).Time(seconds).Wrote(files);
        summary.WarnIf(
            small.StoredCount >= Words.Cells(small.Shape),
            "not-smaller",
            "The core and the factors hold no fewer numbers than the data.",
            "Allow a larger error.");
        summary.WarnIf(_model.Text(line) is null, "not-saved", "The result was not saved.", "Name a file with --model.");
        summary.Print(terminal, _json.IsOn(line));
    }
}
