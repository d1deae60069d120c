namespace BayesTucker.IO.Metadata;

/// <summary>What a netCDF file says around a variable, kept so that a result can be written with it.</summary>
/// <param name="Variable">The variable's own dimensions and attributes.</param>
/// <param name="Attributes">Those of the whole file.</param>
/// <param name="Coordinates">The variables that place it: its coordinates, their bounds and the map projection.</param>
internal sealed record Grid(VariableHeader Variable, NetCdfAttribute[] Attributes, Coordinate[] Coordinates)
{
    /// <summary>Whether a grid that comes from a saved model could have come from a file.</summary>
    public bool IsValid() => AreWhole(Attributes) && IsWhole(Variable) && Coordinates.All(coordinate =>
        coordinate is not null && IsWhole(coordinate.Header)
            && Count(coordinate.Values) == Limits.Cells(coordinate.Header.Shape()));

    /// <summary>The grid of a tensor that has only some slices of a mode, or null if the tensor is not on this grid.</summary>
    public Grid? Take(int[] shape, int mode, int[] kept)
    {
        if (Variable.Dimensions.Length != shape.Length || Variable.Dimensions[mode].Size != shape[mode])
        {
            return null;
        }

        var old = Variable.Dimensions[mode];
        VariableHeader Cut(VariableHeader header) => header with
        {
            Dimensions = Array.ConvertAll(header.Dimensions, axis => axis == old ? old with { Size = kept.Length } : axis),
        };
        Coordinate CutValues(Coordinate coordinate)
        {
            var (header, values) = coordinate;
            foreach (int n in Enumerable.Range(0, header.Dimensions.Length).Where(n => header.Dimensions[n] == old))
            {
                int stride = NetCdfValues.ElementOf(values.Type).Size * (int)Limits.Cells(header.Shape()[(n + 1)..]);
                values = values with { Bytes = Slices.Take(values.Bytes, shape[mode], stride, kept) };
            }

            return new Coordinate(Cut(header), values);
        }

        // A variable that has one dimension twice cannot lose slices of only one.
        return Variable.Dimensions.Count(axis => axis == old) > 1
            ? null
            : this with { Variable = Cut(Variable), Coordinates = Array.ConvertAll(Coordinates, CutValues) };
    }

    private static bool IsWhole(VariableHeader header) =>
        AreWhole(header.Attributes) && header.Dimensions.All(dimension => dimension is { Size: >= 0 and <= int.MaxValue });

    private static bool AreWhole(NetCdfAttribute[] attributes) =>
        attributes.All(attribute => attribute is not null && double.IsInteger(Count(attribute.Values)));

    private static double Count(NetCdfValues values) =>
        Enum.IsDefined(values.Type) ? (double)values.Bytes.Length / NetCdfValues.ElementOf(values.Type).Size : double.NaN;
}

/// <summary>A named axis. An unlimited one can grow.</summary>
internal sealed record Dimension(string Name, long Size, bool IsUnlimited = false);

/// <summary>A named fact about a variable or a file.</summary>
internal sealed record NetCdfAttribute(string Name, NetCdfValues Values)
{
    public static NetCdfAttribute Of(string name, string text) => new(name, NetCdfValues.Of(text));
}

/// <summary>A variable that places another, with its values as they were stored.</summary>
internal sealed record Coordinate(VariableHeader Header, NetCdfValues Values);

/// <summary>A variable without its values.</summary>
internal sealed record VariableHeader(string Name, Dimension[] Dimensions, NetCdfAttribute[] Attributes)
{
    /// <summary>The attribute by which a variable names its error bars and its flags.</summary>
    public const string Ancillaries = "ancillary_variables";

    /// <summary>The attributes by which, in the CF conventions, a variable names those that place it.</summary>
    public static readonly string[] Pointers = ["coordinates", "bounds", "climatology", "grid_mapping", "formula_terms"];

    /// <summary>The names in a pointer. Some are lists of pairs, such as <c>crs: x y</c>.</summary>
    public static IEnumerable<string> NamesIn(string? pointer) =>
        pointer?.Split([' ', ':', ','], StringSplitOptions.RemoveEmptyEntries) ?? [];

    /// <summary>The variables that only describe others. Those that have ancillary variables of their own do more.</summary>
    /// <param name="variables">The name of each variable, and a way to its attributes' texts.</param>
    public static HashSet<string> Auxiliaries(IEnumerable<(string Name, Func<string, string?> Text)> variables)
    {
        var lists = variables.Select(variable => (variable.Name, variable.Text, List: variable.Text(Ancillaries))).ToArray();
        return
        [
            .. lists.SelectMany(variable => Pointers.SelectMany(pointer => NamesIn(variable.Text(pointer)))),
            .. lists.SelectMany(variable => NamesIn(variable.List))
                .Except(lists.Where(variable => variable.List is not null).Select(variable => variable.Name)),
        ];
    }

    public long[] Shape() => Array.ConvertAll(Dimensions, dimension => dimension.Size);

    public NetCdfValues? Find(string attribute) => Array.Find(Attributes, other => other.Name == attribute)?.Values;

    public string? Text(string attribute) => Find(attribute)?.Text();

    public double[] Numbers(string attribute) => Find(attribute)?.Numbers() ?? [];

    /// <summary>The names of the variables that this one points to.</summary>
    public IEnumerable<string> PointsTo() => Pointers.SelectMany(pointer => NamesIn(Text(pointer)));
}
