using System.Globalization;
using BayesTucker.Cli;
using BayesTucker.Cli.Output;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
WarmUp.Start(args);
if (args.Contains("--mpi"))
{
    // mpirun gives each rank a pseudo-terminal, to which .NET would send escapes ahead of the results.
    Environment.SetEnvironmentVariable("TERM", "dumb");
}

var terminal = Terminal.OfProcess();
using var signals = new Signals(terminal);
return Tool.Run(args, terminal, signals.Stop);
