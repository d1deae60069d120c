using System.CommandLine;
using System.Diagnostics;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Binary;

namespace BayesTucker.Cli.Verbs;

/// <summary>Learns to predict quantities or classes from some samples, or applies what was learnt to new ones.</summary>
internal sealed class RegressVerb : Verb
{
    private readonly FileArgument _input =
        new("INPUT", "Two or more modes with the samples first, or a folder with a file for each sample.");
    private readonly ValueOption
        _known = new("--known", "FILE", "A table with a row per standard and a column per quantity, or per set of classes."),
        _targets = new("--targets", "A[,B...]", "The columns to predict. [default: all]"),
        _classes = new("--classes", "A[,B...]", "Columns whose numbers stand for classes. A column of words always does."),
        _group = new("--group", "COLUMN", "A column that is the same for replicates, which are then tested together."),
        _components = new("--components", "N", "The number of scores to use. [default: by cross-validation]"),
        _folds = new("--folds", "N", "The parts of the cross-validation. [default: 10 for up to 20 standards, else 5]"),
        _apply = new("--apply", "MODEL", "Predict with a saved regression. Then --known only tests it."),
        _out = new("--out", "FILE", "Write each sample's predictions as .csv or .tsv."),
        _model = new("--model", "FILE.npz", "Save the regression, for --apply.");

    private readonly Flag _json = Flag.Json();
    private readonly ModelOutputs _views = new();
    private readonly FittingOptions _fitting = new();
    private readonly ReadingOptions _reading = new();

    public RegressVerb()
        : base(
            "regress", "Predict a quantity or a class of each sample from standards, with intervals or probabilities.",
            "landscapes --known known.csv --out predictions.csv --report report.html") => Accept(
        [_input],
        [
            new("What is known", [_known, _targets, _classes, _group]), new("The regression", [_components, _folds, _apply]),
            new(Results, [_out, _views.Report, _model, _json]), .. _reading.Groups, .. _fitting.Groups,
        ]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        RefuseClashes(line);
        var options = new RegressionOptions
        {
            Components = _components.Integer(line, least: 1),
            Folds = _folds.Integer(line, least: 2),
            Fit = _fitting.From(line),
        };
        var files = Claim(line);
        var saved = _apply.Text(line) is { } path ? RegressionFile.Load(path, cancellation) : null;
        var data = _reading.Read(line, _input.Path(line), terminal, cancellation);
        bool isOneSample = saved is not null && data.Shape.Count < saved.Description.Shape.Count;
        var names = isOneSample
            ? new ModeInfo(saved!.Description.Modes[0].Name, [Path.GetFileNameWithoutExtension(_input.Path(line))])
            : new ModeInfo(data.Modes[0].Name, data.SliceLabels(0)) { Origin = data.Modes[0].Origin };
        var known = Known(line, names, saved?.Regression, cancellation);

        var clock = Stopwatch.StartNew();
        options = options with { Fit = _fitting.Suited(options.Fit, line, new FitInput(data, null, null, cancellation)) };
        var regression = saved?.Regression
            ?? ProgressDisplay.Follow(terminal, progress => Tucker.Regress(data, known!, options, progress, cancellation));
        var result = saved?.Predict(data, known, cancellation) ?? regression.Result;
        double seconds = clock.Elapsed.TotalSeconds;

        files.Write(_model.Text(line), file => RegressionFile.Save(file, new SavedRegression(regression, data), cancellation));
        files.Write(_out.Text(line), file => RegressionFile.WritePredictions(file, result, names, cancellation));
        _views.Write(line, files, (regression, result, names), _input.Path(line), cancellation);
        new Summary().Shape(data.Shape).Regression(regression, result, names).Time(seconds).Wrote(files)
            .Print(terminal, _json.IsOn(line));
    }

    /// <summary>A saved regression says which columns matter, and which of them hold classes.</summary>
    private KnownValues? Known(ParseResult line, ModeInfo names, RegressionModel? saved, CancellationToken cancellation)
    {
        string[]? wanted = _targets.Items(line) ?? saved?.Components.Keys.ToArray();
        var columns = new KnownColumns
        {
            Targets = wanted,
            Classes = _classes.Items(line) ?? saved?.Result.Classes.Select(set => set.Name).Intersect(wanted!).ToArray(),
            Group = _group.Text(line),
            Encoding = _reading.From(line).Encoding,
        };
        return _known.Text(line) is { } path
            ? RegressionFile.ReadKnown(path, names, names.Labels!.Count, columns, cancellation)
            : null;
    }

    private void RefuseClashes(ParseResult line)
    {
        Option? FirstGiven(IEnumerable<Option> options) =>
            options.FirstOrDefault(option => line.GetResult(option) is { Implicit: false });
        Option[] learning =
            [_classes, _group, _components, _folds, _model, .. _fitting.Groups.SelectMany(group => group.Options)];
        string? problem =
            _apply.Text(line) is null && _known.Text(line) is null
                ? $"Give {_known.Name} with the standards' values, or {_apply.Name} with a saved regression."
            : _apply.Text(line) is not null && FirstGiven(learning) is { } needless
                ? $"{_apply.Name} uses a regression as it was saved, so it takes no {needless.Name}."
            : _known.Text(line) is null && _targets.Text(line) is not null ? $"{_targets.Name} needs {_known.Name}."
            : null;
        if (problem is not null)
        {
            throw new ArgumentException(problem);
        }
    }

    private Destinations Claim(ParseResult line)
    {
        var files = new Destinations(
            [.. _reading.Sources(line, _input.Path(line)), .. _fitting.Sources(line), _known.Text(line), _apply.Text(line)]);
        _ = _out.Delimiter(line);
        files.Claim(_out.Name, _out.Text(line), AtomicFile.CheckWritable);
        files.Claim(_model.Name, _model.Text(line), ModelFile.CheckWritable);
        _views.ClaimReport(line, files);
        return files;
    }
}
