using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>Tucker products with the tensor of weights w, which is zero in the gaps. Each result lies in scratch.</summary>
internal sealed class WeightSums(EntryStore store, Team team, Workspace workspace)
{
    /// <summary>w ×ₙ Uₙᵀ.</summary>
    public TensorView Project(MatrixView[] factors) =>
        team.Summed(store.Fibres.Project(workspace, factors, store.Fibres.WeightsOrOnes()));

    /// <summary>Σ w v over each slice of a mode.</summary>
    public MatrixView ByRow(int mode, TensorView core, MatrixView[] factors)
    {
        var layout = store.Rows[mode];
        return team.Summed(layout.Sums(workspace, core, factors, layout.WeightsOrOnes())).ColumnRange(0, core.Shape[mode]);
    }

    /// <summary>The unfolding of w ×ₖ≠ₙ Uₖᵀ.</summary>
    public MatrixView BySlice(int mode, MatrixView[] factors) => team.Summed(store.Slices(mode).SliceSums(workspace, factors));
}
