using BayesTucker.Distributions;

namespace BayesTucker.Inference;

/// <summary>q(τ), and the entries' weights that go with it.</summary>
internal sealed class Noise(double precision, Gamma hyperprior, EntryWeights? weights)
{
    /// <summary>The error is a difference of sums of size 1 per entry, so below this it is rounding.</summary>
    public const double LeastError = 1e-12;

    /// <summary>E[τ], which differs from <see cref="Precision"/> while that is held.</summary>
    private double _estimate = precision;

    /// <summary>The τ that the other updates see.</summary>
    public double Precision { get; private set; } = precision;

    /// <summary>E[τ] for an entry to which the caller gave the weight 1.</summary>
    public double PerUnitWeight => _estimate / (weights?.Unit ?? 1);

    /// <summary>The weights, unless all are 1.</summary>
    public EntryWeights? Weights => weights;

    /// <summary>The terms of the bound that belong to the likelihood, τ and the weights.</summary>
    public double Bound { get; private set; }

    /// <summary>Updates q(τ) from the error of <paramref name="count"/> entries, and then their weights.</summary>
    public void Update(Posterior q, long count, bool hold)
    {
        double error = Math.Max(q.Error.Expected, LeastError * count);
        var posterior = new Gamma(hyperprior.Shape + (count / 2.0), hyperprior.Rate + (error / 2));
        _estimate = posterior.Mean;
        double likelihood = ((count * (posterior.MeanLog - Math.Log(2 * Math.PI))) - (_estimate * error)) / 2;
        Bound = likelihood - posterior.DivergenceFrom(hyperprior) + (weights?.Bound ?? 0);
        if (!hold)
        {
            Precision = _estimate;
            weights?.Update(q);
        }
    }
}
