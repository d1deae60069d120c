using System.CommandLine;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Models;

namespace BayesTucker.Cli.Verbs;

/// <summary>Scores and fills slices that a saved model has not seen.</summary>
internal sealed class ProjectVerb : Verb
{
    private readonly NewSliceSummary _alarms = new();
    private readonly FileArgument _model = FileArgument.Model(), _input = FileArgument.Input();
    private readonly ValueOption
        _mode = new("--mode", "MODE", "The mode that the slices are new in. [default: the one that differs from the model's]"),
        _scores = new("--scores", "FILE", "Write each slice's novelty, scores and their standard deviations as .csv or .tsv.");

    private readonly Flag _denoise = Flag.Denoise(), _zeros = Flag.AbsentZero(), _clean = Flag.Clean(), _json = Flag.Json();
    private readonly TensorOutputs _tensors = new("Write the slices with their gaps filled.") { HasSavedModel = true };
    private readonly ReadingOptions _reading = new();

    public ProjectVerb()
        : base("project", "Score new slices with a saved model, fill their gaps, and say how novel they are.",
            "model.npz today.csv --out filled.csv") =>
        Accept([_model, _input], [
            new(Results, [_mode, _scores, .. _tensors.ForFills, _denoise, _clean, _zeros, _json]),
            new("Alarms", [_alarms.Rate]), .. _reading.Groups]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var files = new Destinations([_model.Path(line), .. _reading.Sources(line, _input.Path(line))]);
        files.Claim(_scores.Name, _scores.Text(line), AtomicFile.CheckWritable);
        _tensors.Claim(line, files);
        var (delimiter, rate) = (_scores.Delimiter(line), _alarms.RateOf(line));
        var saved = ModelFile.Load(_model.Path(line), cancellation);
        var fitted = saved.Description;
        var data = _reading.ReadLike(fitted, line, _input.Path(line), _reading.From(line), terminal, cancellation);
        int mode = _mode.Text(line) is { } word ? fitted.Modes.Find(word, _mode.Name) : data.FindNewMode(fitted);
        var slices = data.AlignedWith(fitted, mode);
        _tensors.CheckLayout(line, slices, terminal);
        _tensors.CheckRoom(line, slices.Shape);
        var entries =
            _zeros.IsOn(line) && data.Sparse is not null ? SparseTensor.FromDense(slices.ToDense(absent: 0)) : slices.Sparse!;

        var projection = slices.WithLabels(() => Tucker.Project(saved.Estimate, entries, mode, cancellation));
        var estimate = new Lazy<ITensorEstimate>(
            () => ProgressDisplay.During(terminal, "Calibrating", () => projection.Calibrate(cancellation)));
        files.Write(
            _scores.Text(line),
            path => AtomicFile.Write(path, stream => ScoreFile.Write(stream, projection, slices, delimiter), cancellation));
        bool cleans = _clean.IsOn(line) || saved.Cleans;
        var values = new Lazy<DenseTensor>(() => _denoise.IsOn(line) ? estimate.Value.Reconstruct()
            : estimate.Value.Fill(cleans ? projection.Screening.Clean(entries.ToDense()) : entries.ToDense()));
        var like = _tensors.WriteFlags(
            line, files, projection.Screening, () => entries.ToDense(), () => values.Value,
            cleans ? slices.Without(projection.Screening) : slices, cancellation);
        _tensors.Write(line, files, () => values.Value, () => estimate.Value, like, cancellation);
        var summary = new Summary()
            .Line("Slices", $"{slices.Shape[mode]:N0} of {slices.Modes[mode].Name}").Field("mode", mode)
            .Field("shape", slices.Shape)
            .Line("Observed", Words.Share(projection.Model.ObservedCount, slices.Shape))
            .Field("observed", projection.Model.ObservedCount)
            .Screened(projection.Screening, slices).Warn(projection.Screening.Warnings(cleans), slices)
            .Warn(estimate.IsValueCreated ? _tensors.Warnings(line, estimate.Value) : []);
        var verdict = projection.Judge(rate);
        int empty = slices.Shape[mode] - entries.Indices(mode).ToArray().Distinct().Count();
        summary.WarnIf(empty > 0, "empty-slices", $"Slices with no observed entry: {empty:N0}. Their scores are zero.");
        NewSliceSummary.Add(summary, verdict, slices, projection, Enumerable.Range(0, slices.Shape[mode])).Wrote(files)
            .Print(terminal, _json.IsOn(line));
    }
}
