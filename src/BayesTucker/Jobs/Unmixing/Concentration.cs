namespace BayesTucker;

/// <summary>A predicted concentration with its 95% interval, in the unit of the known concentrations.</summary>
/// <param name="Value">The estimate. It can be a little below zero where the substance is absent.</param>
/// <param name="Low">The lower end of the interval.</param>
/// <param name="High">The upper end of the interval.</param>
public readonly record struct Concentration(double Value, double Low, double High);
