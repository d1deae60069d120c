using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Classic;

/// <summary>The HOSVD of a tensor in Tucker form, found without forming the tensor.</summary>
internal static class OrthonormalForm
{
    public static TuckerTensor Of(Workspace workspace, TensorView core, MatrixView[] factors)
    {
        using var scope = workspace.Scope();
        var bases = new MatrixView[factors.Length];
        for (int n = 0; n < bases.Length; n++)
        {
            bases[n] = workspace.Copy(factors[n]);
            workspace.Orthonormalise(bases[n], seed: n);
            core = workspace.ModeProduct(core, workspace.Multiply(bases[n].T, factors[n]), n);
        }

        double largest = TensorPrimitives.MaxMagnitude<double>(core.Span);
        var unit = workspace.Tensor(core.Shape);
        TensorPrimitives.Divide(core.Span, largest == 0 ? 1 : largest, unit.Span);
        for (int n = 0; n < bases.Length; n++)
        {
            var rotation = ModeSubspace.Of(workspace, unit, n, new Truncation(core.Shape[n])).Basis;
            bases[n] = workspace.Multiply(bases[n], rotation);
            core = workspace.ModeProduct(core, rotation.T, n);
        }

        return new TuckerTensor(core, bases);
    }
}
