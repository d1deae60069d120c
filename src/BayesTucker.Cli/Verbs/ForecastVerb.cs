using System.CommandLine;
using System.Diagnostics;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;

namespace BayesTucker.Cli.Verbs;

/// <summary>Writes the next slices of a series.</summary>
internal sealed class ForecastVerb : Verb
{
    private readonly FileArgument _input = FileArgument.Input();
    private readonly ValueOption
        _steps = new("--steps", "N", "The number of slices to add: rows of a table, or days if it is folded. [default: 1]"),
        _mode = new("--mode", "MODE", "The mode of time. [default: the one with dates, or else with the most order]"),
        _threads = ValueOption.Threads();

    private readonly Flag _json = Flag.Json();
    private readonly TensorOutputs _tensors = new("Write the forecast.");
    private readonly LimitOptions _limits = new();
    private readonly ReadingOptions _reading = new();

    public ForecastVerb()
        : base("forecast", "Look ahead along time, with intervals that were tested on the data's own past.",
            "readings.csv --steps 24 --out next.csv") =>
        Accept([_input], [new("The forecast", [_steps, _mode, _threads]), new(Results, [.. _tensors.All, _json]),
            _limits.ForForecasts, .. _reading.Groups]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var (steps, threads) = (_steps.Integer(line, least: 1) ?? 1, _threads.Integer(line, least: 1));
        var files = new Destinations(_reading.Sources(line, _input.Path(line)));
        _tensors.Claim(line, files);
        var data = _reading.Read(line, _input.Path(line), terminal, cancellation);
        int? mode = _mode.Text(line) is { } word ? data.Modes.Find(word, _mode.Name)
            : data.Modes.Index().Where(one => one.Item.HasDates).Select(one => (int?)one.Index).FirstOrDefault();
        var options = new ForecastOptions
        {
            Steps = steps,
            Mode = mode,
            Threads = threads,
            Bounds = _limits.Bounds(line, data),
            Angles = _limits.Angles(line, data),
        };
        var clock = Stopwatch.StartNew();
        var forecast = ProgressDisplay.During(
            terminal, "Testing on the past", () => data.WithLabels(() => Tucker.Forecast(data.Source, options, cancellation)));
        double seconds = clock.Elapsed.TotalSeconds;
        _tensors.Write(
            line, files, () => forecast.Mean, () => forecast.Std, () => forecast.Distribution,
            data.Following(forecast.Mode, steps), cancellation);

        var test = forecast.Test;
        var summary = new Summary().Shape(forecast.Mean.Shape).Line("Ahead", $"{steps:N0} of {data.Modes[forecast.Mode]}")
            .Field("mode", forecast.Mode)
            .Field("test", EstimateSummary.Fields(test)).Field("channels", ChannelSummary.Fields(test.Channels, data));
        bool isRelative = test is { Channels.Count: > 0, Error: > 0 };
        string tested = $"forecasts of {test.Count:N0} earlier entries";
        summary.Line(isRelative ? "Tested on" : "RMS error", isRelative ? tested : $"{test.Error:G4}, in {tested}");
        foreach (var trial in test.Trials.OrderBy(trial => trial.Error))
        {
            string error = isRelative ? $"{trial.Error / test.Error:F2} times the forecast's error" : $"{trial.Error:G4}";
            summary.Line("", $"{error} for {trial.Name}, which gets {100 * trial.Weight:F0}% of the weight");
        }

        summary.Errors(test.Channels, data).Warn(forecast.WarningDetails, data)
            .Warn(_tensors.Warnings(line, () => forecast.Distribution.WarningDetails))
            .Time(seconds).Wrote(files).Print(terminal, _json.IsOn(line));
    }
}
