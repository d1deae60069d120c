namespace BayesTucker.IO.Arrays;

/// <summary>Something that a file holds, found without reading its entries.</summary>
/// <param name="Name">Its name or path in the file; empty if the format has no names.</param>
/// <param name="Shape">The size of each mode.</param>
/// <param name="Kind">What it holds, in words that can follow "holds".</param>
/// <param name="Load">Reads it while the file is open; null if it is not an array of real numbers.</param>
internal sealed record StoredArray(string Name, long[] Shape, string Kind, Func<Contents>? Load = null)
{
    public const string Complex = "complex numbers", Text = "text", Cell = "a cell array", Pickled = "pickled Python objects";

    public const string Records = "structured records", Sparse = "sparse";

    /// <summary>Whether it only describes another array, as coordinates do, and so is not the obvious one to read.</summary>
    public bool IsAuxiliary { get; init; }

    /// <summary>What to do about something that is not read, if there is more to say than its kind suggests.</summary>
    public string? Advice { get; init; }

    /// <summary>Reads a list of strings, or finds that it is not one.</summary>
    public Func<string[]?>? Strings { get; init; }

    public ArrayInfo Info => new(Name, Shape, Kind, Load is not null);

    /// <summary>An array that had to be read to be found.</summary>
    public static StoredArray Of(Contents contents) =>
        new("", [.. contents.Shape.Select(size => (long)size)], contents.Indices is null ? "float64" : Sparse, () => contents);
}
