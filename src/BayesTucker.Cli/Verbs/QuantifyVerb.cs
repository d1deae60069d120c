using System.CommandLine;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;

namespace BayesTucker.Cli.Verbs;

/// <summary>Measures new samples against saved spectra.</summary>
internal sealed class QuantifyVerb : Verb
{
    private const int MostShown = 20;

    private readonly FileArgument
        _model = new("MODEL", "A file saved with unmix --model."),
        _input = new("INPUT", "One sample, a stack of them, or a folder with a file for each.");

    private readonly Flag _json = Flag.Json();
    private readonly SampleOptions _samples = new();
    private readonly ReadingOptions _reading = new();

    public QuantifyVerb()
        : base(
            "quantify", "Measure new samples against saved spectra, and flag those that hold something else.",
            "components.npz new-samples --scatter 15 --amounts amounts.csv") =>
        Accept([_model, _input], [_samples.Group, new(Results, [_samples.Amounts, _json]), .. _reading.Groups]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var files =
            new Destinations([_model.Path(line), .. _reading.Sources(line, _input.Path(line)), .. _samples.Sources(line)]);
        _samples.Claim(line, files);
        var (components, fitted, savedLines) = ComponentFile.Load(_model.Path(line), cancellation);
        var data = _reading.Read(line, _input.Path(line), terminal, cancellation);
        var names = data.Shape.Count == fitted.Shape.Count ? data.Modes[0]
            : new ModeInfo(fitted.Modes[0].Name, [Path.GetFileNameWithoutExtension(_input.Path(line))]);
        var samples = components.Quantify(data.OnGridOf(fitted), _samples.Blank(line, _reading, fitted, cancellation));
        var lines = _samples.Calibrate(line, samples, names) ?? savedLines;
        files.Write(_samples.Amounts.Text(line), path => ComponentFile.WriteAmounts(path, samples, names, lines, cancellation));

        var summary = new Summary().Line("Samples", $"{samples.Count:N0}").Field("components", components.Count);
        var (amounts, std) = (samples.Amounts, samples.AmountStd);
        for (int i = 0; i < Math.Min(samples.Count, MostShown); i++)
        {
            var figures = lines is [] ? amounts.Row(i).Zip(std.Row(i), (amount, error) => $"{amount:G4} ± {error:G2}")
                : lines.Select(of => of.Predict(samples)[i] is var found
                    ? $"{of.Substance} {found.Value:G4} ({found.Low:G4} to {found.High:G4})" : "");
            summary.Line(
                i > 0 ? "" : lines is [] ? "Amounts" : "Found", $"{names.Labels?[i] ?? $"{i}"}: {string.Join(", ", figures)}");
        }

        NewSliceSummary.Outcome(summary.Samples(samples, names, lines), samples.Verdict, null).Wrote(files)
            .Print(terminal, _json.IsOn(line));
    }
}
