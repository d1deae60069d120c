using System.Globalization;
using System.Text.RegularExpressions;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Text;

/// <summary>
/// A landscape as a Cary Eclipse exports it. Either each scan has a pair of columns below its name, or all scans share one
/// column of wavelengths and have their names and numbers below the heading. The instrument's log follows the data.
/// </summary>
internal static partial class CaryExport
{
    /// <summary>The heading is one of the first rows.</summary>
    private const int TitleRows = 3;

    /// <summary>Emission by excitation, or null if the text is no such export.</summary>
    public static Contents? Read(TextSource text, string sample, ReadOptions options)
    {
        if (Heading().Match(sample) is not { Success: true } match)
        {
            return null;
        }

        char delimiter = match.Groups["delimiter"].Value[0];
        using var reader = text.Open();
        using var rows = Row.Parse(reader, delimiter).GetEnumerator();
        List<Row> head = [];
        bool hasRows;
        while ((hasRows = rows.MoveNext()) && !Numbers.IsNumber(rows.Current[0]))
        {
            head.Add(
                head.Count <= 2 * TitleRows ? rows.Current : throw rows.Current.Error("the scans should have started by here."));
        }

        int heading = head.FindIndex(row => IsWavelengthHeading(row[0]));
        bool inPairs = heading >= 0 && IsWavelengthHeading(head[heading][2]);
        int named = inPairs ? heading - 1 : heading + 1;
        if (heading < 0 || named < 0 || named == head.Count || !hasRows)
        {
            return null;
        }

        int[] columns = [.. Enumerable.Range(1, head[named].Cells.Length)
            .Where(c => inPairs ? c % 2 == 1 && IsWavelengthHeading(head[heading][c - 1]) : head[named][c].Length > 0)];
        var (wavelengths, values) = Scans(rows, columns, inPairs, new ValueReader(options, delimiter));
        string[] names = [.. columns.Select(c => text.Label(head[named][inPairs ? c - 1 : c]))];
        var landscape = Describe(names, wavelengths, values);
        return BySample(names, landscape) ?? landscape;
    }

    private static bool IsWavelengthHeading(string cell) => cell.StartsWith("Wavelength", StringComparison.OrdinalIgnoreCase);

    private static (List<double> Wavelengths, List<double> Values) Scans(
        IEnumerator<Row> rows, int[] columns, bool inPairs, ValueReader numbers)
    {
        List<double> wavelengths = [], values = [];
        numbers.Preview(rows.Current.Cells);
        do
        {
            var row = rows.Current;
            Limits.CheckMemory(3.0 * Limits.DenseLength([wavelengths.Count + 1, columns.Length]));
            wavelengths.Add(numbers.Read(row, 0));
            foreach (int column in columns)
            {
                values.Add(!inPairs || Numbers.IsGap(row[column - 1]) || GridLabels.AreSame(row[column - 1], row[0])
                    ? numbers.Read(row, column)
                    : throw row.Error("the scans are at different wavelengths. Export them on one grid."));
            }
        }
        while (rows.MoveNext() && Numbers.IsNumber(rows.Current[0]));

        return (wavelengths, values);
    }

    /// <summary>A scan's name ends in the wavelength that it held fixed, such as _EX_250.00.</summary>
    private static Contents Describe(string[] names, List<double> wavelengths, List<double> values)
    {
        Match[] held = Array.ConvertAll(names, name => HeldWavelength().Match(name));
        bool areNamed = Array.TrueForAll(held, match => match.Success);
        var scanned = wavelengths.Select(Label);
        var others = areNamed ? held.Select(match => Label(Numbers.Parse(match.Groups["nm"].Value)!.Value)) : names;
        bool holdsEmission = areNamed && held is [{ } first, ..]
            && first.Groups["kind"].Value.Equals("EM", StringComparison.OrdinalIgnoreCase);
        var (emission, excitation) = holdsEmission ? (others, scanned) : (scanned, others);
        return new(
            [.. values], holdsEmission ? [names.Length, wavelengths.Count] : [wavelengths.Count, names.Length],
            holdsEmission ? ElementOrder.ColumnMajor : ElementOrder.RowMajor)
        {
            Annotations = new()
            {
                Modes = [new(Light.EmissionName, emission), new(Light.ExcitationName, excitation)],
                Notes = [$"Read the {names.Length} scans of a Cary export as emission by excitation, " +
                  "without the log below them."],
            },
        };

        static string Label(double nanometres) => nanometres.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// Sample by emission by excitation, if the scans' names show several samples at the same wavelengths. Otherwise null.
    /// </summary>
    private static Contents? BySample(string[] names, Contents landscape)
    {
        int scanMode = landscape.Order == ElementOrder.RowMajor ? 1 : 0, length = landscape.Shape[1 - scanMode];
        ModeInfo[] modes = [.. landscape.Annotations.Modes!];
        string[] owners = Array.ConvertAll(names, name => HeldWavelength().Replace(name, ""));
        string[] held = [.. modes[scanMode].Labels!];
        string[] samples = [.. owners.Distinct()], labels = [.. held.Distinct()];
        if (samples.Length == 1 || labels.Length == held.Length || owners.Zip(held).Distinct().Count() < names.Length)
        {
            return null;
        }

        modes[scanMode] = new(modes[scanMode].Name, labels);
        int[] shape = [samples.Length, .. modes.Select(mode => mode.Labels!.Count)];
        int cells = Limits.DenseLength([.. shape]);
        Limits.CheckMemory(cells);
        double[] values = [.. Enumerable.Repeat(double.NaN, cells)];
        var (step, stride) = scanMode == 1 ? (1, labels.Length) : (length, 1);
        for (int scan = 0; scan < names.Length; scan++)
        {
            int start = (Array.IndexOf(samples, owners[scan]) * shape[1] * shape[2]) + (Array.IndexOf(labels, held[scan]) * step);
            for (int w = 0; w < length; w++)
            {
                values[start + (w * stride)] = landscape.Values[(w * names.Length) + scan];
            }
        }

        string note = $"Read the {names.Length} scans of a Cary export as {samples.Length} samples by emission by excitation, " +
            "without the log below them.";
        return new(values, shape, ElementOrder.RowMajor)
        {
            Annotations = new() { Modes = [new("sample", samples), .. modes], Notes = [note] },
        };
    }

    [GeneratedRegex("""\A(.*\r?\n){0,2}"?Wavelength \(nm\)"?(?<delimiter>[,;\t])"?Intensity""", RegexOptions.ExplicitCapture)]
    private static partial Regex Heading();

    [GeneratedRegex("_(?<kind>EX|EM)_(?<nm>[0-9]+([.,][0-9]+)?)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex HeldWavelength();
}
