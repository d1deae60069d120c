using BayesTucker.Unmixing;

namespace BayesTucker.IO.Models;

/// <summary>The manifest's record of pure components, and of the lines that turn their amounts into concentrations.</summary>
internal sealed record ComponentsEntry(Findings Findings, LineEntry[] Lines)
{
    public static ComponentsEntry Of(PureComponents components, IEnumerable<CalibrationLine> lines) => new(
        components.Findings,
        [.. lines.Select(line => new LineEntry(line.Substance, line.Component, [.. line.Standards], [.. line.Warnings]))]);

    public SavedComponents Read(ModelArrays arrays, TensorData data)
    {
        var components = ComponentArrays.Read(arrays.Vectors, data.Sizes, Findings);
        Manifest.Require(
            !Findings.Warnings.Contains(null) && Lines.All(
                line => line is { Component: >= 0, Standards: [_, ..] } && line.Component < components.Count
                    && !line.Warnings.Contains(null)),
            "calibration");
        return new SavedComponents(
            components, data,
            [.. Lines.Select(line => new CalibrationLine(line.Substance, line.Component, line.Standards, line.Warnings))]);
    }
}

/// <summary>A <see cref="CalibrationLine"/> in the manifest.</summary>
internal sealed record LineEntry(string Substance, int Component, Standard[] Standards, string[] Warnings);
