namespace BayesTucker;

/// <summary>Quantiles, intervals and chances from any estimate.</summary>
public static class EstimateDistributions
{
    /// <summary>The predictive distribution of every entry.</summary>
    /// <param name="estimate">A model, a blend or a fit in blocks.</param>
    /// <param name="uncertainty">Whether the noise is included. The signal is never seen, so it is taken as Gaussian.</param>
    public static PredictiveDistribution<DenseTensor> PredictDistribution(
        this ITensorEstimate estimate, Uncertainty uncertainty = Uncertainty.Observation)
    {
        ArgumentNullException.ThrowIfNull(estimate);
        return estimate.Predictor.Distribution(uncertainty);
    }

    /// <summary>The predictive distribution of each entry in a list.</summary>
    /// <param name="estimate">A model, a blend or a fit in blocks.</param>
    /// <param name="indices">The entries, each with one number per mode.</param>
    /// <param name="uncertainty">Whether the noise is included. The signal is never seen, so it is taken as Gaussian.</param>
    public static PredictiveDistribution<double[]> PredictDistributionAt(
        this ITensorEstimate estimate, IReadOnlyList<int[]> indices, Uncertainty uncertainty = Uncertainty.Observation)
    {
        ArgumentNullException.ThrowIfNull(estimate);
        return estimate.Predictor.Distribution(indices, uncertainty);
    }
}
