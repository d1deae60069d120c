using BayesTucker.Unmixing;

namespace BayesTucker.IO.Models;

/// <summary>The manifest's record of pure components, and of the lines that turn their amounts into concentrations.</summary>
internal sealed record ComponentsEntry(FindingsEntry Findings, LineEntry[] Lines)
{
    public static ComponentsEntry Of(PureComponents components, IEnumerable<CalibrationLine> lines) =>
        new(FindingsEntry.Of(components.Findings), [.. lines.Select(LineEntry.Of)]);

    public SavedComponents Read(ModelArrays arrays, TensorData data)
    {
        var components = ComponentArrays.Read(arrays.Vectors, data.Sizes, Findings.ToFindings());
        Manifest.Require(
            Lines.All(line => line is { Component: >= 0, Standards: [_, ..] } && line.Component < components.Count),
            "calibration");
        return new SavedComponents(components, data, [.. Lines.Select(line => line.ToLine())]);
    }
}

/// <summary>The <see cref="Findings"/> in the manifest.</summary>
internal sealed record FindingsEntry(CountEvidence[] Evidence, double[] SplitHalf, double ExplainedShare, WarningEntry[] Warnings)
{
    public static FindingsEntry Of(Findings findings) =>
        new(findings.Evidence, findings.SplitHalf, findings.ExplainedShare, WarningEntry.Of(findings.Warnings));

    public Findings ToFindings() => new(Evidence, SplitHalf, ExplainedShare, WarningEntry.ToWarnings(Warnings));
}

/// <summary>A <see cref="CalibrationLine"/> in the manifest.</summary>
internal sealed record LineEntry(string Substance, int Component, Standard[] Standards, WarningEntry[] Warnings)
{
    public static LineEntry Of(CalibrationLine line) =>
        new(line.Substance, line.Component, [.. line.Standards], WarningEntry.Of(line.WarningDetails));

    public CalibrationLine ToLine() => new(Substance, Component, Standards, WarningEntry.ToWarnings(Warnings));
}
