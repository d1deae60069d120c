using System.CommandLine;
using System.Diagnostics;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Streaming;

namespace BayesTucker.Cli.Verbs;

/// <summary>What a fit is for. The two differ in an entry that a sparse file does not list.</summary>
internal enum Goal
{
    /// <summary>An absent entry is zero.</summary>
    Decompose,

    /// <summary>An absent entry is unknown.</summary>
    Complete,
}

/// <summary><c>decompose</c> and <c>complete</c>: read, fit, write and summarise.</summary>
internal sealed class FitVerb : Verb
{
    private readonly Goal _goal;
    private readonly Flag _denoise = Flag.Denoise(), _json = Flag.Json();
    private readonly ValueOption _model = new("--model", "FILE.npz", "Save the model, for predict, update, project and export.");
    private readonly TensorOutputs _tensors;
    private readonly ModelOutputs _views = new();
    private readonly FittingOptions _fitting = new();
    private readonly LimitOptions _limits = new();
    private readonly InputOptions _input = new();

    public FitVerb(Goal goal)
        : base(
            goal == Goal.Complete ? "complete" : "decompose",
            goal == Goal.Complete
                ? "Fill the gaps in a tensor, with error bars."
                : "Find a tensor's rank, factors and noise level, and denoise it.",
            goal == Goal.Complete ? "readings.csv --fold day --auto --out filled.csv" : "cube.npy --report report.html")
    {
        _goal = goal;
        _tensors = new TensorOutputs(
            goal == Goal.Complete ? "Write the tensor with its gaps filled." : "Write the denoised tensor.");
        _denoise.Hidden = goal == Goal.Decompose;
        Accept([_input.File], [
            new(Results, [.. _tensors.ForFills, _denoise, _model, .. _views.All, _json]),
            _limits.ForFits, .. _fitting.Groups, .. _input.Groups]);
    }

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation) =>
        _input.Run(line, terminal, (open, voice) => Run(line, open, voice, cancellation), cancellation);

    private void Run(ParseResult line, InputOpener open, Terminal terminal, CancellationToken cancellation)
    {
        var options = _fitting.From(line);
        _limits.Check(line);
        var files = Claim(line, options);
        string[] paths = _tensors.Paths(line);
        bool resumes = options.Blocks is not null && paths.Length > 0;

        // Streaming costs a fit in blocks nothing.
        using var input = open(
            mayStay: options.Blocks is null && paths.All(MappedOutput.Suits) && !_views.NeedsData(line)
                && _tensors.Flags.Text(line) is null,
            prefersDisk: resumes && paths.All(MappedOutput.Suits));
        _tensors.CheckLayout(line, input.Data, terminal);
        CheckRoom(line, input, options, paths);
        options = _limits.Suited(_fitting.Suited(options, line, input), line, input.Data);
        CheckFlags(line, input, options);
        var source = _goal == Goal.Decompose ? input.Source.WithAbsentAsZero() : input.Source;
        using var checkpoint = resumes ? new Checkpoint(paths[0] + ".blocks") : null;

        var clock = Stopwatch.StartNew();
        var estimate = ProgressDisplay.Follow(terminal, progress => input.Data.WithLabels(() => checkpoint is null
            ? Tucker.Fit(source, options, progress, cancellation)
            : FitResumably(checkpoint, source, options, progress as IProgress<BlockProgress>, terminal, cancellation)));
        bool denoises = _goal == Goal.Decompose || _denoise.IsOn(line);
        var values = input.Disk is not null || !_tensors.WantsValues(line) ? null
            : denoises ? Denoise(estimate, input.Data, line)
            : estimate.Fill(input.Data.ToDense());
        double seconds = clock.Elapsed.TotalSeconds;

        // The model goes first: all else can be made from it if a later file fails.
        files.Write(input.IsFirst ? _model.Text(line) : null, path => estimate.SaveAs(path, input.Data, cancellation));
        if (input.Disk is { } disk)
        {
            _tensors.Stream(line, files, disk, estimate, denoises, cancellation);
        }
        else
        {
            DenseTensor Given() => input.Data.ToDense(_goal == Goal.Decompose ? 0 : double.NaN);
            var like = _tensors.WriteFlags(
                line, files, estimate.Screening, Given, () => values ?? estimate.Fill(Given()), input.Data.AsFilledBy(estimate),
                cancellation);
            _tensors.Write(line, files, () => values!, () => estimate, like, cancellation);
        }

        checkpoint?.Finish();
        if (input.IsFirst)
        {
            var summary = new Summary().Shape(estimate.Shape).Describe(estimate, input.Data).Time(seconds);
            summary.Warn(_tensors.Warnings(line, estimate)).WarnIf(
                _goal == Goal.Decompose && input.Data is { Format: TensorFormat.LongTable, Sparse: not null },
                "absent-as-zero",
                "The table leaves entries out, and decompose takes them as zero.",
                "If they are unknown, use complete.");
            _views.Write(line, files, estimate, input.Data, _input.File.Path(line), (summary.Warnings, null), cancellation);
            summary.Wrote(files);
            (checkpoint is null ? summary : summary.Field("resumedBlocks", checkpoint.Resumed)).Print(terminal, _json.IsOn(line));
        }
    }

    private static BlockResult FitResumably(
        Checkpoint checkpoint, TensorSource source, TuckerOptions options, IProgress<BlockProgress>? progress, Terminal terminal,
        CancellationToken cancellation)
    {
        BlockResult? result = null;
        try
        {
            return result = checkpoint.Fit(source, options, progress, cancellation);
        }
        catch (IOException error) when (checkpoint.IsOpen && error is not TensorFormatException)
        {
            throw new WriteFailedException(error.Message, error);
        }
        finally
        {
            terminal.Note(
                result is null && checkpoint.HasBlocks
                    ? [$"The finished blocks are in {checkpoint.Folder}. Repeat the command to resume."]
                : checkpoint.Resumed > 0 ? [$"Resumed with {checkpoint.Resumed:N0} finished blocks from {checkpoint.Folder}."]
                : []);
        }
    }

    /// <summary>When nothing else will read the input, its memory takes the result, which halves the peak.</summary>
    private DenseTensor Denoise(ITensorEstimate estimate, TensorData data, ParseResult line) =>
        estimate is TuckerModel model && data.Dense is not null && !_views.AnyIsGiven(line) && !_tensors.MarkFilled.IsOn(line)
            && model.Screening is { WasScreened: false }
            ? data.OverwriteWith(model)
            : estimate.Reconstruct();

    /// <summary>Refuses flags that would call readings good although nothing had looked at them.</summary>
    private void CheckFlags(ParseResult line, FitInput input, TuckerOptions options)
    {
        bool screens = options is { Blocks: null } and ({ Auto: true } or { Clean: true });
        if (_tensors.Flags.Text(line) is not null && (!screens || input.Disk is not null))
        {
            throw new ArgumentException(screens
                ? "--flags needs the data in memory. Leave out --stream and --mpi."
                : "--flags gives what screening finds, and only --auto and --clean screen, without --block. Add one of them.");
        }
    }

    private void CheckRoom(ParseResult line, FitInput input, TuckerOptions options, string[] paths)
    {
        if (input.Disk is null)
        {
            _tensors.CheckRoom(line, input.Data.Shape);
        }
        else if (options.Blocks is not null && paths.Length == 0)
        {
            throw new ArgumentException("Blocks that are streamed need a file for the result. Add --out.");
        }
        else
        {
            Array.ForEach(paths, input.Disk.CheckWritable);
        }

        if (options.Blocks is not null && _model.Text(line) is not null)
        {
            TensorOutputs.CheckRoom(_model, line, input.Data.Shape, "Write the result with --out and --std instead.");
        }
    }

    private Destinations Claim(ParseResult line, TuckerOptions options)
    {
        if (options.Blocks is not null)
        {
            _views.RefuseBlocks(line);
        }

        var files = new Destinations([.. _input.Sources(line), .. _fitting.Sources(line)]);
        files.Claim(_model.Name, _model.Text(line), ModelFile.CheckWritable);

        // A model may replace the one that it started from, but nothing else may.
        files.Protect(_fitting.WarmStart.Text(line));
        _tensors.Claim(line, files);
        _views.Claim(line, files);
        return files;
    }
}
