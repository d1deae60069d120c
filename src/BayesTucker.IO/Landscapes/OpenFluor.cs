using System.Globalization;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Landscapes;

/// <summary>
/// The text format of the OpenFluor database: keys about the model, and then a row of loadings for each wavelength.
/// </summary>
internal static class OpenFluor
{
    private static readonly string[] Keys =
    [
        "name", "creator", "email", "doi", "reference", "unit", "toolbox", "date", "fluorometer", "nSample", "constraints",
        "validation", "methods", "preprocess", "sources", "ecozones", "description",
    ];

    public static WavelengthAxes AxesOf(TensorData data) =>
        data.Sizes.Length == 3 && WavelengthAxes.Find(data.Modes) is { EmissionMode: > 0, ExcitationMode: > 0 } axes ? axes
        : throw new TensorFormatException(
            "An OpenFluor file needs samples × emission × excitation, with wavelengths as labels. " +
            $"Give them with {OptionNames.Labels}.");

    public static void Write(Stream stream, PureComponents components, WavelengthAxes axes)
    {
        using var table = new TableWriter(stream, '\t');
        Dictionary<string, string> known = new()
        {
            ["toolbox"] = "BayesTucker",
            ["nSample"] = components.Samples.Count.ToString(CultureInfo.InvariantCulture),
            ["constraints"] = components.AllowsNegative ? "none" : "non-negative",
            ["validation"] = components.SplitHalf.Min() is >= 0 and double least
                ? FormattableString.Invariant($"split-half congruence {least:F3}")
                : "",
        };
        table.Line("#\n# Fluorescence Model\n#");
        Array.ForEach(Keys, key => table.Row([key, known.GetValueOrDefault(key, "")]));
        table.Line("#\n# Excitation/Emission (Ex, Em), wavelength [nm], component_n [loading] ...\n#");
        foreach (var (kind, mode, wavelengths) in new[] { ("Ex", axes.ExcitationMode, axes.Excitation),
            ("Em", axes.EmissionMode, axes.Emission) })
        {
            var spectra = components.Factors[mode];
            foreach (var (i, wavelength) in wavelengths.Index().OrderBy(row => row.Item))
            {
                table.Text(kind);
                Array.ForEach([wavelength, .. spectra.Row(i)], table.Number);
                table.EndRow();
            }
        }
    }
}
