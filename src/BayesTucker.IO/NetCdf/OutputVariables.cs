using System.Globalization;
using BayesTucker.IO.Metadata;
using static System.FormattableString;

namespace BayesTucker.IO.NetCdf;

/// <summary>A variable to be written: doubles, or bytes if it holds flags. NaN is stored as the type's fill value.</summary>
internal sealed record OutputVariable(VariableHeader Header, NetCdfType Type, double[] Values);

/// <summary>Names a result and what is written beside it, as the CF conventions ask in their sections 2.6, 3.4 and 3.5.</summary>
internal static class OutputVariables
{
    /// <summary>netCDF's default fill value of bytes.</summary>
    public const sbyte NoFlag = -127;

    /// <summary>The most of a variable's name that is kept before a suffix.</summary>
    private const int StemLength = 40;

    private const string LongName = "long_name", StandardName = "standard_name", History = "history", Conventions = "Conventions";

    private static readonly Statistic.Flag Marks = new(["reading", "filled_gap"]);

    /// <summary>The data's grid with the file's new attributes, and the variables on it, the data's own first.</summary>
    public static (Grid Grid, OutputVariable[] Variables) Of(TensorData data)
    {
        var (grid, about, values) = (OutputGrid.Of(data), data.Annotations, data.ToDense().Storage);
        List<Ancillary> others = [.. about.Ancillaries];
        if (about.Filled is { } filled && !others.Exists(other => other.Statistic is Statistic.Flag))
        {
            others.Add(new(Marks, [.. values.Select((value, i) => double.IsNaN(value) ? double.NaN : filled[i] ? 1 : 0)]));
        }

        HashSet<string> taken =
        [
            .. grid.Coordinates.Select(coordinate => coordinate.Header).Append(grid.Variable)
                .SelectMany(header => header.Dimensions.Select(axis => axis.Name).Append(header.Name)),
        ];

        // A list of names has blanks between them, so a name in one can have none.
        string stem = string.Concat(grid.Variable.Name.EnumerateRunes().Take(StemLength)
            .Select(rune => System.Text.Rune.IsLetterOrDigit(rune) ? rune.ToString() : "_"));
        OutputVariable[] beside = [.. others.Select(other => Describe(
            grid.Variable, OutputGrid.FreeName($"{stem}_{Suffix(other.Statistic)}", taken), other.Statistic,
            about.Domain?.Blanked(new TensorData(new DenseTensor(other.Values, data.Sizes))).Storage ?? other.Values))];
        var own = Describe(grid.Variable, grid.Variable.Name, about.Statistic, values);
        string names = string.Join(' ', beside.Select(other => other.Header.Name));
        var attributes = Set(grid.Attributes, History, Extended(TextOf(grid.Attributes, History), about.Command));
        if (beside.Length > 0)
        {
            var linked = Set(own.Header.Attributes, VariableHeader.Ancillaries, names);
            own = own with { Header = own.Header with { Attributes = linked } };
            attributes = TextOf(attributes, Conventions) is null ? Set(attributes, Conventions, "CF-1.8") : attributes;
        }

        return (grid with { Attributes = attributes }, [own, .. beside]);
    }

    private static string Suffix(Statistic statistic) => statistic switch
    {
        Statistic.Std => "standard_error",
        Statistic.Quantile(var probability) =>
            "quantile_" + probability.ToString("0.#################", CultureInfo.InvariantCulture).Replace('.', '_'),
        _ => "status_flag",
    };

    private static OutputVariable Describe(VariableHeader of, string name, Statistic? statistic, double[] values)
    {
        string subject = of.Text(LongName) is { Length: > 0 } given ? given : of.Name;
        string? standard = of.Text(StandardName)?.Trim() is { Length: > 0 } known && !known.Contains(' ') ? known : null;
        var attributes = statistic switch
        {
            Statistic.Std => Set(
                Set(of.Attributes, LongName, $"predictive standard deviation of {subject}"),
                StandardName, standard is null ? null : $"{standard} standard_error"),

            // CF has no name for a quantile of a prediction, and that of the values would pass it off as them.
            Statistic.Quantile(var probability) =>
                Set(Set(of.Attributes, LongName, Invariant($"{probability} quantile of {subject}")), StandardName, null),
            Statistic.Flag(var meanings) =>
            [
                new(Packing.FillValue, new(NetCdfType.Byte, [unchecked((byte)NoFlag)])),
                NetCdfAttribute.Of(LongName, $"status of {subject}"),
                NetCdfAttribute.Of(StandardName, "status_flag"),
                new("flag_values", new(NetCdfType.Byte, [.. meanings.Select((_, code) => (byte)code)])),
                NetCdfAttribute.Of("flag_meanings", string.Join(' ', meanings)),
                .. of.Attributes.Where(attribute => attribute.Name is "coordinates" or "grid_mapping"),
            ],
            _ => of.Attributes,
        };
        if (statistic is Statistic.Flag { Meanings.Length: var codes }
            && Array.FindIndex(values, code => code < 0 || code >= codes || code % 1 > 0) is >= 0 and int odd)
        {
            throw new ArgumentException(Invariant(
                $"A flag is {values[odd]}, but only 0 to {codes - 1} have a meaning. Give a meaning for each code."));
        }

        var type = statistic is Statistic.Flag ? NetCdfType.Byte : NetCdfType.Double;
        return new(new(name, of.Dimensions, attributes), type, values);
    }

    /// <summary>Each program that changes a file adds a line to its history, which starts with the time.</summary>
    private static string Extended(string? history, string? command)
    {
        var version = typeof(OutputVariables).Assembly.GetName().Version?.ToString(3);
        string line = Invariant($"{DateTime.UtcNow:s}Z: {command ?? "TensorFile.Write"} (BayesTucker {version})");
        return $"{history?.TrimEnd()}\n{line.ReplaceLineEndings(" ")}".TrimStart('\n');
    }

    private static string? TextOf(NetCdfAttribute[] attributes, string name) =>
        Array.Find(attributes, attribute => attribute.Name == name)?.Values.Text();

    /// <summary>The attributes with a new text for one, or without that one.</summary>
    private static NetCdfAttribute[] Set(NetCdfAttribute[] attributes, string name, string? text) =>
        [.. attributes.Where(old => old.Name != name), .. text is null ? [] : new[] { NetCdfAttribute.Of(name, text) }];
}
