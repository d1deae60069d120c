using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>How boldly and how precisely a sweep moves the means.</summary>
/// <param name="Enough">A gain in the bound that is not worth another step of an inner solver.</param>
/// <param name="Relaxation">ω: each mean moves this many times as far as its update asks.</param>
internal readonly record struct Pace(double Enough, double Relaxation = 1)
{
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
