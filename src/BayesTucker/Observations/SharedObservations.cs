using BayesTucker.Kernels;

namespace BayesTucker.Observations;

/// <summary>Observed entries that are spread over several processes.</summary>
internal sealed class SharedObservations(
    SparseTensor entries, SecondPartition second, bool isWeighted, Team team, Workspace workspace)
    : EntryObservations(entries, isWeighted, team, workspace)
{
    /// <summary>Weights change in every sweep, but travel to the second share only when a residual is asked for.</summary>
    private double[]? _unsent;

    public override void SetWeights(double[] weights, double[][]? bySlice = null)
    {
        base.SetWeights(weights, bySlice);
        _unsent = weights;
    }

    protected override RowLayout WholeFibres(int mode)
    {
        if (mode != second.Mode)
        {
            return base.WholeFibres(mode);
        }

        if (_unsent is not null)
        {
            second.SetWeights(_unsent);
            _unsent = null;
        }

        return second.Rows;
    }
}
