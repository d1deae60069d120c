using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>The covariance Σ of the core, known by the expectations that it enters.</summary>
internal abstract class CoreCovariance
{
    /// <summary>
    /// With <see cref="VarianceFactor"/>, the Tucker form of the variance that Σ gives each entry of the tensor.
    /// </summary>
    public abstract TensorView VarianceCore(Workspace workspace);

    /// <summary>The factor of that form for one mode, in scratch.</summary>
    public abstract MatrixView VarianceFactor(Workspace workspace, int mode, MatrixView mean, RowCovariance rows);

    /// <summary>
    /// Adds the matrix that one mode's fibre of <see cref="VarianceCore"/>, or a sum of such fibres, stands for.
    /// </summary>
    public abstract void AddCombination(Workspace workspace, int mode, ReadOnlySpan<double> fibre, MatrixView sum);

    /// <summary>Adds Σ's part of E[G₍ₙ₎ (⊗ₖ≠ₙ innerₖ) G₍ₙ₎ᵀ] to <paramref name="gram"/>.</summary>
    public abstract void AddGram(Workspace workspace, ReadOnlySpan<MatrixView> inner, int mode, MatrixView gram);

    /// <summary>Follows the core from G to G ×ₙ T. T need not be square.</summary>
    public abstract void Transform(Workspace workspace, MatrixView t, int mode);

    /// <summary>The same covariance. Transforming the result leaves this one alone.</summary>
    public abstract CoreCovariance Copy();
}
