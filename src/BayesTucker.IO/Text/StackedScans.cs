using System.Globalization;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Text;

/// <summary>
/// A landscape as a Shimadzu fluorometer exports it: two bare columns, wavelength and intensity, with each scan below the last.
/// </summary>
internal static class StackedScans
{
    /// <summary>Fewer wavelengths than this are no scan.</summary>
    private const int ShortestScan = 4;

    /// <summary>Emission by scan, or null unless the first column is one rising run of wavelengths, again and again.</summary>
    public static Contents? Unstack(Contents matrix)
    {
        if (matrix.Shape is not [int rows, 2])
        {
            return null;
        }

        double Wavelength(int row) => matrix.Values[2 * row];
        int length = Enumerable.Range(1, rows - 1).FirstOrDefault(row => !(Wavelength(row) > Wavelength(row - 1)));
        if (length < ShortestScan || rows % length != 0
            || !Enumerable.Range(0, rows)
                .All(row => Light.IsWavelength(Wavelength(row)) && Wavelength(row) == Wavelength(row % length)))
        {
            return null;
        }

        var emission = Enumerable.Range(0, length).Select(row => Wavelength(row).ToString(CultureInfo.InvariantCulture));
        return new(
            [.. Enumerable.Range(0, rows).Select(row => matrix.Values[(2 * row) + 1])], [length, rows / length],
            ElementOrder.ColumnMajor)
        {
            Annotations = new()
            {
                Modes = [new(Light.EmissionName, emission), new(Light.ExcitationName)],
                Notes =
                [
                    $"Its rows are {rows / length} scans over the same wavelengths, so each scan became a column. " +
                    "The file does " +
                    $"not give their excitation wavelengths: add them with {OptionNames.Labels}.",
                ],
            },
        };
    }
}
