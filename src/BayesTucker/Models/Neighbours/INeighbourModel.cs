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
    /// <summary>The one word that names the model to users and in saved files.</summary>
    string Name { get; }

    /// <summary>What the model is, in plain words and with its chosen settings.</summary>
    string Description { get; }

    /// <summary>Writes the arrays that restore the model exactly.</summary>
    void Write(NamedArrays arrays);

    /// <summary>False if the model's modes or channels are not those of a shape.</summary>
    bool Fits(int[] shape);

    /// <summary>The model with the same settings, for data that has more entries than it was learnt from.</summary>
    /// <param name="data">The data.</param>
    /// <param name="workspace">The threads and scratch.</param>
    /// <param name="hasMoved">True if the old indices are no longer the first ones, in their order.</param>
    INeighbourModel Relearn(DenseTensor data, Workspace workspace, bool hasMoved = false);

    /// <summary>The mean and variance of a new reading at each of the given cells, given every observed entry.</summary>
    void Predict(DenseTensor data, ReadOnlySpan<int> cells, Span<double> mean, Span<double> variance, Workspace workspace);

    /// <summary>One joint draw of the readings at the given cells, less their mean.</summary>
    void DrawErrors(DenseTensor data, ReadOnlySpan<int> cells, Random random, Span<double> errors, Workspace workspace);
}
