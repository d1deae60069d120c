using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Verbs;

namespace BayesTucker.Cli;

/// <summary>Runs one command line and turns its end into an exit status.</summary>
internal static class Tool
{
    private const int Done = 0, Failed = 1, BadInput = 2;

    public static int Run(IReadOnlyList<string> args, Terminal terminal, CancellationToken cancellation)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var root = new Command(
            "bayestucker", "Bayesian sparse Tucker decomposition and completion. It finds the rank and the noise level itself.")
        {
            new HelpOption(),
            new VersionOption(),
            new FitVerb(Goal.Decompose),
            new FitVerb(Goal.Complete),
            new CompressVerb(),
            new EvaluateVerb(),
            new PredictVerb(),
            new ProjectVerb(),
            new UpdateVerb(),
            new ForecastVerb(),
            new TotalVerb(),
            new UnmixVerb(),
            new QuantifyVerb(),
            new RegressVerb(),
            new DrawVerb(),
            new ExportVerb(),
            new InfoVerb(),
            new ConvertVerb(),
        };
        var line = root.Parse(args.Count > 0 ? args : ["--help"], new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (line.Errors.Count > 0)
        {
            string verb = line.CommandResult.Command is Verb named ? named.Name + " " : "";
            terminal.Complain(string.Join('\n', line.Errors.Select(error => error.Message).Distinct()));
            terminal.Messages.WriteLine($"See bayestucker {verb}--help.");
            return BadInput;
        }

        if (line is { Action: HelpAction, CommandResult.Command: Verb asked })
        {
            return Attempt(() => terminal.Print(VerbHelp.Of(asked)), terminal);
        }

        return line is { Action: null, CommandResult.Command: Verb chosen }
            ? Attempt(() => chosen.Run(line, terminal, cancellation), terminal)
            : line.Invoke(new InvocationConfiguration { Output = terminal.Results, Error = terminal.Messages });
    }

    private static int Attempt(Action run, Terminal terminal)
    {
        try
        {
            run();
            return Done;
        }
        catch (Exception error)
        {
            var (status, message) = error switch
            {
                OperationCanceledException => (Failed, "Stopped. No file was left half written."),
                WriteFailedException => (Failed, error.Message),
                ArgumentException or IOException or InsufficientMemoryException => (BadInput, error.Message),
                DllNotFoundException or NotSupportedException => (BadInput, error.Message),
                OutOfMemoryException => (Failed, "The memory ran out. Lower --max-rank, or work on a part of the data."),
                _ => (Failed, $"This is a fault in bayestucker. Please report it with these lines.\n{error}"),
            };
            terminal.Complain(message);
            return status;
        }
    }
}
