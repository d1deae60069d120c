using MathNet.Numerics.Distributions;

namespace BayesTucker.Distributions;

/// <summary>A probability as the standard normal value that has so much below it. It keeps its digits in both tails.</summary>
internal static class NormalScore
{
    /// <summary>Beyond this score, a probability cannot be told from 1 in double precision.</summary>
    public const double Furthest = 8.25;

    public static double Of(double chance) =>
        chance <= 0 ? -Furthest : chance >= 1 ? Furthest : Math.Clamp(Normal.InvCDF(0, 1, chance), -Furthest, Furthest);

    public static double Chance(double score) => Normal.CDF(0, 1, score);
}
