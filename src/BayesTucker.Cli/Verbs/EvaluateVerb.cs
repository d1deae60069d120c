using System.CommandLine;
using System.Diagnostics;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;

namespace BayesTucker.Cli.Verbs;

/// <summary>Measures a completion on observed entries that it has not seen.</summary>
internal sealed class EvaluateVerb : Verb
{
    private static readonly HoldOutOptions Defaults = new();

    private readonly ValueOption
        _hide = new("--hide", "SHARE", $"The share of the observed entries to hide. [default: {Defaults.Share}]"),
        _along = new("--along", "MODE[,MODE...]", "Hide whole runs along these modes, such as all hours of a day.");

    private readonly Flag _json = Flag.Json();
    private readonly FittingOptions _fitting = new();
    private readonly LimitOptions _limits = new();
    private readonly InputOptions _input = new();

    public EvaluateVerb()
        : base("evaluate", "Hide some observed entries, fill them, and report the error and the intervals' coverage.",
            "readings.csv --auto") =>
        Accept([_input.File], [new("The test", [_hide, _along, _json]), _limits.ForFits, .. _fitting.Groups, .. _input.Groups]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation) =>
        _input.Run(line, terminal, (open, voice) => Run(line, open, voice, cancellation), cancellation);

    private void Run(ParseResult line, InputOpener open, Terminal terminal, CancellationToken cancellation)
    {
        var options = _fitting.From(line);
        _limits.Check(line);
        double share = _hide.Number(line, "a share between 0 and 1, such as 0.2", x => x is > 0 and < 1) ?? Defaults.Share;
        using var input = open();
        var holdOut = new HoldOutOptions { Share = share, Along = input.Data.Modes.Find(_along, line) };
        options = _limits.Suited(_fitting.Suited(options, line, input), line, input.Data);

        var clock = Stopwatch.StartNew();
        var test = ProgressDisplay.Follow(terminal, progress =>
            input.Data.WithLabels(() => Tucker.Evaluate(input.Source, options, holdOut, progress, cancellation)));

        // The columns of a table are its channels, whether or not they differ in size.
        var channels = input.Data.Annotations.Table is { IsWide: true }
            ? test.ByChannel(input.Data.Shape.Count - 1)
            : test.Channels;
        string interpolation = test.InterpolationRmse is { } error ? $", and linear interpolation {error:G4}" : "";
        new Summary().Shape(input.Data.Shape).Describe(test.Estimate, input.Data, byChannel: false)
            .Time(clock.Elapsed.TotalSeconds)
            .Line("Hidden", $"{test.HiddenCount:N0} entries").Field("hidden", test.HiddenCount)
            .Line("RMS error", $"{test.Rmse:G4} (filling with the mean gives {test.MeanRmse:G4}{interpolation})")
            .Field("rmse", test.Rmse).Field("baselineRmse", test.MeanRmse).Field("interpolationRmse", test.InterpolationRmse)
            .Line("Mean error", $"{test.Mae:G4}").Field("mae", test.Mae)
            .Line("Relative error", double.IsFinite(test.RelativeError) ? Words.Percent(test.RelativeError) : "undefined")
            .Field("relativeError", test.RelativeError)
            .Line("Coverage", $"{Words.Percent(test.Coverage)} lie in their 95% intervals").Field("coverage", test.Coverage)
            .Findings(channels, input.Data).Field("channels", ChannelSummary.Fields(channels, input.Data))
            .Warn(test.WarningDetails).Print(terminal, _json.IsOn(line));
    }
}
