namespace BayesTucker;

/// <summary>What a model expects at one entry.</summary>
/// <param name="Mean">The predictive mean.</param>
/// <param name="Std">
/// The predictive standard deviation. Mean ± 1.96 Std is a 95% interval, which may pass what the values can be. A
/// <c>PredictiveDistribution</c> gives one that does not.
/// </param>
public readonly record struct Prediction(double Mean, double Std)
{
    /// <summary>The predictive variance.</summary>
    public double Variance => Std * Std;
}
