using System.Numerics;
using BayesTucker.Datasets;

namespace BayesTucker;

/// <summary>
/// Data to fit, however it is held: an array, a list of entries, a file on disk, or shares in several processes.
/// A dense or a sparse tensor converts to it by itself.
/// </summary>
public sealed class TensorSource
{
    internal TensorSource(Dataset data) => Data = data;

    /// <summary>The size of each mode.</summary>
    public IReadOnlyList<int> Shape => new IndexList(Data.Shape);

    internal Dataset Data { get; }

    /// <inheritdoc cref="FromDenseTensor"/>
    public static implicit operator TensorSource(DenseTensor data) => FromDenseTensor(data);

    /// <inheritdoc cref="FromSparseTensor"/>
    public static implicit operator TensorSource(SparseTensor data) => FromSparseTensor(data);

    /// <summary>A tensor in which NaN marks a gap.</summary>
    /// <param name="data">The tensor, which is not copied.</param>
    public static TensorSource FromDenseTensor(DenseTensor data) => new(Dataset.Of(data));

    /// <summary>
    /// Your own memory, such as floats, fitted where it lies. Sums are taken in double precision, and NaN marks a gap. Leave the
    /// numbers unchanged until the fit ends.
    /// </summary>
    /// <typeparam name="T">The type of the numbers.</typeparam>
    /// <param name="values">One number per entry, the last index running fastest.</param>
    /// <param name="shape">The size of each mode.</param>
    public static TensorSource Wrap<T>(ReadOnlyMemory<T> values, params int[] shape)
        where T : INumberBase<T> =>
        new(new DenseData(
            new MemoryBoxes<T>(values, DenseTensor.CheckLength(values.Length, shape)), Team.Alone)
        { MayHold = false });

    /// <summary>A list of entries, of which the absent ones are unknown.</summary>
    /// <param name="data">The entries, which are not copied.</param>
    public static TensorSource FromSparseTensor(SparseTensor data) => new(Dataset.Of(data));

    /// <summary>The same data with zero for each entry that a list leaves out, as a decomposition takes it.</summary>
    public TensorSource WithAbsentAsZero() => Data is ListedData list ? new(list with { AbsentIsZero = true }) : this;

    /// <summary>Every cell in one array, with NaN in the gaps. A dense tensor is not copied.</summary>
    internal DenseTensor ToDense() => Data is DenseData { Team.Size: 1, Cells: ArrayBoxes array }
        ? new DenseTensor(array.Storage, Data.Shape)
        : Data.Gather().ToDense(Data is ListedData { AbsentIsZero: true } ? 0 : double.NaN);
}
