using System.CommandLine;
using System.Text;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Models;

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

    private readonly Flag _signal = new("--signal", "Leave the noise out of the standard deviation."), _json = Flag.Json();
    private readonly ReadingOptions _reading = new();

    public PredictVerb()
        : base("predict", "Give a saved model's mean and standard deviation at some entries.", "model.npz 2024-01-31,13:00,north")
    {
        _entries.Validators.Add(FileArgument.RefuseOptions);
        Accept([_model, _entries], new(Results, [_at, _out, _signal, _draws, _seed, _json]),
            new("The spelling of entries", _reading.ForSpelling));
    }

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var files = new Destinations([_model.Path(line), _at.Text(line)]);
        files.Claim(_out.Name, _out.Text(line), AtomicFile.CheckWritable);
        char delimiter = _out.Delimiter(line);
        int count = _draws.Integer(line, least: 1) ?? 0, seed = _seed.Integer(line, least: 0) ?? 0;

        var (estimate, description) = ModelFile.Load(_model.Path(line), cancellation);
        var names = new EntryNames(description, _reading.From(line));
        int[][] entries = Entries(line, names, cancellation);
        var uncertainty = _signal.IsOn(line) ? Uncertainty.Signal : Uncertainty.Observation;
        var predictions = estimate.Predict(entries, uncertainty);
        double[][] draws = count == 0 ? []
            : (double)count * entries.Length <= MostDrawn ? estimate.DrawAt(entries, count, seed, uncertainty)
            : throw _draws.Needs(line, $"at most {MostDrawn / entries.Length:N0} for this many entries");
        foreach (var (e, _) in entries.Index().Where(entry => description.Annotations.Domain?.Contains(entry.Item) == false))
        {
            predictions[e] = new Prediction(double.NaN, double.NaN);
            Array.ForEach(draws, draw => draw[e] = double.NaN);
        }

        files.Write(_out.Text(line), path => AtomicFile.Write(path, stream => WriteTable(stream, isFile: true), cancellation));
        if (_json.IsOn(line))
        {
            new Summary().Field("predictions", entries.Select(Describe)).Print(terminal, asJson: true);
        }
        else if (files.Written.Count == 0)
        {
            using var table = new MemoryStream();
            WriteTable(table, isFile: false);
            string text = Encoding.UTF8.GetString(table.ToArray());
            terminal.Print(string.Join('\n', text.Split('\n').Select(Words.Printable)));
        }
        else
        {
            new Summary().Line("Entries", $"{entries.Length:N0}").Line("Wrote", files.Written[0]).Print(terminal, asJson: false);
        }

        void WriteTable(Stream stream, bool isFile) =>
            EntryFile.Write(stream, names, entries, predictions, draws, delimiter, isFile);

        Summary Describe(int[] entry, int e) => new Summary()
            .Field("entry", entry.Select((index, n) => names.Word(n, index))).Field("index", entry)
            .Field("mean", predictions[e].Mean).Field("std", predictions[e].Std).Field("draws", draws.Select(draw => draw[e]));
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
