using System.CommandLine;
using System.Diagnostics;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Fitting;
using BayesTucker.Cli.Output;
using BayesTucker.IO;

namespace BayesTucker.Cli.Verbs;

/// <summary><c>decompose</c> and <c>complete</c>: read, fit, write and summarise.</summary>
internal sealed partial class FitVerb : Verb
{
    private readonly Goal _goal;
    private readonly FileArgument _input = FileArgument.Input();
    private readonly Flag _denoise = new("--denoise", "Replace the observed entries with fitted values too.");
    private readonly Flag _json = Flag.Json();
    private readonly ValueOption _model = new("--model", "FILE.npz", "Save the model, for predict, export and --warm-start.");
    private readonly TensorOutputs _tensors;
    private readonly ModelOutputs _views = new();
    private readonly Routes _routes = new();
    private readonly FittingOptions _fitting = new();
    private readonly ReadingOptions _reading = new();

    public FitVerb(Goal goal)
        : base(
            goal == Goal.Complete ? "complete" : "decompose",
            goal == Goal.Complete
                ? "Fill the gaps in a tensor, with error bars."
                : "Find a tensor's rank, factors and noise level, and denoise it.")
    {
        _goal = goal;
        _tensors = new TensorOutputs(
            goal == Goal.Complete ? "Write the tensor with its gaps filled." : "Write the denoised tensor.");
        _denoise.Hidden = goal == Goal.Decompose;
        Accept([_input],
        [
            .. _tensors.All, _denoise, _model, .. _views.All, _json,
            .. _routes.Options, _stream, _mpi, .. _fitting.All, .. _reading.All,
        ]);
    }

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        if (_mpi.IsOn(line))
        {
            RunOnRanks(line, terminal, cancellation);
            return;
        }

        var (route, options) = (_routes.Choose(line), _fitting.From(line));
        var files = Claim(line, route);
        if (route is BlockRoute blocks && (TensorPaths(line).Any(path => path is not null) || Streams(line)))
        {
            RunInBlocks(blocks, options, files, line, terminal, cancellation);
            return;
        }

        if (_stream.IsOn(line) || (route.Options is [] && Streams(line)))
        {
            RunStreamed(route, options, files, line, terminal, cancellation);
            return;
        }

        var data = _reading.Read(line, _input.Path(line), terminal, cancellation);
        _tensors.CheckRoom(line, data.Shape);
        var job = new FitJob(_goal, data, _fitting.Suited(options, line, data, cancellation), cancellation);

        var clock = Stopwatch.StartNew();
        var estimate = Routes.Follow(route, job, line, terminal);
        var values = !_tensors.WantsValues(line) ? null
            : KeepsObserved(line) ? estimate.Fill(job.Observed())
            : Denoise(estimate, data, line);
        double seconds = clock.Elapsed.TotalSeconds;

        // The model goes first: all else can be made from it if a later file fails.
        files.Write(_model.Text(line), path => estimate.Save(path, data, cancellation));
        _tensors.Write(line, files, () => values!, estimate.Std, data, cancellation);
        if (estimate.Model is not null)
        {
            _views.Write(line, files, estimate, data, _input.Path(line), cancellation);
        }

        Summarise(data, estimate, seconds, files).Print(terminal, _json.IsOn(line));
    }

    /// <summary>When nothing else will read the input, its memory takes the result, which halves the peak.</summary>
    private DenseTensor Denoise(Estimate estimate, TensorData data, ParseResult line) =>
        estimate is ModelEstimate single && data.Dense is not null && _views.All.All(view => view.Text(line) is null)
            ? data.OverwriteWith(single.Model)
            : estimate.Mean();

    private bool KeepsObserved(ParseResult line) => _goal == Goal.Complete && !_denoise.IsOn(line);

    private string?[] TensorPaths(ParseResult line) => [.. _tensors.All.Select(option => option.Text(line))];

    private Destinations Claim(ParseResult line, FitRoute route)
    {
        if (!route.GivesModel && _views.All.Append(_model).FirstOrDefault(option => option.Text(line) is not null) is { } needy)
        {
            throw new ArgumentException(
                $"{route.Options[0].Name} gives no single model, which {needy.Name} needs. Leave one of them out.");
        }

        var files = new Destinations([.. _reading.Sources(line, _input.Path(line)), .. _fitting.Sources(line)]);
        files.Claim(_model.Name, _model.Text(line), ModelFile.CheckWritable);

        // A model may replace the one that it started from, but nothing else may.
        files.Protect(_fitting.WarmStart.Text(line));
        _tensors.Claim(line, files);
        _views.Claim(line, files);
        return files;
    }

    private Summary Summarise(TensorData data, Estimate estimate, double seconds, Destinations files)
    {
        var summary = new Summary().Line("Shape", Words.Sizes(data.Shape)).Field("shape", data.Shape);
        estimate.Describe(summary);
        summary.Line("Time", $"{seconds:0.00} s").Field("seconds", seconds);
        summary.WarnIf(
            _goal == Goal.Decompose && data is { Format: TensorFormat.LongTable, Sparse: not null },
            "The table leaves entries out, and decompose takes them as zero. If they are unknown, use complete.");
        return files.Written.Count > 0 ? summary.Line("Wrote", string.Join(", ", files.Written)) : summary;
    }
}
