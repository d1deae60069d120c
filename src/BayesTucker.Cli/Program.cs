using System.Globalization;
using System.Runtime.InteropServices;
using BayesTucker.Cli;
using BayesTucker.Cli.Output;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
WarmUp.Start(args);
if (args.Contains("--mpi"))
{
    // mpirun gives each rank a pseudo-terminal, to which .NET would send escapes ahead of the results.
    Environment.SetEnvironmentVariable("TERM", "dumb");
}

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return Tool.Run(args, Terminal.OfProcess(), stop.Token);

// The first signal lets the work remove its temporary file. A second one ends the process at once.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}
