namespace BayesTucker;

/// <summary>An observed entry that lies far from the fit.</summary>
/// <param name="Index">One number per mode, counted from 0.</param>
/// <param name="Value">What was observed.</param>
/// <param name="Fitted">What the model expects.</param>
/// <param name="Score">Their difference, in standard deviations of that entry's noise.</param>
public readonly record struct Outlier(IReadOnlyList<int> Index, double Value, double Fitted, double Score);
