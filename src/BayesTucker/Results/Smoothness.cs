namespace BayesTucker;

/// <summary>A mode's learnt roughness penalty I + αLᵖ, where L is the Laplacian of the path through its indices.</summary>
/// <param name="Strength">α, which is zero if the mode is not smooth.</param>
/// <param name="Order">p: the order of the differences that are penalised, or zero if the mode is not smooth.</param>
public readonly record struct Smoothness(double Strength, int Order);
