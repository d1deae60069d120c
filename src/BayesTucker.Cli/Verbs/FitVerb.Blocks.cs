using System.CommandLine;
using System.Diagnostics;
using BayesTucker.Cli.Fitting;
using BayesTucker.Cli.Output;
using BayesTucker.IO;
using BayesTucker.IO.Streaming;

namespace BayesTucker.Cli.Verbs;

/// <summary>The fits in blocks that write files, and so can resume.</summary>
internal sealed partial class FitVerb
{
    /// <summary>Streams whenever the files allow it, because that costs a fit in blocks nothing.</summary>
    private void RunInBlocks(
        BlockRoute route, TuckerOptions options, Destinations files, ParseResult line, Terminal terminal,
        CancellationToken cancellation)
    {
        var blocks = route.Blocks(line);
        string input = _input.Path(line);
        bool canStream = TensorPaths(line).OfType<string>().All(MappedOutput.Suits)
            && File.Exists(input) && MappedInput.CanOpen(input, _reading.From(line));
        if (canStream || Streams(line))
        {
            using var disk = DiskTensor.Open(input, _reading.From(line), cancellation);
            StreamBlocks(disk, blocks, options, files, line, terminal, cancellation);
            return;
        }

        var data = _reading.Read(line, input, terminal, cancellation);
        _tensors.CheckRoom(line, data.Shape);
        var job = Plan(blocks, _fitting.Suited(options, line, data, cancellation), line);
        var cells = BlockRoute.Cells(new FitJob(_goal, data, job.Options, cancellation));
        Follow(progress => job.Write(cells, data, progress, cancellation), job, data.Shape, files, line, terminal);
    }

    private void StreamBlocks(
        DiskTensor data, BlockOptions blocks, TuckerOptions options, Destinations files, ParseResult line, Terminal terminal,
        CancellationToken cancellation)
    {
        var job = Plan(blocks, _fitting.Suited(options, line, data.Description, cancellation), line);
        Follow(progress => data.CompleteInBlocks(job, progress, cancellation), job, data.Shape, files, line, terminal);
    }

    private ResumableBlocks Plan(BlockOptions blocks, TuckerOptions options, ParseResult line) =>
        TensorPaths(line) is [var path, var std] && (path ?? std) is not null
            ? new ResumableBlocks(path, std, KeepsObserved(line), blocks, options)
            : throw new ArgumentException("Blocks that are streamed need a file for the result. Add --out.");

    private void Follow(
        Func<IProgress<BlockProgress>, BlockSummary> fit, ResumableBlocks job, IReadOnlyList<int> shape, Destinations files,
        ParseResult line, Terminal terminal)
    {
        var watch = new BlockWatch();
        BlockSummary? found = null;
        try
        {
            found = terminal.IsWatched ? ProgressDisplay.Show(terminal, display => fit(watch.Showing(display))) : fit(watch);
        }
        catch (IOException error) when (watch.HasStarted && error is not TensorFormatException)
        {
            throw new WriteFailedException(error.Message, error);
        }
        finally
        {
            bool canResume = found is null && watch.HasStarted && Directory.Exists(job.Folder);
            terminal.Note(canResume ? [$"The finished blocks are in {job.Folder}. Repeat the command to resume."] : []);
        }

        terminal.Note(watch.Resumed > 0 ? [$"Resumed with {watch.Resumed:N0} finished blocks from {job.Folder}."] : []);
        var summary = new Summary().Line("Shape", Words.Sizes(shape)).Field("shape", shape);
        BlocksEstimate.Describe(summary, found, shape);
        files.Written.AddRange(TensorPaths(line).OfType<string>());
        summary.Field("resumedBlocks", watch.Resumed).Line("Time", $"{watch.Seconds:0.00} s").Field("seconds", watch.Seconds)
            .Line("Wrote", string.Join(", ", files.Written)).Print(terminal, _json.IsOn(line));
    }

    /// <summary>Notes how many blocks an earlier run left, and times the others.</summary>
    private sealed class BlockWatch : IProgress<BlockProgress>
    {
        private Stopwatch? _clock;
        private IProgress<BlockProgress>? _display;

        public bool HasStarted => _clock is not null;

        public int Resumed { get; private set; }

        public double Seconds { get; private set; }

        public BlockWatch Showing(IProgress<FitProgress> display)
        {
            _display = display as IProgress<BlockProgress>;
            return this;
        }

        public void Report(BlockProgress value)
        {
            Resumed = HasStarted ? Resumed : value.Finished;
            Seconds = (_clock ??= Stopwatch.StartNew()).Elapsed.TotalSeconds;
            _display?.Report(value);
        }
    }
}
