using BayesTucker.Tensors;

namespace BayesTucker.FullRank;

/// <summary>
/// How the modes of a tensor become those of the model. A dense covariance costs the square of its mode's size, so a long mode
/// gets a structured one. Without order its slices are independent. With order it is cut into blocks, which makes it two modes.
/// </summary>
/// <param name="Blocks">For each of the tensor's modes, the length of its blocks, or 0 if it is not cut.</param>
/// <param name="Roles">The role of each of the model's modes.</param>
internal sealed record Folding(int[] Blocks, ModeRole[] Roles)
{
    /// <summary>Up to this size a mode's eigenproblems cost no more than its products do in a tensor of a usual size.</summary>
    public const int LongestDense = 320;

    /// <summary>From a length at which few cells lie at the end of a block, up to a week of hours.</summary>
    private const int ShortestBlock = 32, LongestBlock = 168;

    /// <summary>More blocks than this are taken as independent, so that the cost of a cell has a limit.</summary>
    private const int MostRelatedBlocks = 64;

    /// <summary>The pairs of readings by which the lengths of a block are compared.</summary>
    private const int Pairs = 4000;

    public bool HasRelatedMode => Roles.Any(role => role != ModeRole.Independent);

    public static Folding Of(DenseTensor readings, IReadOnlyList<int> orderedModes)
    {
        int[] blocks =
            [.. readings.Shape.Select((size, n) => size > LongestDense && orderedModes.Contains(n) ? Period(readings, n) : 0)];
        return new(blocks, [.. readings.Shape.SelectMany<int, ModeRole>((size, n) =>
            blocks[n] > 0 ? [size > MostRelatedBlocks * blocks[n] ? ModeRole.Independent : ModeRole.Ordered, ModeRole.Ordered]
            : [size > LongestDense ? ModeRole.Independent : orderedModes.Contains(n) ? ModeRole.Ordered : ModeRole.Free])]);
    }

    public static Folding Read(NamedArrays arrays, int order)
    {
        int[] blocks = arrays.Integers("blocks", order, 0, LongestBlock);
        int[] roles = arrays.Integers("roles", order + blocks.Count(length => length > 0), 0, (int)ModeRole.Independent);
        return new(blocks, Array.ConvertAll(roles, role => (ModeRole)role));
    }

    public void Write(NamedArrays arrays)
    {
        arrays.Add("blocks", [.. Blocks]);
        arrays.Add("roles", [.. Roles.Select(role => (int)role)]);
    }

    /// <summary>The first of the model's modes that one of the tensor's becomes.</summary>
    public int ModeOf(int mode) => mode + Blocks[..mode].Count(length => length > 0);

    /// <summary>A shape with each cut mode made up to whole blocks. Its cells lie in the order of the model's.</summary>
    public int[] Padded(IReadOnlyList<int> shape) =>
        [.. shape.Select((size, n) => Blocks[n] > 0 ? (size + Blocks[n] - 1) / Blocks[n] * Blocks[n] : size)];

    public int[] Folded(IReadOnlyList<int> shape) =>
        [.. Padded(shape).SelectMany<int, int>((size, n) => Blocks[n] > 0 ? [size / Blocks[n], Blocks[n]] : [size])];

    /// <summary>The length at which readings are most alike, which is a whole number of cycles if the data has any.</summary>
    private static int Period(DenseTensor readings, int mode)
    {
        var (values, size, stride) = (readings.Storage, readings.Shape[mode], readings.View.After(mode));
        var random = new Random(0);
        int[] cells = [.. Enumerable.Range(0, Pairs * LongestBlock).Select(_ => random.Next(values.Length))
            .Where(cell => !double.IsNaN(values[cell]) && (cell / stride % size) + LongestBlock < size).Take(Pairs)];

        // The root of a difference is not decided by a few large ones, nor by the channel with the largest unit.
        return Enumerable.Range(ShortestBlock, LongestBlock - ShortestBlock + 1).MinBy(lag => cells
            .Select(cell => Math.Sqrt(Math.Abs(values[cell + (lag * stride)] - values[cell])))
            .Where(double.IsFinite).DefaultIfEmpty(double.PositiveInfinity).Average());
    }
}
