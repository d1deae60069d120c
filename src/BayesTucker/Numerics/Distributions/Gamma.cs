using MathNet.Numerics;

namespace BayesTucker.Distributions;

/// <summary>The law with density ∝ x^(shape − 1) exp(−rate x).</summary>
internal readonly record struct Gamma(double Shape, double Rate)
{
    /// <summary>From here on, the first term that each asymptotic series below leaves out is under 1e-16.</summary>
    private const double LargeShape = 20;

    public double Mean => Shape / Rate;

    public static Gamma Of(GammaPrior prior) => new(prior.Shape, prior.Rate);

    /// <summary>E[log x].</summary>
    public double MeanLog => Math.Log(Shape) - Math.Log(Rate) - DigammaGap;

    /// <summary>log ∫ x^(shape − 1) exp(−rate x) dx.</summary>
    public double LogNormaliser => SpecialFunctions.GammaLn(Shape) - (Shape * Math.Log(Rate));

    /// <summary>
    /// The entropy. The textbook form's terms of size shape × log shape are cancelled on paper, not in rounding.
    /// </summary>
    public double Entropy =>
        Constants.LogSqrt2Pi + (Math.Log(Shape) / 2) - Math.Log(Rate) + StirlingGap + ((Shape - 1) * DigammaGap);

    /// <summary>log a − ψ(a) at the shape a.</summary>
    private double DigammaGap
    {
        get
        {
            double u = 1 / (Shape * Shape);
            double series = u * ((1.0 / 12) - (u * ((1.0 / 120) - (u * ((1.0 / 252) - (u * ((1.0 / 240) - (u / 132))))))));
            return Shape < LargeShape ? Math.Log(Shape) - SpecialFunctions.DiGamma(Shape) : (0.5 / Shape) + series;
        }
    }

    /// <summary>log Γ(a) − [(a − ½) log a − a + ½ log 2π] at the shape a.</summary>
    private double StirlingGap
    {
        get
        {
            double u = 1 / (Shape * Shape);
            return Shape < LargeShape
                ? SpecialFunctions.GammaLn(Shape) - ((Shape - 0.5) * Math.Log(Shape)) + Shape - Constants.LogSqrt2Pi
                : ((1.0 / 12) - (u * ((1.0 / 360) - (u * ((1.0 / 1260) - (u * ((1.0 / 1680) - (u / 1188)))))))) / Shape;
        }
    }

    /// <summary>The Kullback–Leibler divergence of this posterior from its prior.</summary>
    public double DivergenceFrom(Gamma prior) => -prior.ExpectedLogDensity(this) - Entropy;

    /// <summary>
    /// The mean of this prior's log density under <paramref name="posterior"/>, arranged like <see cref="Entropy"/>.
    /// </summary>
    public double ExpectedLogDensity(Gamma posterior)
    {
        double ratio = posterior.Mean / Mean;
        double logRatio = double.IsNormal(ratio) ? Math.Log(ratio) : Math.Log(posterior.Mean) - Math.Log(Mean);
        double excess = ratio < 2 ? Shape * (ratio - 1) : (Rate * posterior.Mean) - Shape;
        return (Shape * (logRatio - posterior.DigammaGap)) - excess
            + (Math.Log(Shape) / 2) - Constants.LogSqrt2Pi - StirlingGap - posterior.MeanLog;
    }
}
