using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker;

/// <summary>A Tucker tensor that stands for some data, and how near it comes. Its factors have orthonormal columns.</summary>
public sealed class CompressedTensor : TuckerTensor
{
    internal CompressedTensor(TensorView core, MatrixView[] factors, double relativeError)
        : base(core, factors) => RelativeError = relativeError;

    /// <summary>‖data − this‖ / ‖data‖, to within 1e-6.</summary>
    public double RelativeError { get; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{base.ToString()}, relative error {RelativeError:G3}");
}
