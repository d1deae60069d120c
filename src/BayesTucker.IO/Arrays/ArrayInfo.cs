namespace BayesTucker.IO;

/// <summary>One of the things that a file holds.</summary>
public sealed class ArrayInfo
{
    internal ArrayInfo(string name, long[] shape, string kind, bool isReadable) =>
        (Name, Shape, Kind, IsReadable) = (name, Array.AsReadOnly(shape), kind, isReadable);

    /// <summary>The name to give as <see cref="ReadOptions.Variable"/>; empty in a format that holds one unnamed array.</summary>
    public string Name { get; }

    /// <summary>The size of each mode.</summary>
    public IReadOnlyList<long> Shape { get; }

    /// <summary>What it holds, such as "float64", "sparse", "complex numbers" or "text".</summary>
    public string Kind { get; }

    /// <summary>Whether it holds real numbers.</summary>
    public bool IsReadable { get; }

    /// <inheritdoc/>
    public override string ToString() => $"{Name} ({(Shape.Count > 0 ? string.Join('×', Shape) + ", " : "")}{Kind})".TrimStart();
}
