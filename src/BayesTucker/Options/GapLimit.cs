namespace BayesTucker;

/// <summary>The longest gap in time that is filled.</summary>
/// <param name="Steps">The most steps in a row without a reading of a channel.</param>
/// <param name="StepMode">The mode of time. Without it, time is found from the order that the data shows.</param>
/// <param name="CycleMode">
/// If time is folded, the mode that counts passes through <paramref name="StepMode"/>, as days count those through the hours.
/// </param>
public readonly record struct GapLimit(int Steps, int? StepMode = null, int? CycleMode = null);
