using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Neighbours;

/// <summary>
/// A learnt Gaussian model of what an entry shares with its neighbours. It holds parameters and no data, so one model serves the
/// data that it was learnt from, the same data with other gaps, and data that has grown along an ordered mode. It is immutable.
/// </summary>
/// <remarks>A cell is an offset into the tensor's values. Cells are given in ascending order, and NaN marks a gap.</remarks>
internal interface INeighbourModel
{
    /// <summary>What users see it called.</summary>
    string Name { get; }

    /// <summary>What the model is, in plain words and with its chosen settings.</summary>
    string Description { get; }

    /// <summary>Writes the arrays that restore the model exactly.</summary>
    void Write(NamedArrays arrays);

    /// <summary>False if the model's modes or channels are not those of a shape.</summary>
    bool Fits(int[] shape);

    /// <summary>The model with the same settings, for other data.</summary>
    /// <param name="data">The data.</param>
    /// <param name="workspace">The threads and scratch.</param>
    /// <param name="isAfresh">True if it must keep nothing that it learnt of single channels or steps.</param>
    INeighbourModel Relearn(DenseTensor data, Workspace workspace, bool isAfresh = false);

    /// <summary>What to expect at each of the given cells, given every observed entry.</summary>
    NeighbourMoments Predict(DenseTensor data, ReadOnlySpan<int> cells, Workspace workspace);

    /// <summary>One joint draw of the readings at the given cells, less their mean.</summary>
    void DrawErrors(DenseTensor data, ReadOnlySpan<int> cells, Random random, Span<double> errors, Workspace workspace);
}
