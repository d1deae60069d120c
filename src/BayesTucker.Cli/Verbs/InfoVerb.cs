using System.CommandLine;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;

namespace BayesTucker.Cli.Verbs;

/// <summary>Says what a data file or a saved model holds.</summary>
internal sealed class InfoVerb : Verb
{
    private const int MostArraysShown = 40;

    private readonly FileArgument _input = new("INPUT", "A data file, a folder of them, or a saved model.");
    private readonly Flag _json = Flag.Json();
    private readonly ReadingOptions _reading = new();

    public InfoVerb()
        : base("info", "Describe a data file or a saved model.", "readings.csv") =>
            Accept([_input], [new(Results, [_json]), .. _reading.Groups]);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var summary = new Summary();
        if (_reading.From(line).Variable is null && !Directory.Exists(_input.Path(line)) && ModelFile.IsModel(_input.Path(line)))
        {
            DescribeModel(summary.Line("Format", "saved model").Field("kind", "model"), _input.Path(line), cancellation);
        }
        else
        {
            DescribeFile(summary.Field("kind", "data"), line, terminal, cancellation);
        }

        summary.Print(terminal, _json.IsOn(line));
    }

    private static void DescribeModel(Summary summary, string path, CancellationToken cancellation)
    {
        if (ComponentFile.TryLoad(path, cancellation) is { } pure)
        {
            DescribeLayout(summary, pure.Description);
            summary.Components(pure);
            return;
        }

        if (ModelFile.HoldsTensor(path, cancellation))
        {
            DescribeLayout(summary, ModelFile.LoadDescription(path, cancellation));
            summary.Parts(ModelFile.LoadTuckerTensor(path, cancellation), path);
            return;
        }

        if (RegressionFile.TryLoad(path, cancellation) is var (regression, labels))
        {
            DescribeLayout(summary, labels);
            summary.Regression(regression, regression.Result, new ModeInfo("", labels.SliceLabels(0)));
            return;
        }

        var (estimate, description) = ModelFile.Load(path, cancellation);
        DescribeLayout(summary, description);
        summary.Describe(estimate, description);
    }

    private static void DescribeLayout(Summary summary, TensorData data)
    {
        summary.Line("Shape", Words.Sizes(data.Shape)).Field("shape", data.Shape)
            .Field("modes", data.Modes.Select(mode => new Summary().Field("name", mode.Name).Field("labels", mode.Labels)))
            .Field("indexBase", data.IndexBase);
        foreach (var (n, mode) in data.Modes.Index().Where(mode => mode.Item.Labels is not null))
        {
            var shown = mode.Labels is [var first, var second, _, _, .., var last] ? [first, second, "…", last] : mode.Labels!;
            summary.Line($"Mode {n}", $"{mode.Name}: {string.Join(", ", shown)}");
        }

        if (data.Annotations.Domain is { } domain)
        {
            summary.Line("Domain", Words.Share((long)domain.Count, data.Shape)).Field("domain", (long)domain.Count);
        }

        if (data.Geometry is { } geometry)
        {
            summary.Line("Voxel size", string.Join(" × ", geometry.VoxelSize.Select(size => $"{size:G4}")))
                .Field("voxelSize", geometry.VoxelSize);
        }
    }

    private static void DescribeValues(Summary summary, TensorData data)
    {
        var (observed, infinite, least, most, mean) = (0L, 0L, double.PositiveInfinity, double.NegativeInfinity, 0.0);
        foreach (double value in data.Dense is { } dense ? dense.Values : data.Sparse!.Values)
        {
            infinite += double.IsInfinity(value) ? 1 : 0;
            if (double.IsFinite(value))
            {
                observed++;
                (least, most, mean) =
                    (Math.Min(least, value), Math.Max(most, value), mean + (value / observed) - (mean / observed));
            }
        }

        summary.Line("Observed", Words.Share(observed, data.Shape)).Field("observed", observed)
            .Field("sparse", data.Sparse is not null)
            .Line("Values", observed > 0 ? $"{least:G6} to {most:G6}, mean {mean:G6}" : "none")
            .Field("min", least).Field("max", most).Field("mean", observed > 0 ? mean : null);
        summary.WarnIf(
            infinite > 0,
            "infinite-entries",
            $"Infinite entries: {infinite:N0}.",
            "To treat them as missing, give --missing inf or --missing -inf.");
    }

    private static void DescribeArrays(Summary summary, IReadOnlyList<ArrayInfo> arrays)
    {
        summary.Field("arrays", arrays.Select(
            array => new Summary().Field("name", array.Name).Field("shape", array.Shape).Field("kind", array.Kind)));
        string[] rest = arrays.Count > MostArraysShown
            ? [$"and {arrays.Count - MostArraysShown:N0} more, which --json lists"]
            : [];
        foreach (var (k, text) in arrays.Take(MostArraysShown).Select(array => array.ToString()).Concat(rest).Index())
        {
            summary.Line(k == 0 ? "Arrays" : "", text);
        }
    }

    private void DescribeFile(Summary summary, ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        string path = _input.Path(line);
        try
        {
            var data = _reading.Read(line, path, terminal, cancellation);
            summary.Line("Format", Words.Name(data.Format) + (data.Variable is { } name ? $", array {name}" : ""))
                .Field("format", data.Format).Field("variable", data.Variable);
            DescribeLayout(summary, data);
            DescribeValues(summary, data);
            summary.Columns(data);
            if (data.Variable is not null)
            {
                DescribeArrays(summary, Arrays());
            }
        }
        catch (TensorFormatException error) when (error.IsTooLarge)
        {
            DescribeArrays(summary, Arrays());
            summary.WarnIf(true, "not-read", $"The values were not read. {error.Message}");
        }
        catch (TensorFormatException error) when (AsksForAnArray(error))
        {
            DescribeArrays(summary, Arrays());
            summary.WarnIf(true, "several-arrays", "No array is the obvious one.", "Choose one with --var.");
        }

        bool AsksForAnArray(Exception error) =>
            _reading.From(line).Variable is null && error.Message.Contains(OptionNames.Variable, StringComparison.Ordinal);

        IReadOnlyList<ArrayInfo> Arrays() => TensorFile.List(path, _reading.From(line), cancellation);
    }
}
