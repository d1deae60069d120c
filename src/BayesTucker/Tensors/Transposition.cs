namespace BayesTucker.Tensors;

/// <summary>Copies a tensor with its modes in another order.</summary>
internal static class Transposition
{
    private const int Tile = 32;

    /// <summary>Converts row-major to column-major; with the shape reversed, it converts back.</summary>
    public static void Reverse(ReadOnlySpan<double> source, ReadOnlySpan<int> shape, Span<double> destination) =>
        Permute(source, shape, [.. Enumerable.Range(0, shape.Length).Reverse()], destination);

    /// <summary>Mode k of the destination is mode <c>modes[k]</c> of the source.</summary>
    public static void Permute(
        ReadOnlySpan<double> source, ReadOnlySpan<int> shape, ReadOnlySpan<int> modes, Span<double> destination)
    {
        int order = shape.Length, last = order - 1, inner = modes[last];
        Span<int> from = stackalloc int[order], to = stackalloc int[order];
        Span<int> outer = stackalloc int[order], index = stackalloc int[order];
        for (int k = last, read = 1, write = 1; k >= 0; read *= shape[k], write *= shape[modes[k]], k--)
        {
            (from[k], to[modes[k]]) = (read, write);
            outer[k] = k == last || k == inner ? 1 : shape[k];
        }

        int rows = inner == last ? 1 : shape[inner], columns = shape[last];
        for (int planes = source.Length / (rows * columns); planes > 0; planes--)
        {
            int read = 0, write = 0;
            for (int k = 0; k < order; k++)
            {
                (read, write) = (read + (index[k] * from[k]), write + (index[k] * to[k]));
            }

            if (inner == last)
            {
                source.Slice(read, columns).CopyTo(destination[write..]);
            }
            else
            {
                TransposePlane(source[read..], from[inner], destination[write..], to[last], rows, columns);
            }

            Shapes.Advance(index, outer);
        }
    }

    private static void TransposePlane(
        ReadOnlySpan<double> source, int from, Span<double> destination, int to, int rows, int columns)
    {
        for (int top = 0; top < rows; top += Tile)
        {
            int bottom = Math.Min(rows, top + Tile);
            for (int j = 0; j < columns; j++)
            {
                for (int i = top; i < bottom; i++)
                {
                    destination[(j * to) + i] = source[(i * from) + j];
                }
            }
        }
    }
}
