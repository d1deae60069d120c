using BayesTucker.Distributions;

namespace BayesTucker.Inference;

/// <summary>Sums over the observed entries that tell how well the posterior fits them.</summary>
/// <param name="Misfit">Σ w (y − x̄)².</param>
/// <param name="Expected">Σ w E[(y − x)²], which adds the variance of x.</param>
internal readonly record struct FitError(double Misfit, double Expected);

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
        return (((count * (posterior.MeanLog - Math.Log(2 * Math.PI))) - (Estimate * error)) / 2) - posterior.DivergenceFrom(hyperprior);
    }
}
