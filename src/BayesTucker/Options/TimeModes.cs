namespace BayesTucker;

/// <summary>The modes of a tensor that are time. Each combination of the other modes' indices is a channel.</summary>
/// <param name="Step">The mode whose neighbours are one step apart, such as the hour.</param>
/// <param name="Cycle">The mode that counts passes through it, such as the day, if time is folded.</param>
public readonly record struct TimeModes(int Step, int? Cycle = null);
