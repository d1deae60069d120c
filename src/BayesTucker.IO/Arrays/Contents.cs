namespace BayesTucker.IO.Arrays;

/// <summary>An array as its file holds it, before it is folded, masked and put in row-major order. It owns its storage.</summary>
/// <param name="Values">Every entry, or with <paramref name="Indices"/> the listed ones.</param>
/// <param name="Shape">The size of each mode; there may be fewer than two.</param>
/// <param name="Order">Which index runs fastest in the file.</param>
/// <param name="Indices">For a sparse array, each entry's index from 0, one array per mode, in any order.</param>
internal sealed record Contents(double[] Values, int[] Shape, ElementOrder Order, int[][]? Indices = null)
{
    public Annotations Annotations { get; init; } = new();

    /// <summary>True if the shape is only the largest index seen in each mode.</summary>
    public bool ShapeIsInferred { get; init; }
}
