using System.Runtime.InteropServices;
using BayesTucker.Cli.Output;
using BayesTucker.IO.Binary;

namespace BayesTucker.Cli;

/// <summary>
/// Turns Ctrl-C, SIGTERM and SIGHUP into a request to stop. If the work does not notice in time, or a second signal comes, the
/// process
/// removes its unfinished files and ends.
/// </summary>
internal sealed class Signals : IDisposable
{
    /// <summary>
    /// How long the work has to stop by itself. A long sort, or one large call into a library, cannot be interrupted.
    /// </summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;
    private readonly Terminal _terminal;

    public Signals(Terminal terminal)
    {
        _terminal = terminal;
        _registrations = Array.ConvertAll(
            [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP],
                signal => PosixSignalRegistration.Create(signal, Handle));
    }

    public CancellationToken Stop => _stop.Token;

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _stop.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = true;
        var wait = _stop.IsCancellationRequested ? TimeSpan.Zero : Grace;

        // The pool's threads may all be busy with the work, so this has a thread of its own.
        new Thread(() => End(wait)) { IsBackground = true }.Start();
        _stop.Cancel();
    }

    private void End(TimeSpan wait)
    {
        Thread.Sleep(wait);
        AtomicFile.DiscardAll();
        _terminal.Complain("Stopped. No file was left half written.");
        Environment.Exit(1);
    }
}
