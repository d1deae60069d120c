using BayesTucker.Tensors;

namespace BayesTucker;

public sealed partial class SparseTensor
{
    /// <inheritdoc cref="DenseTensor.Stack"/>
    public static SparseTensor Stack(IEnumerable<SparseTensor> tensors, int mode = 0)
    {
        var parts = ResultShapes.Operands(tensors);
        int[] shape = ResultShapes.Stackable(Array.ConvertAll(parts, part => part.Sizes), mode);
        return Concatenate(parts.Select(WithNewMode), mode);

        SparseTensor WithNewMode(SparseTensor part) =>
            new(shape, [.. part.IndexStorage[..mode], new int[part.Count], .. part.IndexStorage[mode..]], part.Storage);
    }

    /// <inheritdoc cref="DenseTensor.Concatenate"/>
    public static SparseTensor Concatenate(IEnumerable<SparseTensor> tensors, int mode = 0)
    {
        var parts = ResultShapes.Operands(tensors);
        int[] shape = ResultShapes.Concatenated(Array.ConvertAll(parts, part => part.Sizes), mode);
        int[][] indices = [.. shape.Select((_, n) => parts.SelectMany(part => part.IndexStorage[n]).ToArray())];
        int entry = 0, offset = 0;
        foreach (var part in parts)
        {
            foreach (ref int index in indices[mode].AsSpan(entry, part.Count))
            {
                index += offset;
            }

            (entry, offset) = (entry + part.Count, offset + part.Sizes[mode]);
        }

        return Adopt(shape, indices, [.. parts.SelectMany(part => part.Storage)]);
    }

    /// <inheritdoc cref="DenseTensor.Permute"/>
    public SparseTensor Permute(params int[] modes) =>
        Adopt(ResultShapes.Permuted(Sizes, modes), Array.ConvertAll(modes, n => IndexStorage[n]), Storage);

    /// <summary>The same entries in another shape, with the last index running fastest in both.</summary>
    /// <param name="shape">The size of each mode. One may be -1, for whatever the others leave.</param>
    /// <exception cref="ArgumentException">The shapes differ in their number of cells, or have 2⁶³ or more.</exception>
    public SparseTensor Reshape(params int[] shape)
    {
        int[] sizes = ResultShapes.Reshaped(Sizes, shape);
        if (Shapes.Cells(sizes) >= long.MaxValue)
        {
            throw new ArgumentException($"The shape {Shapes.Describe(Sizes)} has 2^63 cells or more, too many to number anew.");
        }

        int[][] indices = Array.ConvertAll(sizes, _ => new int[Count]);
        for (int e = 0; e < Count; e++)
        {
            long position = 0;
            for (int n = 0; n < Order; n++)
            {
                position = (position * Sizes[n]) + IndexStorage[n][e];
            }

            for (int n = sizes.Length - 1; n >= 0; position /= sizes[n--])
            {
                indices[n][e] = (int)(position % sizes[n]);
            }
        }

        return new SparseTensor(sizes, indices, Storage);
    }
}
