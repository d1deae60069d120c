using BayesTucker.IO;
using BayesTucker.IO.Binary;
using BayesTucker.Plots.Page;

namespace BayesTucker.Plots;

/// <summary>Pure components as one self-contained HTML page for a chemist. It is immutable.</summary>
public sealed class ComponentReport
{
    private readonly SavedComponents _result;

    /// <summary>Describes some components. If their description has its entries, the page shows residuals too.</summary>
    /// <param name="result">The components, their data and any calibration.</param>
    /// <exception cref="ArgumentException">The data does not have the components' shape.</exception>
    public ComponentReport(SavedComponents result)
    {
        ArgumentNullException.ThrowIfNull(result);
        Tensors.Shapes.CheckSame(result.Description.Sizes, [.. result.Components.Shape], "data");
        _result = result;
    }

    /// <summary>The page's heading.</summary>
    public string Title
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = "Pure components";

    /// <inheritdoc cref="TuckerReport.Save"/>
    public void Save(string path, CancellationToken cancellation = default)
    {
        AtomicFile.CheckWritable(path);
        AtomicFile.WriteText(path, ToHtml(cancellation), cancellation);
    }

    /// <inheritdoc cref="TuckerReport.ToHtml"/>
    public string ToHtml(CancellationToken cancellation = default) =>
        new ComponentPage(_result, new Html(Title, cancellation)).Write();
}
