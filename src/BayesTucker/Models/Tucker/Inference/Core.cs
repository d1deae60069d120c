using BayesTucker.Distributions;
using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>q(G) and q(β). The prior of G[a, b, …] has the precision β λ₀[a] λ₁[b] ….</summary>
internal sealed class Core(TensorView mean, double precision, Gamma hyperprior, Workspace workspace)
{
    private CoreCovariance? _full;

    public TensorView Mean { get; private set; } = mean;

    public CoreCovariance Covariance => _full ?? Kronecker;

    /// <summary>The covariance as of the last <see cref="SetBases"/>.</summary>
    public KroneckerCovariance Kronecker { get; private set; } = KroneckerCovariance.Zero(mean.Shape);

    /// <summary>E[β].</summary>
    public double Precision { get; set; } = precision;

    public Gamma Hyperprior => hyperprior;

    /// <summary>log det Σ.</summary>
    public double LogDet { get; private set; }

    /// <summary>⊗vₙ in scratch, in the core's shape, times a number.</summary>
    public TensorView Outer(double factor, double[][] vectors)
    {
        var outer = workspace.Tensor(Mean.Shape);
        outer.Span[0] = factor;
        int length = 1;
        foreach (double[] vector in vectors)
        {
            length = Elementwise.ExtendOuter(outer.Span, length, vector);
        }

        return outer;
    }

    /// <summary>The prior's precision for each entry, in scratch.</summary>
    public TensorView PriorPrecision(Factor[] factors) => Outer(Precision, Array.ConvertAll(factors, factor => factor.Precision));

    /// <summary>
    /// Takes Theorem 2's bases Pₙ, which whiten each Λₙ and diagonalise each E[UₙᵀUₙ]. <see cref="SetWeights"/> must follow.
    /// </summary>
    /// <returns>The eigenvalues of each mode.</returns>
    public double[][] SetBases(Factor[] factors)
    {
        _full = null;
        Kronecker = Kronecker.Weights.Shape.SequenceEqual(Mean.Shape) ? Kronecker : KroneckerCovariance.Zero(Mean.Shape);
        double[][] eigenvalues = Array.ConvertAll(factors, factor => new double[factor.Rank]);
        LogDet = 0;
        for (int n = 0; n < factors.Length; n++)
        {
            using var scope = workspace.Scope();
            workspace.WhitenedEigen(factors[n].SecondMoment, factors[n].Precision, eigenvalues[n]).CopyTo(Kronecker.Bases[n]);
            LogDet -= Mean.Length / factors[n].Rank * Elementwise.SumOfLogs(factors[n].Precision);
        }

        return eigenvalues;
    }

    /// <summary>
    /// Completes the covariance with w = 1/(β + d), where d is the data's precision along each axis of the bases.
    /// </summary>
    public void SetWeights(ReadOnlySpan<double> dataPrecision)
    {
        var weights = Kronecker.Weights.Span;
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = 1 / (Precision + dataPrecision[i]);
        }

        LogDet += Elementwise.SumOfLogs(weights);
    }

    public void SetCovariance(FullCovariance covariance, double logDet) => (_full, LogDet) = (covariance, logDet);

    /// <summary>Ḡ₍ₙ₎ (⊗ₖ≠ₙ innerₖ) Ḡ₍ₙ₎ᵀ, in scratch.</summary>
    public MatrixView MeanGram(MatrixView[] inner, int mode)
    {
        var gram = workspace.Matrix(Mean.Shape[mode], Mean.Shape[mode]);
        using var scope = workspace.Scope();
        workspace.Contract(workspace.Multiply(Mean, inner, mode), Mean, mode).CopyTo(gram);
        gram.Symmetrise();
        return gram;
    }

    /// <summary>
    /// E[G₍ₙ₎ (⊗ₖ≠ₙ innerₖ) G₍ₙ₎ᵀ], in scratch. The paper drops the covariance's part; with it, the bound never falls.
    /// </summary>
    public MatrixView Gram(MatrixView[] inner, int mode)
    {
        var gram = MeanGram(inner, mode);
        Covariance.AddGram(workspace, inner, mode, gram);
        return gram;
    }

    /// <summary>Replaces G by G ×ₙ T.</summary>
    public void Transform(MatrixView t, int mode, double logDet)
    {
        using var scope = workspace.Scope();
        LogDet += 2 * logDet * (Mean.Length / Mean.Shape[mode]);
        Mean = Mean.Overwritten(workspace.ModeProduct(Mean, t, mode));
        Covariance.Transform(workspace, t, mode);
    }

    /// <summary>Multiplies β by a number.</summary>
    public void ScalePrecision(double by) => Precision *= by;

    /// <summary>What that takes from the bound through the hyperprior.</summary>
    public double ScalingCost(double by) => (hyperprior.Rate * Precision * (by - 1)) - (hyperprior.Shape * Math.Log(by));

    /// <summary>Updates q(β) from Σ E[G²] ∘ (⊗λ).</summary>
    /// <returns>The terms of the bound that belong to G and β.</returns>
    public double UpdatePrecision(double energy)
    {
        var posterior = new Gamma(hyperprior.Shape + (Mean.Length / 2.0), hyperprior.Rate + (energy / 2));
        Precision = posterior.Mean;
        double gaussian = ((Mean.Length * (posterior.MeanLog + 1)) + LogDet - (Precision * energy)) / 2;
        return gaussian - posterior.DivergenceFrom(hyperprior);
    }
}
