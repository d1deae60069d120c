using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>How far and how precisely a sweep moves the means.</summary>
/// <param name="NegligibleGain">A gain in the bound that is not worth another step of an inner solver.</param>
/// <param name="Relaxation">ω: each mean moves this many times as far as its update asks.</param>
internal readonly record struct StepControl(double NegligibleGain, double Relaxation = 1)
{
    /// <summary>An inner solver may forgo this share of the tolerance, or of half the last gain: too little to matter.</summary>
    private const double InnerShare = 0.1;

    /// <summary>Empirical: ω changes by this much in a sweep, and stays well below 2, where a move would gain nothing.</summary>
    private const double Step = 0.15, MostRelaxation = 1.7;

    /// <summary>The control of a first sweep, when a change in the bound below <paramref name="allowed"/> ends the fit.</summary>
    public static StepControl For(double allowed) => new(InnerShare * allowed);

    /// <summary>
    /// Overshooting speeds up a slow creep and slows a quick descent, so ω rises while the gains fail to halve.
    /// </summary>
    public StepControl After(double gain, double previous, double allowed) => new(
        InnerShare * Math.Max(allowed, gain / 2),
        Math.Clamp(Relaxation + (gain > previous / 2 ? Step : -Step), 1, MostRelaxation));

    /// <summary>The bound is quadratic in each mean, so any ω below 2 still raises it.</summary>
    public void Relax(ReadOnlySpan<double> before, Span<double> mean)
    {
        if (Relaxation != 1)
        {
            Elementwise.Scale(Relaxation, mean);
            Elementwise.AddScaled(1 - Relaxation, before, mean);
        }
    }
}
