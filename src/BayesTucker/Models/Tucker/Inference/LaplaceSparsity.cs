using BayesTucker.Distributions;
using MathNet.Numerics.RootFinding;

namespace BayesTucker.Inference;

/// <summary>λ ~ InverseGamma(1, γ/2) with γ ~ Gamma(a, b), so that q(λ) is a generalised inverse Gaussian.</summary>
internal sealed class LaplaceSparsity(Gamma hyperprior, LaplaceEstimate estimate) : Sparsity(hyperprior)
{
    /// <summary>
    /// The root lies near the Student-t balance as a rule, and always within the precision of a double from it, which is e⁴⁰.
    /// The bound is flat there, so an error of 1e-7 costs it 1e-14.
    /// </summary>
    private const double Near = 0.5, Far = 40, Accuracy = 1e-7;

    private readonly Dictionary<int, (double InverseSum, int Components)> _modes = [];
    private double _scale = 1;

    /// <summary>Solves λ(t² − s²/t²) = I − J, where λ depends on t² + s²/t², from the balance of the Student-t prior.</summary>
    public override double Balance(double product, double rows, double others)
    {
        double start = Math.Sqrt(product * rows / others);
        double Slope(double shift)
        {
            double column = start * Math.Exp(shift), slice = product / column;
            return rows - others - (Value(Posterior(column + slice, rows + others)) * (column - slice));
        }

        bool found = Brent.TryFindRoot(Slope, -Near, Near, Accuracy, maxIterations: 100, out double best)
            || Brent.TryFindRoot(Slope, -Far, Far, Accuracy, maxIterations: 100, out best);
        return found ? start * Math.Exp(best) : start;
    }

    /// <summary>E[log λ] cancels between the priors and the entropy, so it is never needed.</summary>
    protected override double UpdateComponent(int mode, double energy, double count)
    {
        var posterior = Posterior(energy, count);
        double precision = Value(posterior), inverse = posterior.MeanInverse;
        Terms += posterior.LogNormaliser + (((energy * precision) + (_scale * inverse)) / 2);
        var (sum, components) = _modes.GetValueOrDefault(mode);
        _modes[mode] = (sum + inverse, components + 1);
        return precision;
    }

    protected override double EndSweep()
    {
        double sum = _modes.Values.Sum(mode => mode.InverseSum), components = _modes.Values.Sum(mode => mode.Components);
        var posterior = new Gamma(Hyperprior.Shape + components, Hyperprior.Rate + (sum / 2));
        _scale = posterior.Mean;
        Terms += (components * (posterior.MeanLog - Math.Log(2))) - (_scale * sum / 2) - posterior.DivergenceFrom(Hyperprior);
        return base.EndSweep();
    }

    /// <summary>
    /// Only the priors of λ and β see c. Without this step the modes drift to one scale over hundreds of sweeps.
    /// </summary>
    public override double BestScale(int mode, int power, Core core)
    {
        _modes.Remove(mode, out var sums);
        double weight = sums.Components + (power * core.Hyperprior.Shape), pull = power * core.Hyperprior.Rate * core.Precision;
        double own = _scale * sums.InverseSum / 2;
        return power == 1 ? (own + pull) / weight : PositiveRoot(weight, own, pull);
    }

    private GeneralizedInverseGaussian Posterior(double energy, double count) => new((count / 2) - 1, energy, _scale);

    private double Value(GeneralizedInverseGaussian posterior) =>
        estimate == LaplaceEstimate.Mode ? posterior.Mode : posterior.Mean;
}
