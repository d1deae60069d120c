using BayesTucker.Distributions;

namespace BayesTucker.Inference;

/// <summary>λ ~ Gamma(a, b).</summary>
internal sealed class StudentSparsity(Gamma hyperprior) : Sparsity(hyperprior)
{
    /// <summary>A shape below this is a customary way to say "no prior knowledge", and states no belief about the rank.</summary>
    private const double VagueShape = 1e-3;

    public override double VagueCost => Hyperprior.Shape < VagueShape ? Math.Max(Hyperprior.LogNormaliser, 0) : 0;

    /// <summary>With a vague prior this is t⁴ = s²I/J.</summary>
    public override double Balance(double product, double rows, double others) =>
        PositiveRoot(Hyperprior.Shape + others, Hyperprior.Rate * (rows - others), (Hyperprior.Shape + rows) * product);

    protected override double UpdateComponent(int mode, double energy, double count)
    {
        var posterior = new Gamma(Hyperprior.Shape + (count / 2), Hyperprior.Rate + (energy / 2));
        Terms += (count / 2 * posterior.MeanLog) - posterior.DivergenceFrom(Hyperprior);
        return posterior.Mean;
    }
}
