using BayesTucker.Distributions;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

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

    public static Sparsity For(TuckerOptions options) => options.Prior == SparsityPrior.Laplace
        ? new LaplaceSparsity(Gamma.Of(options.SparsityHyperprior), options.LaplaceEstimate)
        : new StudentSparsity(Gamma.Of(options.SparsityHyperprior));

    /// <summary>The part of the bound that each component pays only because its hyperprior is nearly improper.</summary>
    public virtual double VagueCost => 0;

    /// <summary>The terms of the bound that belong to the core, the factors and their precisions.</summary>
    public double Bound { get; private set; }

    /// <summary>Updates each q(λₙ), then q(β) and whatever the λ share.</summary>
    public void Update(Core core, Factor[] factors, Workspace workspace)
    {
        double coreEnergy = 0;
        for (int n = 0; n < factors.Length; n++)
        {
            coreEnergy = UpdateMode(core, factors, n, workspace);
        }

        Bound = factors.Sum(factor => factor.Bound) + core.UpdatePrecision(coreEnergy) + EndSweep();
        for (int n = 0; n < factors.Length; n++)
        {
            Balancing.Rescale(workspace, factors[n], core, n, this);
        }
    }

    /// <summary>The best second moment t² of a column, when the slice's is <paramref name="product"/>/t².</summary>
    public abstract double Balance(double product, double rows, double others);

    /// <summary>
    /// Updates q(λ) of one component with I + J = <paramref name="count"/>, and returns the value that stands for it.
    /// </summary>
    protected abstract double UpdateComponent(int mode, double energy, double count);

    /// <summary>
    /// The best number c by which to multiply a mode's every λ after a sweep, when β is divided by c to the given power.
    /// A nearly scale-free prior has no preference.
    /// </summary>
    public virtual double BestScale(int mode, int power, Core core) => 1;

    /// <summary>Returns the terms of the bound that belong to every λ and to what they share.</summary>
    protected virtual double EndSweep()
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

    /// <summary>Updates q(λₙ) at the best balance between the factor and the core, and returns Σ E[G²] ∘ (⊗λ).</summary>
    private double UpdateMode(Core core, Factor[] factors, int mode, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var factor = factors[mode];
        var coreMoment = core.Gram(Array.ConvertAll(factors, other => workspace.Diagonal(other.Precision)), mode);
        Elementwise.Scale(core.Precision, coreMoment.Span);
        if (!factor.IsFixed)
        {
            Balancing.Apply(workspace, factor, core, mode, coreMoment, this);
        }

        double energy = 0, count = (factor.IsFixed ? 0 : factor.Mean.Rows) + (core.Mean.Length / factor.Rank);
        for (int r = 0; r < factor.Rank; r++)
        {
            factor.Precision[r] = UpdateComponent(mode, factor.PriorMoment[r, r] + coreMoment[r, r], count);
            energy += factor.Precision[r] * coreMoment[r, r];
        }

        return energy / core.Precision;
    }
}
