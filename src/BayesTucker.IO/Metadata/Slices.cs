namespace BayesTucker.IO.Metadata;

/// <summary>Cuts what lies beside a tensor, and is not numbers, as the tensor is cut.</summary>
internal static class Slices
{
    /// <summary>Some slices of one mode of a row-major array.</summary>
    /// <param name="items">The array.</param>
    /// <param name="size">The size of the mode.</param>
    /// <param name="stride">How far one of its indices moves in the array.</param>
    /// <param name="kept">The indices to keep.</param>
    public static T[] Take<T>(T[] items, int size, int stride, int[] kept) => items is [] ? [] :
        [.. items.Chunk(size * stride).SelectMany(block => kept.SelectMany(i => new ArraySegment<T>(block, i * stride, stride)))];
}
