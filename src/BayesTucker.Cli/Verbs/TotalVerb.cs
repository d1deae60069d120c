using System.CommandLine;
using System.Diagnostics;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;

namespace BayesTucker.Cli.Verbs;

/// <summary>Adds up a file's readings and a saved model's fills.</summary>
internal sealed class TotalVerb : Verb
{
    private readonly FileArgument _model = FileArgument.Model(), _input = new("INPUT", "The data that the model was fitted to.");
    private readonly ValueOption
        _by = new("--by", "day|week|month|year", "Make a total for each period."),
        _over = new("--over", "MODES", "Sum over these whole modes, with commas between."),
        _filled = new("--filled-share", "FILE", "Write the share of each total's entries that were filled."),
        _seed = new("--seed", "N", "Fixes the draws and the test. [default: 0]"),
        _threads = ValueOption.Threads();

    private readonly Flag _mean = new("--mean", "Give means instead of sums."), _json = Flag.Json();
    private readonly TensorOutputs _tensors = new("Write the totals.", "total");
    private readonly ReadingOptions _reading = new();

    public TotalVerb()
        : base(
            "total", "Add up readings and fills by period or over modes, with intervals that were tested on sums.",
            "model.npz readings.csv --by month --out months.csv --std months-std.csv") => Accept(
        [_model, _input],
        [
            new("The totals", [_by, _over, _mean, _seed, _threads]),
            new(Results, [.. _tensors.All, _filled, _json]), .. _reading.Groups,
        ]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var period = _by.Choice(line, Enum.GetValues<CalendarPeriod>());
        var options = new TotalOptions
        {
            Mean = _mean.IsOn(line),
            Seed = _seed.Integer(line, least: 0) ?? 0,
            Threads = _threads.Integer(line, least: 1),
        };
        var files = Claim(line);
        var (estimate, fitted) = ModelFile.Load(_model.Path(line), cancellation);
        int[] over = fitted.Modes.Find(_over, line) ?? [];
        var layout = period is { } by ? TotalLayout.By(fitted, by, over) : TotalLayout.Over(fitted, over);
        _tensors.CheckRoom(line, layout.Description.Shape);
        var data =
            _reading.ReadLike(fitted, line, _input.Path(line), _reading.From(line).OnGridOf(fitted), terminal, cancellation)
            .AlignedWith(fitted).ToDense();

        var clock = Stopwatch.StartNew();
        var totals = ProgressDisplay.During(
            terminal, "Testing on sums", () => Tucker.Total(estimate, data, layout.Grouping, options, cancellation));
        double seconds = clock.Elapsed.TotalSeconds;
        _tensors.Write(
            line, files, () => totals.Values, () => totals.Std, () => totals.Distribution, layout.Description, cancellation);
        files.Write(_filled.Text(line), path => TensorFile.Write(path, totals.FilledShare, layout.Description, cancellation));

        double most = totals.FilledShare.ToArray().Where(double.IsFinite).DefaultIfEmpty().Max();
        string test = totals.TestedSums > 0
            ? $"{totals.TestedSums:N0} sums of hidden readings, which multiplied the intervals by about {totals.IntervalScale:G3}"
            : "none";
        new Summary().Shape(totals.Values.Shape)
            .Line("Filled", $"up to {100 * most:F1}% of a total's entries").Field("mostFilled", most)
            .Line("Test", test).Field("testedSums", totals.TestedSums).Field("intervalScale", totals.IntervalScale)
            .Warn(layout.WarningDetails).Warn(totals.WarningDetails, fitted)
            .Time(seconds).Wrote(files).Print(terminal, _json.IsOn(line));
    }

    private Destinations Claim(ParseResult line)
    {
        if ((_by.Text(line) ?? _over.Text(line)) is null)
        {
            throw new ArgumentException($"Say what to add up, with {_by.Name} {_by.HelpName} or {_over.Name} {_over.HelpName}.");
        }

        var files = new Destinations([_model.Path(line), .. _reading.Sources(line, _input.Path(line))]);
        _tensors.Claim(line, files);
        files.ClaimTensor(_filled.Name, _filled.Text(line));
        return _tensors.Paths(line) is [] && _filled.Text(line) is null
            ? throw new ArgumentException("Name a file for the totals, with --out, --std or --quantile.")
            : files;
    }
}
