using System.CommandLine;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.IO;
using BayesTucker.IO.Models;

namespace BayesTucker.Cli.Verbs;

/// <summary>Scores and fills slices that a saved model has not seen.</summary>
internal sealed class ProjectVerb : Verb
{
    private const int MostNamed = 5;

    private readonly FileArgument _model = FileArgument.Model(), _input = FileArgument.Input();
    private readonly ValueOption
        _mode = new("--mode", "MODE", "The mode that the slices are new in. [default: the one that differs from the model's]"),
        _scores = new("--scores", "FILE", "Write each slice's novelty, scores and their standard deviations as .csv or .tsv.");

    private readonly Flag
        _denoise = new("--denoise", "Replace the observed entries with fitted values too."),
        _zeros = new("--absent-zero", "Take the entries that a list or a table leaves out as zero, as decompose does."),
        _json = Flag.Json();

    private readonly TensorOutputs _tensors = new("Write the slices with their gaps filled.");
    private readonly ReadingOptions _reading = new();

    public ProjectVerb()
        : base("project", "Score new slices with a saved model, fill their gaps, and say how novel they are.") =>
        Accept([_model, _input], [_mode, _scores, .. _tensors.All, _denoise, _tensors.MarkFilled, _zeros, _json, .. _reading.All]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var files = new Destinations([_model.Path(line), .. _reading.Sources(line, _input.Path(line))]);
        files.Claim(_scores.Name, _scores.Text(line), AtomicFile.CheckWritable);
        _tensors.Claim(line, files);
        char delimiter = _scores.Delimiter(line);
        var saved = ModelFile.Load(_model.Path(line), cancellation);
        var fitted = saved.Description;
        var data = _reading.Read(line, _input.Path(line), terminal, cancellation);
        int mode = _mode.Text(line) is { } word ? fitted.Modes.Find(word, _mode.Name) : data.FindNewMode(fitted);
        var slices = data.AlignedWith(fitted, mode);
        _tensors.CheckRoom(line, slices.Shape);
        var entries =
            _zeros.IsOn(line) && data.Sparse is not null ? SparseTensor.FromDense(slices.ToDense(absent: 0)) : slices.Sparse!;

        var projection = saved.Model.Project(entries, mode, cancellation);
        var model = projection.Model;
        files.Write(
            _scores.Text(line),
            path => AtomicFile.Write(path, stream => ScoreFile.Write(stream, projection, slices, delimiter), cancellation));
        _tensors.Write(
            line, files, () => _denoise.IsOn(line) ? model.Reconstruct() : model.Fill(entries), () => model.PredictStd(),
            slices, cancellation);
        Summarise(projection, slices).Wrote(files).Print(terminal, _json.IsOn(line));
    }

    private static Summary Summarise(Projection projection, TensorData slices)
    {
        var (mode, novelty, scores, std) = (projection.Mode, projection.Novelty, projection.Scores, projection.ScoreStd);
        int[] ranked =
            [.. Enumerable.Range(0, novelty.Count).Where(i => !double.IsNaN(novelty[i])).OrderByDescending(i => novelty[i])];
        string Label(int i) => EntryNames.Label(slices, mode, i);
        var summary = new Summary()
            .Line("Slices", $"{novelty.Count:N0} of {slices.Modes[mode].Name}").Field("mode", mode).Field("shape", slices.Shape)
            .Line("Observed", Words.Share(projection.Model.ObservedCount, slices.Shape))
            .Field("observed", projection.Model.ObservedCount)
            .Line("Novelty", $"median {novelty[ranked[ranked.Length / 2]]:G3} (about 1 is usual)")
            .Line("Most novel", string.Join(", ", ranked.Take(MostNamed).Select(i => $"{Label(i)} ({novelty[i]:G3})")))
            .Field("slices", novelty.Select((value, i) => new Summary()
                .Field("label", Label(i)).Field("novelty", value).Field("scoreDistance", projection.ScoreDistance[i])
                .Field("scores", scores.Row(i)).Field("std", std.Row(i))));
        summary.WarnIf(ranked.Length < novelty.Count,
            $"Slices with no observed entry: {novelty.Count - ranked.Length:N0}. Their scores are zero.");
        return summary;
    }
}
