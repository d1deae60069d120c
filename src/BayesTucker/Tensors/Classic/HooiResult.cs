using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker;

/// <summary>A Tucker tensor found by higher-order orthogonal iteration, and how the iteration ended.</summary>
public sealed class HooiResult : TuckerTensor
{
    internal HooiResult(TensorView core, MatrixView[] factors, int iterations, bool converged)
        : base(core, factors) => (Iterations, Converged) = (iterations, converged);

    /// <summary>The number of sweeps over the modes.</summary>
    public int Iterations { get; }

    /// <summary>False if the iteration cap came before the tolerance was met.</summary>
    public bool Converged { get; }

    /// <inheritdoc/>
    public override string ToString() => Converged ? base.ToString() : $"{base.ToString()}, not converged by sweep {Iterations}";
}
