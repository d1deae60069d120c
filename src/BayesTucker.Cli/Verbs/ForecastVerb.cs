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
        _steps = new("--steps", "N", "The rows to forecast, or days if folded. [default: 1, or as far as the drivers go]"),
        _mode = new("--mode", "MODE", "The mode of time. [default: the one with dates, or else with the most order]"),
        _drivers = new("--drivers", "NAME[,NAME...]", "Channels that are known in advance, and fill the last rows alone."),
        _threads = ValueOption.Threads();

    private readonly Flag _noDrivers = new("--no-drivers", "Start after the last row, even if it holds only some channels.");
    private readonly Flag _json = Flag.Json();
    private readonly TensorOutputs _tensors = new("Write the forecast.");
    private readonly LimitOptions _limits = new();
    private readonly ReadingOptions _reading = new();

    public ForecastVerb()
        : base("forecast", "Look ahead along time, with intervals that were tested on the data's own past.",
            "readings.csv --steps 24 --out next.csv") =>
        Accept([_input], [new("The forecast", [_steps, _mode, _drivers, _noDrivers, _threads]),
            new(Results, [.. _tensors.All, _json]), _limits.ForForecasts, .. _reading.Groups]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var (steps, threads) = (_steps.Integer(line, least: 1), _threads.Integer(line, least: 1));
        if (_noDrivers.IsOn(line) && _drivers.Text(line) is not null)
        {
            throw new ArgumentException($"{_drivers.Name} and {_noDrivers.Name} contradict each other. Give one of them.");
        }

        var files = new Destinations(_reading.Sources(line, _input.Path(line)));
        _tensors.Claim(line, files);
        var data = _reading.Read(line, _input.Path(line), terminal, cancellation);
        var options = new ForecastOptions
        {
            Steps = steps,
            Mode = _mode.Text(line) is { } word ? data.Modes.Find(word, _mode.Name) : null,
            Drivers = _drivers.Items(line) is { } names ? data.FindChannels(names) : _noDrivers.IsOn(line) ? [] : null,
            Threads = threads,
            Bounds = _limits.Bounds(line, data),
            Angles = _limits.Angles(line, data),
        };
        var clock = Stopwatch.StartNew();
        var labelled = ProgressDisplay.During(
            terminal, "Testing on the past", () => data.WithLabels(() => LabelledForecast.Of(data, options, cancellation)));
        var (forecast, seconds) = (labelled.Forecast, clock.Elapsed.TotalSeconds);
        _tensors.Write(
            line, files, () => forecast.Mean, () => forecast.Std, () => forecast.Distribution, labelled.Like, cancellation);

        var test = forecast.Test;
        var summary = Window(labelled, data)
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

    /// <summary>Says which slices were forecast, and what was known of them.</summary>
    private static Summary Window(LabelledForecast labelled, TensorData data)
    {
        var (forecast, time) = (labelled.Forecast, labelled.Like.Modes[labelled.Forecast.Mode]);
        string span =
            time.Labels switch { [var only] => $": {only}", [var first, .., var last] => $": {first} to {last}", _ => "" };
        string[] drivers = [.. forecast.Drivers.Select(data.LabelOf)];
        var summary = new Summary().Shape(forecast.Mean.Shape)
            .Line("Ahead", $"{forecast.Mean.Shape[forecast.Mode]:N0} of {time}{span}")
            .Field("mode", forecast.Mode).Field("first", forecast.First).Field("sorted", labelled.WasSorted)
            .Field("drivers", drivers);
        if (labelled.WasSorted)
        {
            summary.Line("", "The data was not oldest first, so it was sorted. The forecast is oldest first.");
        }

        return drivers is [] ? summary : summary.Line("Drivers", string.Join(", ", drivers))
            .Line("", "Their values are returned as given, and were known as far ahead in each test.");
    }
}
