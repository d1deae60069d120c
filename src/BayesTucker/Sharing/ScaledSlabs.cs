using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Sharing;

/// <summary>Slices in another unit, divided as they are read.</summary>
internal sealed class ScaledSlabs(Slabs data, double unit) : Slabs(data.Shape, data.First, data.Count)
{
    public override double SpareCells => data.SpareCells;

    protected override TensorView Read(int start, int count, Workspace workspace)
    {
        var slab = data.Read(start, workspace);
        var scaled = workspace.Tensor(slab.Shape);
        TensorPrimitives.Divide(slab.Span, unit, scaled.Span);
        return scaled;
    }
}
