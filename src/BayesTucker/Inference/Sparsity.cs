using BayesTucker.Distributions;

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

    /// <summary>The best second moment t² of a column, when the slice's is <paramref name="product"/>/t².</summary>
    public abstract double Balance(double product, double rows, double others);

    /// <summary>
    /// Updates q(λ) of one component with I + J = <paramref name="count"/>, and returns the value that stands for it.
    /// </summary>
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
