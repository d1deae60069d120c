using System.CommandLine;
using System.Diagnostics;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Reading;

namespace BayesTucker.Cli.Verbs;

/// <summary>Brings a saved model up to date with the data so far.</summary>
internal sealed class UpdateVerb : Verb
{
    private readonly FileArgument _saved = FileArgument.Model(), _input = new("INPUT", "The data so far, old and new.");
    private readonly ValueOption
        _model = new("--model", "FILE.npz", "Save the new model. This may be MODEL, which is then replaced in one step."),
        _threads = ValueOption.Threads();

    private readonly Flag _denoise = Flag.Denoise(), _zeros = Flag.AbsentZero(), _json = Flag.Json();
    private readonly TensorOutputs _tensors = new("Write the data with its gaps filled.");
    private readonly ModelOutputs _views = new();
    private readonly NewSliceSummary _alarms = new();
    private readonly ReadingOptions _reading = new();

    public UpdateVerb()
        : base(
            "update", "Take new days, new sensors and corrections into a saved model, and raise an alarm if they are unusual.",
            "model.npz readings.csv --fold day --model model.npz --json") => Accept(
        [_saved, _input],
        [
            new(Results, [_model, .. _tensors.All, _denoise, _tensors.MarkFilled, _tensors.LikeInput,
                .. _views.All, _alarms.Rate, _json]),
            new("The fit", [_zeros, _threads]), .. _reading.Groups,
        ]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var (rate, threads) = (_alarms.RateOf(line), _threads.Integer(line, least: 1));
        var files = new Destinations(_reading.Sources(line, _input.Path(line)));
        files.Claim(_model.Name, _model.Text(line), ModelFile.CheckWritable);
        files.Protect(_saved.Path(line));
        _tensors.Claim(line, files);
        _views.Claim(line, files);

        var (old, fitted) = ModelFile.Load(_saved.Path(line), cancellation);
        var data = _reading.Read(line, _input.Path(line), terminal, cancellation);
        _tensors.CheckLayout(line, data, terminal);
        _tensors.CheckRoom(line, data.Shape);
        var options = new UpdateOptions { Places = fitted.PlacesIn(data), Threads = threads };
        data = data.WithDomainOf(fitted, options.Places);
        var clock = Stopwatch.StartNew();
        var update = ProgressDisplay.Follow(terminal, progress => data.WithLabels(() => Tucker.Update(
            old, _zeros.IsOn(line) ? data.Source.WithAbsentAsZero() : data.Source, options, progress, cancellation)));
        var (estimate, seconds) = (update.Estimate, clock.Elapsed.TotalSeconds);

        files.Write(_model.Text(line), path => estimate.SaveAs(path, data, cancellation));
        _tensors.Write(
            line, files,
            () => _denoise.IsOn(line) ? estimate.Reconstruct() : estimate.Fill(data.ToDense(_zeros.IsOn(line) ? 0 : double.NaN)),
            () => estimate, data, cancellation);
        _views.Write(line, files, estimate, data, _input.Path(line), cancellation);

        var added = update.Added.Index().Where(mode => mode.Item.Count > 0)
            .Select(mode => $"{mode.Item.Count:N0} of {data.Modes[mode.Index]}");
        var summary = new Summary().Shape(data.Shape)
            .Line("New", string.Join(", ", added.DefaultIfEmpty("no indices"))).Field("added", update.Added)
            .Line("Choice", update.ChoseAfresh is { } reason ? $"Made afresh. {reason}" : "Kept")
            .Field("choseAfresh", update.ChoseAfresh)
            .Describe(estimate, data).Warn(_tensors.Warnings(line, estimate));
        if (update.NewSlices is { } slices)
        {
            NewSliceSummary.Add(
                summary.Field("mode", slices.Mode), slices, fitted,
                i => EntryNames.Label(data, slices.Mode, update.Added[slices.Mode][i]), rate);
        }
        else
        {
            summary.Field("alarm", false);
        }

        summary.WarnIf(_model.Text(line) is null, "not-saved", "The new model was not saved.", "Name a file with --model.");
        summary.Time(seconds).Wrote(files).Print(terminal, _json.IsOn(line));
    }
}
