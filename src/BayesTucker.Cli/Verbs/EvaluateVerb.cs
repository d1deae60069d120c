using System.CommandLine;
using System.Diagnostics;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Fitting;
using BayesTucker.Cli.Output;

namespace BayesTucker.Cli.Verbs;

/// <summary>Measures a completion on observed entries that it has not seen.</summary>
internal sealed class EvaluateVerb : Verb
{
    private const double DefaultShare = 0.1, Level = 0.95, NormalQuantile = 1.959963984540054;

    private readonly FileArgument _input = FileArgument.Input();
    private readonly ValueOption
        _hide = new("--hide", "SHARE", $"The share of the observed entries to hide. [default: {DefaultShare}]"),
        _along = new("--along", "MODE[,MODE...]", "Hide whole runs along these modes, such as all hours of a day.");

    private readonly Flag _json = Flag.Json();
    private readonly Routes _routes = new();
    private readonly FittingOptions _fitting = new();
    private readonly ReadingOptions _reading = new();

    public EvaluateVerb()
        : base("evaluate", "Hide some observed entries, fill them, and report the error and the intervals' coverage.") =>
        Accept([_input], [_hide, _along, _json, .. _routes.Options, .. _fitting.ForHeldOut, .. _reading.All]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var (route, options) = (_routes.Choose(line), _fitting.From(line));
        double share = _hide.Number(line, "a share between 0 and 1, such as 0.2", x => x is > 0 and < 1) ?? DefaultShare;
        var data = _reading.Read(line, _input.Path(line), terminal, cancellation);
        var hidden = HeldOut.From(data, share, data.Modes.Find(_along, line) ?? [], options.Seed);
        var job = new FitJob(Goal.Complete, hidden.Rest, _fitting.Suited(options, line, data, cancellation), cancellation);

        var clock = Stopwatch.StartNew();
        var estimate = Routes.Follow(route, job, line, terminal);
        var predictions = estimate.Predict(hidden.Indices, Uncertainty.Observation);
        double seconds = clock.Elapsed.TotalSeconds;
        var summary = new Summary().Line("Shape", Words.Sizes(data.Shape)).Field("shape", data.Shape);
        estimate.Describe(summary);
        Score(summary.Line("Time", $"{seconds:0.00} s").Field("seconds", seconds), hidden, predictions);
        summary.Print(terminal, _json.IsOn(line));
    }

    private static void Score(Summary summary, HeldOut hidden, Prediction[] predictions)
    {
        double[] errors = [.. predictions.Zip(hidden.Values, (prediction, value) => Math.Abs(prediction.Mean - value))];
        double rmse = RootMeanSquare(errors), mae = errors.Average(), relative = rmse / RootMeanSquare([.. hidden.Values]);
        double baseline = RootMeanSquare([.. hidden.Values.Select(value => value - hidden.MeanOfRest)]);
        double coverage = errors.Select((error, e) => error <= NormalQuantile * predictions[e].Std ? 1 : 0).Average();
        summary.Line("Hidden", $"{errors.Length:N0} entries").Field("hidden", errors.Length)
            .Line("RMS error", $"{rmse:G4} (filling with the mean gives {baseline:G4})").Field("rmse", rmse)
            .Field("baselineRmse", baseline)
            .Line("Mean error", $"{mae:G4}").Field("mae", mae)
            .Line("Relative error", double.IsFinite(relative) ? Words.Percent(relative) : "undefined")
            .Field("relativeError", relative)
            .Line("Coverage", $"{Words.Percent(coverage)} lie in their {Words.Percent(Level)} intervals")
            .Field("coverage", coverage);

        // Three standard errors of a share, so that chance alone seldom raises the warning.
        double margin = Math.Max(0.02, 3 * Math.Sqrt(Level * (1 - Level) / errors.Length));
        summary.WarnIf(
            coverage < Level - margin, "The error bars are too narrow for this data. Try --noise slice or --noise robust.");
        summary.WarnIf(rmse > baseline, "The model does no better than filling with the mean.");
    }

    /// <summary>Scaled, so that no unit makes the squares overflow or vanish.</summary>
    private static double RootMeanSquare(double[] values) =>
        values.Max(Math.Abs) is > 0 and double largest
            ? largest * Math.Sqrt(values.Average(value => Math.Pow(value / largest, 2)))
            : 0;
}
