using BayesTucker.Tensors;

namespace BayesTucker;

public sealed partial class DenseTensor
{
    /// <summary>Joins tensors of one shape along a new mode.</summary>
    /// <param name="tensors">The slices of the result.</param>
    /// <param name="mode">The place of the new mode, from 0 to the tensors' order.</param>
    public static DenseTensor Stack(IEnumerable<DenseTensor> tensors, int mode = 0)
    {
        var parts = ResultShapes.Operands(tensors);
        int[] shape = ResultShapes.Stackable(Array.ConvertAll(parts, part => part._shape), mode);
        return Concatenate(parts.Select(part => new DenseTensor(part.Storage, shape)), mode);
    }

    /// <summary>Joins tensors end to end along a mode that they have.</summary>
    /// <param name="tensors">Tensors that agree in every other mode.</param>
    /// <param name="mode">The mode, counted from 0.</param>
    public static DenseTensor Concatenate(IEnumerable<DenseTensor> tensors, int mode = 0)
    {
        var parts = ResultShapes.Operands(tensors);
        var result = TensorAlgebra.Uninitialised(ResultShapes.Concatenated(Array.ConvertAll(parts, part => part._shape), mode));
        int blocks = result.View.Before(mode), after = result.View.After(mode), written = 0;
        for (int block = 0; block < blocks; block++)
        {
            foreach (var part in parts)
            {
                int length = part._shape[mode] * after;
                part.Values.Slice(block * length, length).CopyTo(result.Storage.AsSpan(written));
                written += length;
            }
        }

        return result;
    }

    /// <summary>A copy with the modes in another order, as NumPy's <c>transpose</c> gives.</summary>
    /// <param name="modes">Mode k of the result is mode <c>modes[k]</c> of this tensor.</param>
    public DenseTensor Permute(params int[] modes)
    {
        var result = TensorAlgebra.Uninitialised(ResultShapes.Permuted(_shape, modes));
        Transposition.Permute(Storage, _shape, modes, result.Storage);
        return result;
    }

    /// <summary>The same entries in another shape, with the last index running fastest in both. Nothing is copied.</summary>
    /// <param name="shape">The size of each mode. One may be -1, for whatever the others leave.</param>
    public DenseTensor Reshape(params int[] shape) => new(Storage, ResultShapes.Reshaped(_shape, shape));

    /// <summary>The same entries without the modes of size 1. A single entry keeps one mode. Nothing is copied.</summary>
    public DenseTensor Squeeze() => new(Storage, [.. _shape.Where(size => size > 1).DefaultIfEmpty(1)]);
}
