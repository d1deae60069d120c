using BayesTucker.Distributions;

namespace BayesTucker.Inference;

/// <summary>q(τ).</summary>
internal sealed class Noise(double precision, Gamma hyperprior)
{
    /// <summary>The error is a difference of sums of size 1 per entry, so below this it is rounding.</summary>
    private const double LeastError = 1e-12;

    /// <summary>The τ that the other updates see.</summary>
    public double Precision { get; private set; } = precision;

    /// <summary>E[τ], which differs from <see cref="Precision"/> while that is held.</summary>
    public double Estimate { get; private set; } = precision;

    /// <summary>Returns the terms of the bound that belong to the likelihood and τ.</summary>
    public double Update(double expectedError, long count, bool hold)
    {
        double error = Math.Max(expectedError, LeastError * count);
        var posterior = new Gamma(hyperprior.Shape + (count / 2.0), hyperprior.Rate + (error / 2));
        (Estimate, Precision) = (posterior.Mean, hold ? Precision : posterior.Mean);
        double likelihood = ((count * (posterior.MeanLog - Math.Log(2 * Math.PI))) - (Estimate * error)) / 2;
        return likelihood - posterior.DivergenceFrom(hyperprior);
    }
}
