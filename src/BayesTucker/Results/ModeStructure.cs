using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

/// <summary>How the indices of one mode, such as the electrodes or the people, were found to vary together.</summary>
/// <param name="Mode">The mode, counted from 0.</param>
/// <param name="Correlations">
/// The correlation between each two of its indices, with the other modes' indices held the same.
/// </param>
/// <param name="Patterns">
/// A column for each leading pattern: the eigenvectors of the correlations, each of length 1 and with its largest entry positive.
/// </param>
/// <param name="Shares">Each pattern's share of the mode's variation, when all indices are given the same spread.</param>
public sealed record ModeStructure(int Mode, Matrix<double> Correlations, Matrix<double> Patterns, IReadOnlyList<double> Shares);
