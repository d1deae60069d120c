namespace BayesTucker.Neighbours;

/// <summary>What a neighbour model expects at some cells.</summary>
/// <param name="Means">The mean of each.</param>
/// <param name="Variances">The variance of a new reading there.</param>
/// <param name="Noise">The variance of the noise in that reading.</param>
internal sealed record NeighbourMoments(double[] Means, double[] Variances, double[] Noise)
{
    /// <summary>
    /// The noise is its usual level, and a calm place may have less. So it takes at most this share of a variance.
    /// </summary>
    private const double MostNoise = 0.9;

    public static NeighbourMoments Of(int count) => new(new double[count], new double[count], new double[count]);

    public double Variance(int cell, Uncertainty uncertainty) =>
        Variances[cell] - (uncertainty == Uncertainty.Signal ? Math.Min(Noise[cell], MostNoise * Variances[cell]) : 0);
}
