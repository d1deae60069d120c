namespace BayesTucker.Analysis;

/// <summary>
/// The part that each mode plays in a field. The slices along any further mode are independent replicates of one field.
/// </summary>
/// <param name="Order">The number of modes.</param>
/// <param name="Axes">The two or three ordered modes, ascending.</param>
/// <param name="ChannelMode">A short mode of quantities that vary together, such as colours.</param>
internal sealed record FieldLayout(int Order, IReadOnlyList<int> Axes, int? ChannelMode)
{
    /// <summary>The channels share the neighbours of one solve, and more than this would leave too few for each.</summary>
    public const int MostChannels = 8;

    /// <summary>Null unless at least two modes show order.</summary>
    public static FieldLayout? Of(int[] shape, Ordering[] orders)
    {
        if (orders.Count(order => order.IsClear) < 2)
        {
            return null;
        }

        // A third axis needs less evidence, since the kernel can learn that it has no order after all.
        var modes = Enumerable.Range(0, shape.Length);
        int[] axes =
            [.. modes.Where(n => orders[n].IsLikely).OrderBy(n => (!orders[n].IsClear, orders[n].Share)).Take(3).Order()];
        int? channels = modes.Except(axes).Where(n => shape[n] is > 1 and <= MostChannels).Select(n => (int?)n).LastOrDefault();
        return new FieldLayout(shape.Length, axes, channels);
    }
}
