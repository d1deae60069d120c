using System.CommandLine;
using System.Diagnostics;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;

namespace BayesTucker.Cli.Verbs;

/// <summary>Brings a saved model up to date with the data so far.</summary>
internal sealed class UpdateVerb : Verb
{
    private readonly FileArgument _saved = FileArgument.Model(), _input = new("INPUT", "The data so far, old and new.");
    private readonly ValueOption
        _model = new("--model", "FILE.npz", "Save the new model. This may be MODEL, which is then replaced in one step."),
        _normalAfter =
            new("--normal-after", "N", "The slices for which a channel rings before that is normal. [default: 7 to 14]"),
        _threads = ValueOption.Threads();

    private readonly Flag _denoise = Flag.Denoise(), _zeros = Flag.AbsentZero(), _clean = Flag.Clean(), _json = Flag.Json();
    private readonly TensorOutputs _tensors = new("Write the data with its gaps filled.") { HasSavedModel = true };
    private readonly ModelOutputs _views = new();
    private readonly NewSliceSummary _alarms = new();
    private readonly ReadingOptions _reading = new();

    public UpdateVerb()
        : base(
            "update", "Take new days, new sensors and corrections into a saved model, and raise an alarm if they are unusual.",
            "model.npz readings.csv --fold day --model model.npz --json") => Accept(
        [_saved, _input],
        [
            new(Results, [_model, .. _tensors.ForFills, _denoise, .. _views.All, _json]),
            new("Alarms", [_alarms.Rate, _normalAfter]), new("The fit", [_clean, _zeros, _threads]), .. _reading.Groups,
        ]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var options = new UpdateOptions
        {
            FalseAlarmRate = _alarms.RateOf(line),
            NormalAfter = _normalAfter.Integer(line, least: 2),
            Clean = _clean.IsOn(line),
            Threads = _threads.Integer(line, least: 1),
        };
        var files = Claim(line);
        string? target = _model.Text(line);
        using var turn = target is null ? null
            : ModelFile.Lock(
                target, () => terminal.Note([$"Another update of {target} is running. This one waits."]), cancellation);

        var (old, fitted) = ModelFile.Load(_saved.Path(line), cancellation);
        var data = _reading.ReadLike(fitted, line, _input.Path(line), _reading.From(line), terminal, cancellation);
        _tensors.CheckLayout(line, data, terminal);
        _tensors.CheckRoom(line, data.Shape);
        options = options.For(fitted, data);
        data = data.WithDomainOf(fitted, options.Places!);
        var clock = Stopwatch.StartNew();
        var update = ProgressDisplay.Follow(terminal, progress => data.WithLabels(() => Tucker.Update(
            old, _zeros.IsOn(line) ? data.Source.WithAbsentAsZero() : data.Source, options, progress, cancellation)));
        var (estimate, summary) = (update.Estimate, Describe(update, data, line, clock.Elapsed.TotalSeconds));

        DenseTensor Given() => data.ToDense(_zeros.IsOn(line) ? 0 : double.NaN);
        var values = new Lazy<DenseTensor>(() => _denoise.IsOn(line) ? estimate.Reconstruct() : estimate.Fill(Given()));
        var like = _tensors.WriteFlags(
            line, files, estimate.Screening, Given, () => values.Value, data.AsFilledBy(estimate), cancellation);
        _tensors.Write(line, files, () => values.Value, () => estimate, like, cancellation);
        _views.Write(line, files, estimate, data, _input.Path(line), (summary.Warnings, update.Verdict), cancellation);

        // Once the model is replaced, its readings are no longer new. So all else, the alarm too, is delivered before that.
        void Print() => summary.Wrote(files, target).Print(terminal, _json.IsOn(line));
        if (target is null)
        {
            Print();
        }

        files.Write(target, path => ModelFile.SaveAfter(Print, estimate, path, data, cancellation));
    }

    private Summary Describe(ModelUpdate update, TensorData data, ParseResult line, double seconds)
    {
        var added = update.Added.Index().Where(mode => mode.Item.Count > 0)
            .Select(mode => $"{mode.Item.Count:N0} of {data.Modes[mode.Index]}");
        var summary = new Summary().Shape(data.Shape)
            .Line("New", string.Join(", ", added.DefaultIfEmpty("no indices"))).Field("added", update.Added)
            .Line("Choice", update.ChoseAfresh is { } reason ? $"Made afresh. {reason}" : "Kept")
            .Field("choseAfresh", update.ChoseAfresh)
            .Describe(update.Estimate, data).Warn(_tensors.Warnings(line, update.Estimate)).Field("mode", update.Verdict.Mode);
        NewSliceSummary.Add(summary, update.Verdict, data, update.NewSlices, update.Added[update.Verdict.Mode]);
        summary.WarnIf(_model.Text(line) is null, "not-saved", "The new model was not saved.", "Name a file with --model.");
        return summary.Time(seconds);
    }

    private Destinations Claim(ParseResult line)
    {
        var files = new Destinations(_reading.Sources(line, _input.Path(line)));
        files.Claim(_model.Name, _model.Text(line), ModelFile.CheckWritable);
        files.Protect(_saved.Path(line));
        _tensors.Claim(line, files);
        _views.Claim(line, files);
        return files;
    }
}
