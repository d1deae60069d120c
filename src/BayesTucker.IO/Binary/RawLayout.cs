using System.Numerics.Tensors;

namespace BayesTucker.IO.Binary;

/// <summary>
/// Where and how a file keeps one unbroken run of numbers: enough to read it, map it or stream it, at any size.
/// </summary>
/// <param name="Offset">The position of the first number, in bytes.</param>
/// <param name="Type">How each number is stored.</param>
/// <param name="Shape">The size of each mode.</param>
/// <param name="Order">Which index runs fastest.</param>
/// <param name="Slope">Multiplies each stored number.</param>
/// <param name="Intercept">Is added after that.</param>
internal sealed record RawLayout(
    long Offset, ElementType Type, long[] Shape, ElementOrder Order, double Slope = 1, double Intercept = 0)
{
    /// <summary>True if the bytes are the values, as this processor holds them.</summary>
    public bool IsPlainDoubles =>
        Type is { Kind: NumberKind.Float, Size: sizeof(double) } && Type.BigEndian != BitConverter.IsLittleEndian
        && (Slope, Intercept) == (1, 0);

    /// <summary>Reads all the numbers from a stream that stands at the first of them.</summary>
    public double[] ReadAll(Stream stream)
    {
        if (stream.CanSeek)
        {
            Elements.Require(stream, Limits.Cells(Shape) * Type.Size);
        }

        // Column-major numbers are held twice while they are put in row-major order.
        int count = Limits.DenseLength(Shape);
        Limits.CheckMemory(Order == ElementOrder.RowMajor ? count : 2.0 * count);
        double[] values = Elements.Read(stream, Type, count);
        Scale(values);
        return values;
    }

    /// <summary>The same bytes as a tensor with the modes in reverse order.</summary>
    public RawLayout Reversed() => this with
    {
        Shape = [.. Enumerable.Reverse(Shape)],
        Order = Order == ElementOrder.RowMajor ? ElementOrder.ColumnMajor : ElementOrder.RowMajor,
    };

    /// <summary>Applies the slope and intercept to decoded numbers.</summary>
    public void Scale(Span<double> values)
    {
        if (Slope != 1 || Intercept != 0)
        {
            TensorPrimitives.Multiply(values, Slope, values);
            TensorPrimitives.Add(values, Intercept, values);
        }
    }
}
