using BayesTucker.Constraints;

namespace BayesTucker.Auto;

/// <summary>What a blend of data with angles holds beside itself, which is the fit with their cosines in their place.</summary>
/// <param name="Angles">The channels that are directions.</param>
/// <param name="Sines">The fit with their sines in their place.</param>
internal sealed record Directions(Angles Angles, Blend Sines);
