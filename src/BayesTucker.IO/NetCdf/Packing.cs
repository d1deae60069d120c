using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;
using static System.FormattableString;

namespace BayesTucker.IO.NetCdf;

/// <summary>
/// Turns a variable's stored numbers into its values, by the attribute conventions of the NetCDF Users Guide.
/// Gaps are found among the stored numbers, and the scale is applied afterwards.
/// </summary>
/// <param name="header">The variable's attributes.</param>
/// <param name="type">How its numbers are stored.</param>
/// <param name="hasDefaultFill">Whether netCDF's default fill value marks a gap where no <c>_FillValue</c> is given.</param>
internal sealed class Packing(VariableHeader header, ElementType type, bool hasDefaultFill)
{
    public const string FillValue = "_FillValue";

    /// <summary>The default fill value of both floating-point types.</summary>
    public const double DefaultFill = 9.969209968386869e36;

    private const string MissingValue = "missing_value", Scale = "scale_factor", Offset = "add_offset", Unsigned = "_Unsigned";
    private const string ValidRange = "valid_range", ValidMin = "valid_min", ValidMax = "valid_max";

    /// <summary>The attributes that describe the stored numbers, and so are untrue of the values.</summary>
    public static readonly string[] Attributes =
        [FillValue, MissingValue, Scale, Offset, Unsigned, ValidRange, ValidMin, ValidMax];

    /// <summary>Whether the values have single precision. Unpacked values take the type of the scale and the offset.</summary>
    public bool IsSingle => (type.Size <= 2 || type is { Kind: NumberKind.Float, Size: 4 }) && IsScaled
        ? header.Find(Scale) is null or { Type: NetCdfType.Float } && header.Find(Offset) is null or { Type: NetCdfType.Float }
        : type is { Kind: NumberKind.Float, Size: 4 };

    private bool IsScaled => (Factor, Shift) is not (1, 0);

    private double Factor => header.Numbers(Scale).FirstOrDefault(1);

    private double Shift => header.Numbers(Offset).FirstOrDefault(0);

    private bool IsMarkedUnsigned =>
        type.Kind == NumberKind.Signed && "true".Equals(header.Text(Unsigned), StringComparison.OrdinalIgnoreCase);

    /// <summary>How many numbers the type has, if it is an integer.</summary>
    private double Levels => Math.ScaleB(1, 8 * type.Size);

    /// <summary>Converts the numbers in place, and says what it did.</summary>
    public List<string> Unpack(double[] values)
    {
        if (IsMarkedUnsigned)
        {
            foreach (ref double value in values.AsSpan())
            {
                value += value < 0 ? Levels : 0;
            }
        }

        List<string> notes = [];
        double[] fill = Stored(FillValue);
        Hide(fill, $"the {FillValue}");
        Hide(header.Find(FillValue) is null && hasDefaultFill ? [TypesFill()] : [], "netCDF's default fill value");
        Hide([.. Stored(MissingValue).Except(fill)], $"the {MissingValue}");
        bool isUnpacked = HasUnpackedRange(values);
        var range = Range(isUnpacked ? header.Numbers : Stored);
        if (HideOutside(values, isUnpacked ? Packed(range) : range) is > 0 and int outside)
        {
            string limits = Invariant($"{range.Least:G7} to {range.Most:G7}{(isUnpacked ? " after scaling" : "")}");
            notes.Add(Invariant($"Entries outside the valid range, {limits}, and so missing: {outside:N0}."));
        }

        if (IsScaled)
        {
            Rescale(values);
            notes.Add(Invariant($"Applied the {Scale} {Factor:G7} and the {Offset} {Shift:G7}."));
        }

        return notes;

        void Hide(double[] sentinels, string name)
        {
            if (HideEqual(values, sentinels) is > 0 and int found)
            {
                string listed = string.Join(" or ", sentinels.Take(4).Select(sentinel => Invariant($"{sentinel:G7}")));
                notes.Add(Invariant($"Entries equal to {name}, {listed}, and so missing: {found:N0}."));
            }
        }
    }

