using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.NetCdf;

/// <summary>
/// The grid that a tensor is written with: what is still true of the one it was read with, and else its labels.
/// </summary>
internal static class OutputGrid
{
    /// <summary>Attributes that sum up the old values, or point to variables that are not written.</summary>
    private static readonly string[] Outdated =
    [
        .. Packing.Attributes, "actual_range", "unpacked_valid_range", "least_significant_digit", "flag_values", "flag_masks",
        "flag_meanings", VariableHeader.Ancillaries, "cell_measures", "_ChunkSizes",
    ];

    public static Grid Of(TensorData data)
    {
        var old = data.Annotations.Grid ?? new Grid(new VariableHeader(data.ValueName, [], []), [], []);
        Dimension?[] kept = [.. data.Modes.Select((mode, n) => Array.Find(old.Variable.Dimensions, dimension =>
            dimension.Name == mode.Name && dimension.Size == data.Sizes[n]
            && (CoordinateLabels.Of(old, dimension) ?? []).SequenceEqual(mode.Labels ?? [])))];
        Dimension[] gone = [.. old.Variable.Dimensions.Except(kept.OfType<Dimension>())];
        List<Coordinate> coordinates = [.. Consistent(old.Coordinates, kept, gone)];
        HashSet<string> taken =
        [
            .. kept.OfType<Dimension>().Select(dimension => dimension.Name),
            .. coordinates.SelectMany(other => other.Header.Dimensions.Select(axis => axis.Name).Append(other.Header.Name)),
        ];
        var dimensions = new Dimension[kept.Length];
        foreach (var (n, mode) in data.Modes.Index())
        {
            dimensions[n] = kept[n] ?? new Dimension(FreeName(mode.Name, taken), data.Sizes[n]);
            if (kept[n] is null && mode.Labels is { } labels)
            {
                coordinates.Add(CoordinateLabels.From(dimensions[n], labels));
                taken.UnionWith(coordinates[^1].Header.Dimensions.Select(axis => axis.Name));
            }
        }

        var variable = new VariableHeader(
            FreeName(
                data.Annotations.Grid is null ? data.Variable?.Split('.', '/')[^1] ?? data.ValueName : old.Variable.Name, taken),
            dimensions,
            [
                new(Packing.FillValue, NetCdfValues.Of([Packing.DefaultFill])),
                .. old.Variable.Attributes.Where(attribute => !Outdated.Contains(attribute.Name)),
            ]);
        return WithOneRecordDimension(new Grid(variable, old.Attributes, [.. coordinates]));
    }

    /// <summary>The coordinates that use no dimension that is gone. netCDF-4's groups may give one name two sizes.</summary>
    private static IEnumerable<Coordinate> Consistent(Coordinate[] coordinates, Dimension?[] kept, Dimension[] gone)
    {
        var named = kept.OfType<Dimension>().DistinctBy(dimension => dimension.Name).ToDictionary(dimension => dimension.Name);
        return coordinates.Where(coordinate => Array.TrueForAll(coordinate.Header.Dimensions, dimension =>
            dimension.Size > 0 && !gone.Contains(dimension)
            && (named.TryAdd(dimension.Name, dimension) || named[dimension.Name] == dimension)));
    }

    /// <summary>A classic file has at most one unlimited dimension, and it comes first in each variable that has it.</summary>
    private static Grid WithOneRecordDimension(Grid grid)
    {
        var first = grid.Variable.Dimensions[0];
        bool canGrow = grid.Coordinates.Select(coordinate => coordinate.Header).Append(grid.Variable)
            .All(header => !header.Dimensions.Skip(1).Contains(first));
        return grid with
        {
            Variable = Fixed(grid.Variable),
            Coordinates = Array.ConvertAll(grid.Coordinates, coordinate => coordinate with { Header = Fixed(coordinate.Header) }),
        };

        VariableHeader Fixed(VariableHeader header) => header with
        {
            Dimensions =
                [.. header.Dimensions.Select(axis => canGrow && axis == first ? axis : axis with { IsUnlimited = false })],
        };
    }

    /// <summary>The nearest name that netCDF allows and that is not taken, which it then takes.</summary>
    public static string FreeName(string wanted, HashSet<string> taken)
    {
        const int MostCharacters = 60;
        string name = string.Concat(wanted.Trim().EnumerateRunes().Take(MostCharacters)
            .Select(rune => rune.Value is '/' or < ' ' or 0x7F ? "_" : rune.ToString())).TrimEnd().Normalize();
        name = name is [var first, ..] && (char.IsAsciiLetterOrDigit(first) || first is '_' or > '\x7F') ? name : "_" + name;
        return Enumerable.Range(1, int.MaxValue - 1).Select(k => k == 1 ? name : $"{name}_{k}").First(taken.Add);
    }
}
