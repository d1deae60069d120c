namespace BayesTucker.Distributions;

/// <summary>
/// The law with density ∝ x^(h − 1) exp(−(ax + b/x)/2), for any real order h. With a or b at zero, it gives the values
/// of the limiting inverse Gamma or Gamma law, where those exist.
/// </summary>
internal readonly record struct GeneralizedInverseGaussian(double Order, double A, double B)
{
    /// <summary>The law of 1/x.</summary>
    public GeneralizedInverseGaussian Inverse => new(-Order, B, A);

    /// <summary>√(b/a) K_(h+1)/K_h, by the recurrence in the direction in which both terms are positive.</summary>
    public double Mean =>
        Math.Exp(Bessel.LogInwardRatio + Math.Log(RootB / RootA)) + (2 * Math.Max(Order, 0) / Positive(A));

    /// <summary>E[1/x].</summary>
    public double MeanInverse => Inverse.Mean;

    /// <summary>The positive root of ax² − 2(h − 1)x − b, in the form that does not cancel.</summary>
    public double Mode
    {
        get
        {
            double sum = Math.Abs(Order - 1) + double.Hypot(Order - 1, RootA * RootB);
            return Order >= 1 ? sum / Positive(A) : Positive(B) / sum;
        }
    }

    /// <summary>log ∫ x^(h − 1) exp(−(ax + b/x)/2) dx = log [2 (b/a)^(h/2) K_h(√(ab))].</summary>
    public double LogNormaliser =>
        Math.Log(2) + Bessel.LogTimesPower - (Math.Abs(Order) * Math.Log(Positive(Order >= 0 ? A : B)));

    private double RootA => Math.Sqrt(Positive(A));

    private double RootB => Math.Sqrt(Positive(B));

    private BesselK Bessel => new(Order, RootA * RootB);

    private static double Positive(double value) => Math.Max(value, BesselK.SmallestArgument);
}
