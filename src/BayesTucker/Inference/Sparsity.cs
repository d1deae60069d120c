using BayesTucker.Distributions;
using MathNet.Numerics.RootFinding;

namespace BayesTucker.Inference;

/// <summary>
/// The prior on each component's precision λ, which a factor's column (I numbers) and the core's slice (J numbers) share.
/// A component's energy is the sum of their second moments, each in the unit of its other precisions.
/// </summary>
internal abstract class Sparsity(Gamma hyperprior)
{
    protected Gamma Hyperprior { get; } = hyperprior;

    /// <summary>The bound's terms from the updates since the last <see cref="EndSweep"/>.</summary>
    protected double Terms { get; set; }

    public static Sparsity For(FitSettings settings) => settings.Prior == SparsityPrior.Laplace
        ? new LaplaceSparsity(settings.SparsityHyperprior, settings.LaplaceEstimate)
        : new StudentSparsity(settings.SparsityHyperprior);

    /// <summary>The part of the bound that each component pays only because its hyperprior is nearly improper.</summary>
    public virtual double VagueCost => 0;

    /// <summary>The best second moment t² of a column, when the slice's is <paramref name="product"/>/t².</summary>
    public abstract double Balance(double product, double rows, double others);

    /// <summary>Updates q(λ) of one component with I + J = <paramref name="count"/>, and returns the value that stands for it.</summary>
    public abstract double Update(int mode, double energy, double count);

    /// <summary>
    /// The best number c by which to multiply a mode's every λ after a sweep, when β is divided by c to the given power.
    /// A nearly scale-free prior has no preference.
    /// </summary>
    public virtual double BestScale(int mode, int power, Core core) => 1;

    /// <summary>Returns the terms of the bound that belong to every λ and to what they share.</summary>
    public virtual double EndSweep()
    {
        (double terms, Terms) = (Terms, 0);
        return terms;
    }

    /// <summary>The positive root of ax² − bx − c, in the form that does not cancel.</summary>
    protected static double PositiveRoot(double a, double b, double c)
    {
        double root = double.Hypot(b, 2 * Math.Sqrt(a) * Math.Sqrt(c));
        return b >= 0 ? (root + b) / (2 * a) : 2 * c / (root - b);
    }
}

/// <summary>λ ~ Gamma(a, b).</summary>
internal sealed class StudentSparsity(Gamma hyperprior) : Sparsity(hyperprior)
{
    public override double VagueCost => Math.Max(Hyperprior.LogNormaliser, 0) * (Hyperprior.Shape < 1e-3 ? 1 : 0);

    /// <summary>With a vague prior this is t⁴ = s²I/J.</summary>
    public override double Balance(double product, double rows, double others) =>
        PositiveRoot(Hyperprior.Shape + others, Hyperprior.Rate * (rows - others), (Hyperprior.Shape + rows) * product);

    public override double Update(int mode, double energy, double count)
    {
        var posterior = new Gamma(Hyperprior.Shape + (count / 2), Hyperprior.Rate + (energy / 2));
        Terms += (count / 2 * posterior.MeanLog) - posterior.DivergenceFrom(Hyperprior);
        return posterior.Mean;
    }
}

/// <summary>λ ~ InverseGamma(1, γ/2) with γ ~ Gamma(a, b), so that q(λ) is a generalised inverse Gaussian.</summary>
internal sealed class LaplaceSparsity(Gamma hyperprior, GigEstimate estimate) : Sparsity(hyperprior)
{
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

        return Brent.TryFindRoot(Slope, -0.5, 0.5, 1e-7, 100, out double best) || Brent.TryFindRoot(Slope, -40, 40, 1e-7, 100, out best)
            ? start * Math.Exp(best)
            : start;
    }

    /// <summary>E[log λ] cancels between the priors and the entropy, so it is never needed.</summary>
    public override double Update(int mode, double energy, double count)
    {
        var posterior = Posterior(energy, count);
        double precision = Value(posterior), inverse = posterior.MeanInverse;
        Terms += posterior.LogNormaliser + (((energy * precision) + (_scale * inverse)) / 2);
        var (sum, components) = _modes.GetValueOrDefault(mode);
        _modes[mode] = (sum + inverse, components + 1);
        return precision;
    }

    public override double EndSweep()
    {
        double sum = _modes.Values.Sum(mode => mode.InverseSum), components = _modes.Values.Sum(mode => mode.Components);
        var posterior = new Gamma(Hyperprior.Shape + components, Hyperprior.Rate + (sum / 2));
        _scale = posterior.Mean;
        Terms += (components * (posterior.MeanLog - Math.Log(2))) - (_scale * sum / 2) - posterior.DivergenceFrom(Hyperprior);
        return base.EndSweep();
    }

    /// <summary>Only the priors of λ and β see c. Without this step the modes drift to one scale over hundreds of sweeps.</summary>
    public override double BestScale(int mode, int power, Core core)
    {
        _modes.Remove(mode, out var sums);
        double weight = sums.Components + (power * core.Hyperprior.Shape), pull = power * core.Hyperprior.Rate * core.Precision;
        double own = _scale * sums.InverseSum / 2;
        return power == 1 ? (own + pull) / weight : PositiveRoot(weight, own, pull);
    }

    private GeneralizedInverseGaussian Posterior(double energy, double count) => new((count / 2) - 1, energy, _scale);

    private double Value(GeneralizedInverseGaussian posterior) => estimate == GigEstimate.Mode ? posterior.Mode : posterior.Mean;
}
