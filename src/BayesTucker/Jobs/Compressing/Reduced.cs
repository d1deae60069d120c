using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Compressing;

/// <summary>The data, projected in some modes until it fits in memory.</summary>
/// <param name="Tensor">The projection of the data divided by the unit.</param>
/// <param name="Bases">Orthonormal columns for each projected mode, and a default matrix for each other one.</param>
/// <param name="Unit">A power of two that keeps sums of squares in range.</param>
/// <param name="Energy">The data's sum of squares, in that unit.</param>
/// <param name="Lost">The part of it that the projection lacks.</param>
internal sealed record Reduced(TensorView Tensor, MatrixView[] Bases, double Unit, double Energy, double Lost);
