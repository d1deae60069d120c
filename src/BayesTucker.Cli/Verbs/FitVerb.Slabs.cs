using System.CommandLine;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Fitting;
using BayesTucker.Cli.Output;
using BayesTucker.IO;
using BayesTucker.Mpi;

namespace BayesTucker.Cli.Verbs;

/// <summary>The fits whose data no one process holds: streamed from disk, or shared among MPI ranks.</summary>
internal sealed partial class FitVerb
{
    private readonly Flag
        _stream = new("--stream", "Leave a .npy or .nii file on disk. This is automatic if it is too large for memory."),
        _mpi = new("--mpi", "Share the work among the processes that Open MPI's mpirun starts.");

    private static void RefuseOtherRoutes(FitRoute route, Flag flag)
    {
        if (route is not BlockRoute && route.Options is [var chosen, ..])
        {
            throw new ArgumentException($"{chosen.Name} needs all of the data in memory, so it does not work with {flag.Name}.");
        }
    }

    private bool Streams(ParseResult line) => _stream.IsOn(line) || DiskTensor.IsTooLarge(_input.Path(line), _reading.From(line));

    /// <summary>The only method that touches MPI, so that it loads only when asked for.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RunOnRanks(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        using var world = MpiWorld.Start(ending: cancellation);
        var voice = world.Rank == 0 ? terminal : new Terminal(TextWriter.Null, TextWriter.Null);
        try
        {
            world.Together(() =>
            {
                var (route, options) = (_routes.Choose(line), _fitting.From(line));
                var files = Claim(line, route);
                options = options with { Threads = options.Threads ?? world.FairThreads };
                RefuseOtherRoutes(route, _mpi);
                _reading.RefuseModel(line, _input.Path(line));
                using var data = world.Open(_input.Path(line), _reading.From(line), cancellation);
                if (route is BlockRoute blocks)
                {
                    StreamBlocks(data, blocks.Blocks(line), options, files, line, voice, cancellation);
                    return;
                }

                RunInSlabs(data, options, files, line, voice, cancellation);
            });
        }
        catch (Exception) when (world.Rank > 0 && world.IsInTouch)
        {
            // Rank 0 has learnt of it, and gives the job's one message and its exit status.
        }
    }

    private void RunStreamed(
        FitRoute route, TuckerOptions options, Destinations files, ParseResult line, Terminal terminal,
        CancellationToken cancellation)
    {
        RefuseOtherRoutes(route, _stream);
        using var data = DiskTensor.Open(_input.Path(line), _reading.From(line), cancellation);
        terminal.Note(_stream.IsOn(line) ? [] : ["The file is too large for memory, so it is streamed from disk."]);
        RunInSlabs(data, options, files, line, terminal, cancellation);
    }

    private void RunInSlabs(
        DiskTensor data, TuckerOptions options, Destinations files, ParseResult line, Terminal terminal,
        CancellationToken cancellation)
    {
        string?[] outputs = TensorPaths(line);
        outputs.OfType<string>().ToList().ForEach(data.CheckWritable);
        terminal.Note(data.Description.Notes);
        data.MayHold &= !_stream.IsOn(line);
        bool streamsWeights = _fitting.Weights.Text(line) is { } weights && data.TryWeighBy(weights);
        options = _fitting.Suited(options, line, data.Description, cancellation, readsWeights: !streamsWeights);

        var clock = Stopwatch.StartNew();
        var model = terminal.IsWatched ? ProgressDisplay.Show(terminal, Fit) : Fit(null);
        double seconds = clock.Elapsed.TotalSeconds;

        files.Write(data.IsFirst ? _model.Text(line) : null, path => ModelFile.Save(path, model, data.Description, cancellation));
        files.WriteAll(outputs, () => data.Write(model, outputs[0], outputs[1], KeepsObserved(line), options, cancellation));
        if (data.IsFirst)
        {
            _views.Write(line, files, new ModelEstimate(model), data.Description, _input.Path(line), cancellation);
            Summarise(data.Description, new ModelEstimate(model), seconds, files).Print(terminal, _json.IsOn(line));
        }

        TuckerModel Fit(IProgress<FitProgress>? progress) => _goal == Goal.Complete
            ? data.Complete(options, progress, cancellation)
            : data.Decompose(options, progress, cancellation);
    }
}
