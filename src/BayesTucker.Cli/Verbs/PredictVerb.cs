using System.CommandLine;
using System.Text;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Models;
using BayesTucker.IO.Reading;

namespace BayesTucker.Cli.Verbs;

/// <summary>Gives a saved model's mean and standard deviation at some entries.</summary>
internal sealed class PredictVerb : Verb
{
    private const int MostDrawn = 20_000_000;

    private readonly FileArgument _model = FileArgument.Model();
    private readonly Argument<string[]> _entries = new("ENTRY")
    {
        Description = "A label or an index for each mode, with commas between.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly ValueOption
        _at = new("--at", "FILE", "A table or a matrix with a row for each entry."),
        _draws = new("--draws", "N", "Add this many joint draws of the entries."),
        _seed = new("--seed", "N", "Fixes the draws. [default: 0]"),
        _out = new("--out", "FILE", "Write the table as .csv or .tsv instead of printing it.");

    private readonly ValueOption _above = new("--above", "X", "Add each entry's chance of being greater than X.");
    private readonly QuantileOption _quantiles = new(
        "Add the value that each entry stays at or below with the chance P. FILE gets a table of it. It may be repeated.",
        needsFile: false);

    private readonly Flag _signal = new("--signal", "Leave the noise out of the standard deviation."), _json = Flag.Json();
    private readonly ReadingOptions _reading = new();

    public PredictVerb()
        : base("predict", "Give a saved model's mean and standard deviation at some entries.", "model.npz 2024-01-31,13:00,north")
    {
        _entries.Validators.Add(FileArgument.RefuseOptions);
        Accept([_model, _entries], new(Results, [_at, _out, _quantiles, _above, _signal, _draws, _seed, _json]),
            new("The spelling of entries", _reading.ForSpelling));
    }

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var files = new Destinations([_model.Path(line), _at.Text(line)]);
        files.Claim(_out.Name, _out.Text(line), AtomicFile.CheckWritable);
        char delimiter = _out.Delimiter(line);
        int count = _draws.Integer(line, least: 1) ?? 0, seed = _seed.Integer(line, least: 0) ?? 0;
        var (requests, threshold) = (_quantiles.Requests(line), _above.Number(line, suits: double.IsFinite));
        Array.ForEach(requests, request => files.Claim(_quantiles.Name, request.Path, CheckTable));

        var (estimate, description) = ModelFile.Load(_model.Path(line), cancellation);
        var names = new EntryNames(description, _reading.From(line));
        int[][] entries = Entries(line, names, cancellation);
        var uncertainty = _signal.IsOn(line) ? Uncertainty.Signal : Uncertainty.Observation;
        var predictions = estimate.Predict(entries, uncertainty);
        double[][] draws = count == 0 ? []
            : (double)count * entries.Length <= MostDrawn ? estimate.DrawAt(entries, count, seed, uncertainty)
            : throw _draws.Needs(line, $"at most {MostDrawn / entries.Length:N0} for this many entries");
        var distribution = requests is [] && threshold is null ? null : estimate.PredictDistributionAt(entries, uncertainty);
        (string Heading, double[] Values)[] quantiles =
            [.. requests.Select(request => ($"q{request.Probability}", distribution!.Quantile(request.Probability)))];
        double[]? chances = threshold is null ? null : distribution!.ChanceAbove(threshold.Value);
        List<(string Heading, double[] Values)> columns = [.. quantiles];
        columns.AddRange(chances is null ? [] : [($"above{threshold}", chances)]);
        columns.AddRange(draws.Select((draw, k) => ($"draw{k}", draw)));
        foreach (var (e, _) in entries.Index().Where(entry => description.Annotations.Domain?.Contains(entry.Item) == false))
        {
            predictions[e] = new Prediction(double.NaN, double.NaN);
            columns.ForEach(column => column.Values[e] = double.NaN);
        }

        files.Write(_out.Text(line), path => AtomicFile.Write(path, stream => WriteTable(stream, isFile: true), cancellation));
        foreach (var (request, column) in requests.Zip(quantiles))
        {
            files.Write(request.Path, path => AtomicFile.Write(
                path,
                stream => EntryFile.Write(
                    stream, names, entries, predictions, [column], ValueOption.DelimiterOf(path)!.Value, isFile: true),
                cancellation));
        }

        var summary = new Summary().Warn(distribution?.WarningDetails ?? []);
        if (_json.IsOn(line))
        {
            summary.Field("predictions", entries.Select(Describe)).Print(terminal, asJson: true);
        }
        else if (_out.Text(line) is null)
        {
            using var table = new MemoryStream();
            WriteTable(table, isFile: false);
            string text = Encoding.UTF8.GetString(table.ToArray());
            terminal.Print(string.Join('\n', text.Split('\n').Select(Words.Printable)));
            terminal.Warn(distribution?.Warnings.Select(Terminal.ForUsers) ?? []);
        }
        else
        {
            summary.Line("Entries", $"{entries.Length:N0}").Wrote(files).Print(terminal, asJson: false);
        }

        void WriteTable(Stream stream, bool isFile) =>
            EntryFile.Write(stream, names, entries, predictions, [.. columns], delimiter, isFile);

        Summary Describe(int[] entry, int e) => new Summary()
            .Field("entry", entry.Select((index, n) => names.Word(n, index))).Field("index", entry)
            .Field("mean", predictions[e].Mean).Field("std", predictions[e].Std).Field("draws", draws.Select(draw => draw[e]))
            .Field("quantiles", requests.Select((request, k) =>
                new Summary().Field("probability", request.Probability).Field("value", quantiles[k].Values[e])))
            .Field("chanceAbove", chances?[e]);
    }

    private void CheckTable(string path)
    {
        if (ValueOption.DelimiterOf(path) is null)
        {
            throw new ArgumentException($"{_quantiles.Name} needs a name that ends in .csv or .tsv, but it is '{path}'.");
        }

        AtomicFile.CheckWritable(path);
    }

    private int[][] Entries(ParseResult line, EntryNames names, CancellationToken cancellation)
    {
        int[][] entries =
        [
            .. (line.GetValue(_entries) ?? []).Select(text => EntryFile.Parse(text, names)),
            .. _at.Text(line) is { } path ? EntryFile.Read(path, names, _reading.From(line), cancellation) : [],
        ];
        string example = string.Join(',', names.Data.Modes.Select((_, n) => names.Word(n, 0)));
        return entries.Length > 0 ? entries : throw new ArgumentException(
            $"Name some entries, such as {example}, or list them in a file with --at. For all of them, use bayestucker export.");
    }
}
