using BayesTucker.IO;
using BayesTucker.IO.Binary;
using BayesTucker.Plots.Charts;
using BayesTucker.Plots.Page;

namespace BayesTucker.Plots;

/// <summary>A fitted model as one self-contained HTML page, or as single figures. It is immutable.</summary>
/// <example><code>
/// TensorData table = TensorFile.Read("readings.csv");
/// new TuckerReport(Tucker.Complete(table.ToDense()), table) { Title = "Readings" }.Save("report.html");
/// </code></example>
public sealed class TuckerReport
{
    private readonly Subject _subject;

    /// <summary>Describes a model, with or without the data that it was fitted to.</summary>
    /// <param name="model">The fit.</param>
    /// <param name="data">The data, for residuals and outliers. Sparse data is never made dense.</param>
    /// <param name="modes">Each mode's name and labels; by default, those of the data.</param>
    /// <exception cref="ArgumentException">The data or the labels do not have the model's shape.</exception>
    public TuckerReport(TuckerModel model, TensorData? data = null, IReadOnlyList<ModeInfo>? modes = null) =>
        _subject = new Subject(model, data, modes);

    /// <summary>
    /// The blend that the model leads. The page then shows the blend's fills and calibrated error bars, and how it was chosen.
    /// </summary>
    public TuckerBlend? Blend
    {
        get => _subject.Blend;
        init => _subject.Blend = value is null || value.Shape.SequenceEqual(_subject.Model.Shape) ? value
            : throw new ArgumentException("The blend does not have the model's shape.");
    }

    /// <summary>The page's heading.</summary>
    public string Title
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = "Bayesian Tucker model";

    /// <summary>Paragraphs of plain text to show under the summary.</summary>
    public IReadOnlyList<string> Notes
    {
        get;
        init => field = [.. value ?? throw new ArgumentNullException(nameof(value))];
    } = [];

    /// <summary>Warnings to show word for word, in place of the estimate's own: all those that a program has printed.</summary>
    public IReadOnlyList<FitWarning>? Warnings
    {
        get => _subject.Warnings;
        init => _subject.Warnings = value is null ? null : [.. value];
    }

    /// <summary>
    /// The <see cref="ModelUpdate.Verdict"/> of the update that made the model. The page then lists its alarms.
    /// </summary>
    public Verdict? Verdict
    {
        get => _subject.Verdict;
        init => _subject.Verdict =
            value is null || value.Slices.All(one => one.Slice < _subject.Model.Shape.ElementAtOrDefault(value.Mode)) ? value
            : throw new ArgumentException("The verdict is on slices that the model does not have.");
    }

    /// <summary>Writes the page, in full or not at all.</summary>
    /// <param name="path">The HTML file to create or replace.</param>
    /// <param name="cancellation">Checked between figures.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path, CancellationToken cancellation = default)
    {
        AtomicFile.CheckWritable(path);
        AtomicFile.WriteText(path, ToHtml(cancellation), cancellation);
    }

    /// <summary>The page. It has no scripts and refers to no other file.</summary>
    /// <param name="cancellation">Checked between figures.</param>
    public string ToHtml(CancellationToken cancellation = default) => ReportPage.Write(_subject, Title, Notes, cancellation);

    /// <summary>One panel for each component of a mode, with its 95% credible band.</summary>
    /// <param name="mode">The mode, counted from 0.</param>
    /// <param name="first">The first component to draw.</param>
    /// <param name="count">The most components to draw, up to 120.</param>
    public Figure PlotFactors(int mode, int first = 0, int count = FactorChart.UsualCount)
    {
        _subject.CheckMode(mode);
        ArgumentOutOfRangeException.ThrowIfNegative(first);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(first, _subject.Model.Rank[mode]);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, FactorChart.LargestCount);
        return FactorChart.Draw(_subject, mode, first, count);
    }

    /// <summary>Each component's share of the signal, with one panel for each mode.</summary>
    public Figure PlotShares() => ShareChart.Draw(_subject);

    /// <summary>A map of the correlations between a mode's indices, and its leading patterns.</summary>
    /// <param name="mode">The mode, counted from 0.</param>
    /// <exception cref="InvalidOperationException">The mode is not among <see cref="TuckerBlend.ModeStructures"/>.</exception>
    public Figure PlotCorrelations(int mode)
    {
        _subject.CheckMode(mode);
        return CorrelationChart.Draw(
            _subject,
            Blend?.ModeStructures.FirstOrDefault(structure => structure.Mode == mode) ?? throw new InvalidOperationException(
                $"No correlations were learnt for mode {mode}. They need a blend with a kronecker member."));
    }

    /// <summary>The lower bound, the rank and the noise level after each sweep.</summary>
    public Figure PlotConvergence() => ConvergenceChart.Draw(_subject);

    /// <summary>The noise level of each slice, with one panel for each mode.</summary>
    public Figure PlotNoise() => NoiseChart.Draw(_subject);

    /// <summary>Maps of the data, the fit, the residual and the fit's uncertainty in one slice.</summary>
    /// <param name="rowMode">The mode that runs down the maps.</param>
    /// <param name="columnMode">The mode that runs across them.</param>
    /// <param name="through">An entry of the slice, with one number per mode; by default, one where the signal is strong.</param>
    public Figure PlotSlice(int rowMode, int columnMode, int[]? through = null) =>
        SliceChart.Draw(_subject, SliceAt(rowMode, columnMode, through));

    /// <summary>One slice, side by side: the data with its gaps, the fit that fills them, and the fit's uncertainty.</summary>
    /// <inheritdoc cref="PlotSlice"/>
    public Figure PlotCompletion(int rowMode, int columnMode, int[]? through = null) =>
        SliceChart.DrawCompletion(_subject, SliceAt(rowMode, columnMode, through));

    private Slice SliceAt(int rowMode, int columnMode, int[]? through)
    {
        _subject.CheckMode(rowMode);
        _subject.CheckMode(columnMode);
        if (rowMode == columnMode)
        {
            throw new ArgumentException($"Mode {rowMode} is given for both rows and columns. Choose two different modes.");
        }

        var plane = through is null
            ? Plane.Telling(_subject, rowMode, columnMode)
            : new Plane(rowMode, columnMode, _subject.Checked(through));
        return ChannelScales.Apply(_subject, Slice.Of(_subject, plane));
    }
}
