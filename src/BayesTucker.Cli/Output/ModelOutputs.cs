using System.CommandLine;
using System.Runtime.CompilerServices;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Binary;

namespace BayesTucker.Cli.Output;

/// <summary>The files that show a model to people and to other programs.</summary>
internal sealed class ModelOutputs
{
    private readonly ValueOption
        _factors = new("--factors", "FILE", "Write the factors and their standard deviations as .csv, .tsv or .mat."),
        _report = new("--report", "FILE.html", "Write a report with figures, as one self-contained page.");

    public IEnumerable<ValueOption> All => [_factors, _report];

    public ValueOption Report => _report;

    public void Claim(ParseResult line, Destinations files)
    {
        files.Claim(_factors.Name, _factors.Text(line), FactorFile.CheckWritable);
        ClaimReport(line, files);
    }

    public void ClaimReport(ParseResult line, Destinations files)
    {
        files.Claim(_report.Name, _report.Text(line), AtomicFile.CheckWritable);
        if (_report.Text(line) is { } page && Path.GetExtension(page).ToLowerInvariant() is not (".html" or ".htm"))
        {
            throw _report.Needs(line, "a name that ends in .html");
        }
    }

    public bool AnyIsGiven(ParseResult line) => All.Any(option => option.Text(line) is not null);

    public bool NeedsData(ParseResult line) => _report.Text(line) is not null;

    public void RefuseBlocks(ParseResult line)
    {
        if (All.FirstOrDefault(option => option.Text(line) is not null) is { } needy)
        {
            throw new ArgumentException($"A fit in blocks has no single model, which {needy.Name} needs. Leave that out.");
        }
    }

    public void Write(
        ParseResult line, Destinations files, ITensorEstimate estimate, TensorData data, string source,
        (IReadOnlyList<FitWarning>? Warnings, Verdict? Verdict) said, CancellationToken cancellation)
    {
        var model = (estimate as TuckerBlend)?.Model ?? estimate as TuckerModel;
        files.Write(_factors.Text(line), path => FactorFile.Write(path, model!, data, cancellation));
        files.Write(
            _report.Text(line), path => WriteReport(path, model!, estimate as TuckerBlend, data, source, said, cancellation));
    }

    public void Write(ParseResult line, Destinations files, SavedComponents result, string source, CancellationToken cancellation)
    {
        files.Write(_factors.Text(line), path => ComponentFile.WriteLoadings(path, result, cancellation));
        files.Write(_report.Text(line), path => WriteReport(path, result, source, cancellation));
    }

    public void Write(
        ParseResult line, Destinations files, (RegressionModel, RegressionResult, ModeInfo) found, string source,
        CancellationToken cancellation) =>
        files.Write(_report.Text(line), path => WriteReport(path, found, source, cancellation));

    private static string Title(string source) => Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(source)));

    /// <summary>
    /// Only these methods touch the plotting assemblies, so that they load only when a report is asked for.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void WriteReport(
        string path, TuckerModel model, TuckerBlend? blend, TensorData data, string source,
        (IReadOnlyList<FitWarning>? Warnings, Verdict? Verdict) said, CancellationToken cancellation) =>
        new Plots.TuckerReport(model, data.Sparse is { Count: 0 } ? null : data, data.Modes)
        {
            Title = Title(source),
            Notes = data.Notes,
            Blend = blend,
            Warnings = said.Warnings,
            Verdict = said.Verdict,
        }.Save(path, cancellation);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void WriteReport(string path, SavedComponents result, string source, CancellationToken cancellation) =>
        new Plots.ComponentReport(result) { Title = Title(source) }.Save(path, cancellation);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void WriteReport(
        string path, (RegressionModel Model, RegressionResult Result, ModeInfo Names) found, string source,
        CancellationToken cancellation) =>
        new Plots.RegressionReport(found.Model, found.Names, found.Result) { Title = Title(source) }.Save(path, cancellation);
}