    private static int HideEqual(Span<double> values, double[] sentinels)
    {
        if (sentinels.Length == 0)
        {
            return 0;
        }

        double[] sorted = [.. sentinels.Order()];
        int found = 0;
        foreach (ref double value in values)
        {
            if (value >= sorted[0] && value <= sorted[^1] && sorted.AsSpan().BinarySearch(value) >= 0)
            {
                (value, found) = (double.NaN, found + 1);
            }
        }

        return found;
    }

    private static int HideOutside(Span<double> values, (double Least, double Most) range)
    {
        int found = 0;
        foreach (ref double value in values)
        {
            if (value < range.Least || value > range.Most)
            {
                (value, found) = (double.NaN, found + 1);
            }
        }

        return found;
    }

    private static (double Least, double Most) Range(Func<string, double[]> numbers) =>
        numbers(ValidRange) is [var low, var high]
            ? (low, high)
            : (numbers(ValidMin).FirstOrDefault(double.NegativeInfinity),
                numbers(ValidMax).FirstOrDefault(double.PositiveInfinity));

    /// <summary>
    /// The conventions give a valid range the type of the stored numbers. One in floating point on packed integers speaks of
    /// the values instead, as in NCEP's reanalyses. But some writers only get the type wrong, which shows in whole numbers that
    /// no value could come near, or that would hide most of the data.
    /// </summary>
    private bool HasUnpackedRange(double[] stored)
    {
        string[] given = header.Numbers(ValidRange) is [_, _] ? [ValidRange] : [.. new[] { ValidMin, ValidMax }.Where(IsGiven)];
        if (type.Kind == NumberKind.Float || !IsScaled || Factor == 0 || given is []
            || !given.All(name => header.Find(name)!.Type is NetCdfType.Float or NetCdfType.Double))
        {
            return false;
        }

        if (given.Any(name => Stored(name) is []))
        {
            return true;
        }

        var (asValues, asStored) = (Packed(Range(header.Numbers)), Range(Stored));
        double middle = type.Kind == NumberKind.Signed && !IsMarkedUnsigned ? 0 : Levels / 2;
        int Hidden((double Least, double Most) range) => stored.Count(number => number < range.Least || number > range.Most);
        return new[] { asValues.Least, asValues.Most }
            .All(limit => double.IsInfinity(limit) || Math.Abs(limit - middle) <= Levels)
            && Hidden(asValues) <= Math.Max(Hidden(asStored), stored.Count(double.IsFinite) / 2);

        bool IsGiven(string name) => header.Numbers(name).Length > 0;
    }

    /// <summary>The stored numbers for a range of values. A value at a limit was rounded, by up to half a level.</summary>
    private (double Least, double Most) Packed((double Least, double Most) range)
    {
        var (one, other) = ((range.Least - Shift) / Factor, (range.Most - Shift) / Factor);
        return (Math.Min(one, other) - 0.5, Math.Max(one, other) + 0.5);
    }

    private void Rescale(Span<double> values)
    {
        var (factor, shift, isSingle) = (Factor, Shift, IsSingle);
        foreach (ref double value in values)
        {
            value = isSingle ? (float)((float)value * (float)factor) + (float)shift : (value * factor) + shift;
        }
    }

    /// <summary>
    /// An attribute's numbers as the variable would store them. If an integer variable cannot store them, they do not speak of
    /// its stored numbers, and none is returned.
    /// </summary>
    private double[] Stored(string attribute)
    {
        double[] numbers = [.. header.Numbers(attribute).Where(number => !double.IsNaN(number))];
        if (type.Kind == NumberKind.Float)
        {
            return type.Size == 4 ? Array.ConvertAll(numbers, number => (double)(float)number) : numbers;
        }

        bool isSigned = type.Kind == NumberKind.Signed;
        double least = isSigned ? -Levels / 2 : 0, most = (isSigned && !IsMarkedUnsigned ? Levels / 2 : Levels) - 1;
        return Array.TrueForAll(numbers, number => double.IsInteger(number) && number >= least && number <= most)
            ? Array.ConvertAll(numbers, number => number < 0 && IsMarkedUnsigned ? number + Levels : number)
            : [];
    }

    /// <summary>The default fill of an integer is at or next to the end of its range.</summary>
    private double TypesFill() => type.Kind switch
    {
        NumberKind.Float => DefaultFill,
        NumberKind.Signed => 1 - (Levels / 2),
        _ => Levels - 1,
    };
}
