using BayesTucker.IO;
using BayesTucker.IO.Binary;
using BayesTucker.Plots.Page;

namespace BayesTucker.Plots;

/// <summary>
/// A regression as one self-contained HTML page: predicted against known, and the samples that lie outside the standards. It is
/// immutable.
/// </summary>
/// <example><code>
/// var samples = DenseTensor.FromFunction([12, 20, 8], i => (i[0] * Math.Sin(i[1] + i[2])) + Math.Cos(i[1] - i[2]));
/// var known = new KnownValues().WithQuantity("dose", Enumerable.Range(0, 12).Select(i => 5.0 * i));
/// new RegressionReport(Tucker.Regress(samples, known)) { Title = "Doses" }.Save("doses.html");
/// </code></example>
public sealed class RegressionReport
{
    private readonly RegressionModel _regression;
    private readonly RegressionResult _result;
    private readonly ModeInfo? _names;

    /// <summary>Describes a regression and some of its predictions.</summary>
    /// <param name="regression">The regression.</param>
    /// <param name="names">The samples' mode. Without labels, they are numbered from 0.</param>
    /// <param name="result">Its predictions for new samples. Without them, its own samples are shown.</param>
    /// <exception cref="ArgumentException">The predictions are another regression's, or the labels do not fit them.</exception>
    public RegressionReport(RegressionModel regression, ModeInfo? names = null, RegressionResult? result = null)
    {
        ArgumentNullException.ThrowIfNull(regression);
        (_regression, _names, _result) = (regression, names, result ?? regression.Result);
        names?.CheckCount(_result.Samples.Count);
        if (!ReferenceEquals(_result.Targets, regression.Result.Targets))
        {
            throw new ArgumentException("The predictions were made by another regression.", nameof(result));
        }
    }

    /// <summary>The page's heading.</summary>
    public string Title
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = "Regression";

    /// <inheritdoc cref="TuckerReport.Save"/>
    public void Save(string path, CancellationToken cancellation = default)
    {
        AtomicFile.CheckWritable(path);
        AtomicFile.WriteText(path, ToHtml(cancellation), cancellation);
    }

    /// <inheritdoc cref="TuckerReport.ToHtml"/>
    public string ToHtml(CancellationToken cancellation = default) =>
        new RegressionPage(_regression, _result, _names, new Html(Title, cancellation)).Write();
}
