using BayesTucker.Kernels;

namespace BayesTucker.Neighbours;

/// <summary>
/// A learnt Gaussian model of what an entry shares with its neighbours. It holds parameters and no data, so one model serves the
/// data that it was learnt from, the same data with other gaps, and data that has grown along an ordered mode. It is immutable.
/// </summary>
/// <remarks>A cell is an offset into the tensor's values. Cells are given in ascending order, and NaN marks a gap.</remarks>
internal interface INeighbourModel
{
    /// <summary>What the model is, in plain words and with its chosen settings.</summary>
    string Description { get; }

    /// <summary>The named arrays that restore the model exactly, for a saved file.</summary>
    IReadOnlyDictionary<string, double[]> Parameters { get; }

    /// <summary>The mean and variance of a reading at each of the given gaps, given every observed entry.</summary>
    void Predict(DenseTensor data, ReadOnlySpan<int> cells, Span<double> mean, Span<double> variance, Workspace workspace);

    /// <summary>One joint draw of the readings at the given gaps, less their mean.</summary>
    void DrawErrors(DenseTensor data, ReadOnlySpan<int> cells, Random random, Span<double> errors, Workspace workspace);
}
