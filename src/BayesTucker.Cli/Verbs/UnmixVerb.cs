using System.CommandLine;
using System.Diagnostics;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Landscapes;

namespace BayesTucker.Cli.Verbs;

/// <summary>Finds the pure components of a set of mixtures.</summary>
internal sealed class UnmixVerb : Verb
{
    private readonly FileArgument _input =
        new("INPUT", "Three or more modes with the samples first, or a folder with a file for each sample.");
    private readonly ValueOption
        _components = new("--components", "N", "The number of components. [default: found from the data]"),
        _model = new("--model", "FILE.npz", "Save the components and their calibration, for quantify."),
        _openFluor = new("--openfluor", "FILE.txt", "Write the spectra for the OpenFluor database."),
        _out = new("--out", "FILE", "Write the sum of the components in each sample.");

    private readonly Flag _signed = new("--signed", "Let spectra and amounts be negative."), _json = Flag.Json();
    private readonly SampleOptions _samples = new();
    private readonly ModelOutputs _views = new();
    private readonly FittingOptions _fitting = new();
    private readonly ReadingOptions _reading = new();

    public UnmixVerb()
        : base(
            "unmix", "Find how many substances some mixtures hold, their spectra and their amounts, with error bars.",
            "landscapes --scatter 15 --amounts amounts.csv --report report.html") => Accept(
        [_input],
        [
            new("The components", [_components, _signed]), _samples.Group,
            new(Results, [_samples.Amounts, .. _views.All, _openFluor, _out, _model, _json]), .. _reading.Groups,
            .. _fitting.Groups,
        ]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var (fit, count) = (_fitting.From(line), _components.Integer(line, least: 1));
        var files = Claim(line);
        var data = _reading.Read(line, _input.Path(line), terminal, cancellation);
        _ = _openFluor.Text(line) is null ? null : OpenFluor.AxesOf(data);
        var options = new UnmixOptions
        {
            Components = count,
            AllowNegative = _signed.IsOn(line),
            Blank = _samples.Blank(line, _reading, data, cancellation),
            Fit = _fitting.Suited(fit, line, new FitInput(data, null, null, cancellation)),
        };
        var clock = Stopwatch.StartNew();
        var components =
            ProgressDisplay.Follow(terminal, progress => Tucker.Unmix(data.ToDense(), options, progress, cancellation));
        double seconds = clock.Elapsed.TotalSeconds;
        var result = new SavedComponents(components, data, _samples.Calibrate(line, components.Samples, data.Modes[0]) ?? []);

        files.Write(_model.Text(line), path => ComponentFile.Save(path, result, cancellation));
        files.Write(
            _samples.Amounts.Text(line),
            path => ComponentFile.WriteAmounts(path, components.Samples, data.Modes[0], result.Lines, cancellation));
        files.Write(_openFluor.Text(line), path => ComponentFile.WriteOpenFluor(path, result, cancellation));
        files.Write(_out.Text(line), path => TensorFile.Write(path, components.Reconstruct(), data, cancellation));
        _views.Write(line, files, result, _input.Path(line), cancellation);
        new Summary().Shape(data.Shape).Components(result).Time(seconds).Wrote(files).Print(terminal, _json.IsOn(line));
    }

    private Destinations Claim(ParseResult line)
    {
        var files = new Destinations(
            [.. _reading.Sources(line, _input.Path(line)), .. _samples.Sources(line), .. _fitting.Sources(line),
                _fitting.WarmStart.Text(line)]);
        files.Claim(_model.Name, _model.Text(line), ModelFile.CheckWritable);
        files.Claim(_openFluor.Name, _openFluor.Text(line), AtomicFile.CheckWritable);
        files.ClaimTensor(_out.Name, _out.Text(line));
        _samples.Claim(line, files);
        _views.Claim(line, files);
        return files;
    }
}
