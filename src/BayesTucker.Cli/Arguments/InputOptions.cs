using System.CommandLine;
using System.Runtime.CompilerServices;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Streaming;
using BayesTucker.Mpi;

namespace BayesTucker.Cli.Arguments;

/// <summary>Opens the input. It is left on disk if the flags or its size call for that.</summary>
/// <param name="mayStay">True if the verb needs no entry in memory, so that a large file is fitted where it lies.</param>
/// <param name="prefersDisk">True if even a small one is.</param>
internal delegate FitInput InputOpener(bool mayStay = false, bool prefersDisk = false);

/// <summary>The input of a verb that fits, and how it is held: in memory, on disk, or shared among MPI ranks.</summary>
/// <param name="sharesWork">False for a verb that runs in one process only.</param>
internal sealed class InputOptions(bool sharesWork = true)
{
    private readonly ReadingOptions _reading = new();
    private readonly Flag
        _stream = new("--stream", "Leave a .npy or .nii file on disk. This is automatic if it is too large for memory."),
        _mpi = new("--mpi", "Share the work among the processes that Open MPI's mpirun starts.");

    public FileArgument File { get; } = FileArgument.Input();

    public OptionGroup[] Groups => [.. _reading.Groups, new("Large data", sharesWork ? [_stream, _mpi] : [_stream])];

    public string?[] Sources(ParseResult line) => _reading.Sources(line, File.Path(line));

    /// <summary>Runs a verb's work in this process, or on every rank with only the first one heard.</summary>
    public void Run(ParseResult line, Terminal terminal, Action<InputOpener, Terminal> work, CancellationToken cancellation)
    {
        if (_mpi.IsOn(line))
        {
            RunOnRanks(line, terminal, work, cancellation);
        }
        else
        {
            work((mayStay, prefersDisk) => Open(line, terminal, mayStay, prefersDisk, cancellation), terminal);
        }
    }

    private FitInput Open(ParseResult line, Terminal terminal, bool mayStay, bool prefersDisk, CancellationToken cancellation)
    {
        var (path, reading) = (File.Path(line), _reading.From(line));
        bool isTooLarge = !_stream.IsOn(line) && DiskTensor.IsTooLarge(path, reading);
        if (isTooLarge || _stream.IsOn(line) || (mayStay && DiskTensor.IsLarge(path, reading))
            || (prefersDisk && System.IO.File.Exists(path) && MappedInput.CanOpen(path, reading)))
        {
            var disk = DiskTensor.Open(path, reading, cancellation);
            terminal.Note(isTooLarge ? ["The file is too large for memory, so it is streamed from disk."] : []);
            return new FitInput(disk.Description, disk, null, cancellation);
        }

        return new FitInput(_reading.Read(line, path, terminal, cancellation), null, null, cancellation);
    }

    /// <summary>The only method that touches MPI, so that it loads only when asked for.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RunOnRanks(
        ParseResult line, Terminal terminal, Action<InputOpener, Terminal> work, CancellationToken cancellation)
    {
        using var world = MpiWorld.Start(ending: cancellation);
        var voice = world.Rank == 0 ? terminal : new Terminal(TextWriter.Null, TextWriter.Null);
        try
        {
            world.Together(() => work(OpenShare, voice));
        }
        catch (Exception) when (world.Rank > 0 && world.IsInTouch)
        {
            // Rank 0 has learnt of it, and gives the job's one message and its exit status.
        }

        FitInput OpenShare(bool mayStay, bool prefersDisk)
        {
            _reading.RefuseModel(line, File.Path(line));
            var disk = world.Open(File.Path(line), _reading.From(line), cancellation);
            disk.MayHold = !_stream.IsOn(line);
            voice.Note(disk.Description.Notes);
            return new FitInput(disk.Description, disk, world.FairThreads, cancellation);
        }
    }
}
