using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>
/// A dense tensor replaced by its projection on a few orthonormal columns per mode. The energy is still the whole
/// tensor's, so for factors inside those spans every sum, and the bound, is the same as on the tensor itself.
/// </summary>
internal sealed class CompressedObservations(DenseObservations data, MatrixView[] bases, Workspace workspace)
    : CompleteObservations(data.Shape, data.Scale)
{
    private readonly TensorView _compressed = Compress(data, bases, workspace);

    public override TensorView Project(MatrixView[] factors) => workspace.Project(_compressed, InBases(factors));

    public override RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors)
    {
        var sums = workspace.Matrix(Shape[mode], core.Shape[mode]);
        using var scope = workspace.Scope();
        var projection = workspace.Project(_compressed, InBases(factors), mode);
        workspace.Backend.Multiply(bases[mode], workspace.Contract(projection, core, mode), sums);
        return new RowEquations(sums);
    }

    public override IResidual Residual(int mode, TensorView core, MatrixView[] factors) => data.Residual(mode, core, factors);

    private static TensorView Compress(DenseObservations data, MatrixView[] bases, Workspace workspace)
    {
        using var scope = workspace.Scope();
        return data.Project(bases).Copy();
    }

    private MatrixView[] InBases(MatrixView[] factors)
    {
        var coordinates = new MatrixView[factors.Length];
        for (int n = 0; n < factors.Length; n++)
        {
            coordinates[n] = workspace.Multiply(bases[n].T, factors[n]);
        }

        return coordinates;
    }
}
