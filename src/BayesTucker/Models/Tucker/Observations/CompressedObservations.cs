using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>
/// A dense tensor replaced by its projection on a few orthonormal columns per mode. The energy is still the whole
/// tensor's, so for factors inside those spans every sum, and the bound, is the same as on the tensor itself.
/// </summary>
internal sealed class CompressedObservations(IObservations data, MatrixView[] bases, Workspace workspace)
    : CompleteObservations(data.Shape, data.Scale, workspace)
{
    private readonly TensorView _compressed = Compress(data, bases, workspace);

    public override TensorView Project(MatrixView[] factors) => Workspace.Project(_compressed, InBases(factors));

    public override RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors)
    {
        var sums = Workspace.Matrix(Shape[mode], core.Shape[mode]);
        using var scope = Workspace.Scope();
        var projection = Workspace.Project(_compressed, InBases(factors), mode);
        Workspace.Backend.Multiply(bases[mode], Workspace.Contract(projection, core, mode), sums);
        return new RowEquations(sums);
    }

    public override IResidual Residual(int mode, TensorView core, MatrixView[] factors) => data.Residual(mode, core, factors);

    private static TensorView Compress(IObservations data, MatrixView[] bases, Workspace workspace)
    {
        using var scope = workspace.Scope();
        return data.Project(bases).Copy();
    }

    private MatrixView[] InBases(MatrixView[] factors) => [.. bases.Zip(factors, (basis, u) => Workspace.Multiply(basis.T, u))];
}
