using BayesTucker.Kernels;
using BayesTucker.Predictors;

namespace BayesTucker;

/// <summary>The cells that a <see cref="FittedModel"/> is asked about. They come in any order, and may repeat.</summary>
public sealed class CellSet
{
    internal CellSet(Cells cells, Workspace workspace) => (Cells, Workspace) = (cells, workspace);

    /// <summary>The number of cells.</summary>
    public int Count => Cells.Count;

    /// <summary>Ends the work early. Look at it between the steps of long work.</summary>
    public CancellationToken Cancellation => Workspace.Cancellation;

    internal Cells Cells { get; }

    internal Workspace Workspace { get; }

    /// <summary>Each cell's index, with one number per mode.</summary>
    public int[][] Indices()
    {
        int[][] indices = new int[Count][];
        Cells.ForEach((e, index) => indices[e] = [.. index]);
        return indices;
    }
}
