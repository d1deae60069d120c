using System.CommandLine;
using System.Runtime.CompilerServices;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Fitting;
using BayesTucker.IO;

namespace BayesTucker.Cli.Output;

/// <summary>The files that show a model to people and to other programs.</summary>
internal sealed class ModelOutputs
{
    private readonly ValueOption
        _factors = new("--factors", "FILE", "Write the factors and their standard deviations as .csv, .tsv or .mat."),
        _report = new("--report", "FILE.html", "Write a report with figures, as one self-contained page.");

    public IEnumerable<ValueOption> All => [_factors, _report];

    public void Claim(ParseResult line, Destinations files)
    {
        files.Claim(_factors.Name, _factors.Text(line), FactorFile.CheckWritable);
        files.Claim(_report.Name, _report.Text(line), AtomicFile.CheckWritable);
        if (_report.Text(line) is { } page && Path.GetExtension(page).ToLowerInvariant() is not (".html" or ".htm"))
        {
            throw _report.Needs(line, "a name that ends in .html");
        }
    }

    public void Write(
        ParseResult line, Destinations files, Estimate estimate, TensorData data, string source, CancellationToken cancellation)
    {
        files.Write(_factors.Text(line), path => FactorFile.Write(path, estimate.Model!, data, cancellation));
        files.Write(_report.Text(line), path => WriteReport(path, estimate, data, source, cancellation));
    }

    /// <summary>
    /// The only method that touches the plotting assemblies, so that they load only when a report is asked for.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void WriteReport(
        string path, Estimate estimate, TensorData data, string source, CancellationToken cancellation) =>
        new Plots.TuckerReport(estimate.Model!, data.Sparse is { Count: 0 } ? null : data, data.Modes)
        {
            Title = Path.GetFileName(source),
            Notes = [.. estimate.Notes, .. data.Notes],
        }.Save(path, cancellation);
}
