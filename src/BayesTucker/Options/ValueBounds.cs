namespace BayesTucker;

/// <summary>The values that a channel can take, such as 0 to 100 for a relative humidity.</summary>
/// <param name="Low">
/// The lowest value. With null, an automatic fit judges from the readings whether they are never negative or never fall.
/// Negative infinity makes it assume neither.
/// </param>
/// <param name="High">The highest value, or null if there is none.</param>
/// <param name="Channel">The channel, or null for all. An end that a channel has for itself replaces that of all.</param>
public readonly record struct ValueBounds(double? Low, double? High, ChannelIndex? Channel = null);
