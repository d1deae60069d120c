namespace BayesTucker;

/// <summary>A sample whose concentration of a substance is known.</summary>
/// <param name="Concentration">The known concentration.</param>
/// <param name="Amount">The amount of the substance's component that was found in it.</param>
/// <param name="AmountStd">The standard deviation of that amount.</param>
public readonly record struct Standard(double Concentration, double Amount, double AmountStd);
