using BayesTucker.Datasets;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Preparing;

/// <summary>A square root or a logarithm, and the moments that a Gaussian on that scale has on the data's own.</summary>
/// <param name="Kind">Which function it is.</param>
/// <param name="Shift">What is added before a logarithm.</param>
/// <param name="Width">The range of the logarithms that were observed.</param>
internal readonly record struct PowerTransform(ValueTransform Kind, double Shift = 0, double Width = 0)
{
    /// <summary>
    /// The mean of an exponential grows without limit with the variance, so a logarithm's standard deviation is held to this
    /// share of the observed range. Values that are spread evenly over the range have 0.29.
    /// </summary>
    private const double WidestShare = 0.25;

    /// <summary>A Gaussian this many standard deviations above zero has no weight below it, in double precision.</summary>
    private const double FarAboveZero = 8;

    public static PowerTransform Learn(Dataset data, ValueTransform kind) =>
        kind == ValueTransform.None ? default : Learn(ValueRange.Of(data), kind);

    public static PowerTransform Learn(ValueRange range, ValueTransform kind)
    {
        double shift = kind != ValueTransform.Log || range.Least > 0 ? 0 : range.Most > 0 ? range.LeastPositive / 2 : 1;
        var transform = new PowerTransform(kind, shift);
        transform.Check(range.Least);
        return kind == ValueTransform.None ? default
            : transform with { Width = transform.Forward(range.Most) - transform.Forward(range.Least) };
    }

    public static PowerTransform Read(NamedArrays arrays) => !arrays.Has("transform") ? default : new(
        (ValueTransform)arrays.Integer("transform", (int)ValueTransform.Sqrt, (int)ValueTransform.Log),
        arrays.Number("transform_shift", x => x >= 0),
        arrays.Number("transform_width", x => x >= 0));

    public void Write(NamedArrays arrays)
    {
        if (Kind != ValueTransform.None)
        {
            arrays.Add("transform", (int)Kind);
            arrays.Add("transform_shift", Shift);
            arrays.Add("transform_width", Width);
        }
    }

    public bool Takes(double value) => Kind == ValueTransform.None || (value >= 0 && double.IsFinite(Forward(value)));

    /// <summary>Refuses data whose lowest value the function does not take.</summary>
    public void Check(double least)
    {
        if (!Takes(least))
        {
            throw new ArgumentException(
                FormattableString.Invariant($"The data goes down to {least:G4}, which has no ") +
                (Kind == ValueTransform.Log ? "logarithm" : "square root") +
                ". Leave out --transform (TuckerOptions.Transform), or mark such values as missing.");
        }
    }

    public double Forward(double value) =>
        Kind switch { ValueTransform.Sqrt => Math.Sqrt(value), ValueTransform.Log => Math.Log(value + Shift), _ => value };

    /// <summary>The value that a draw stands for, given the Gaussian that it was drawn from.</summary>
    public double Back(double draw, double mean, double std) => Kind switch
    {
        ValueTransform.Sqrt => draw > 0 ? draw * draw : 0,
        ValueTransform.Log => Math.Exp(mean + ((draw - mean) * (std > 0 ? Held(std) / std : 0))) - Shift,
        _ => draw,
    };

    /// <summary>The mean and standard deviation of the values that a Gaussian stands for.</summary>
    public (double Mean, double Std) Moments(double mean, double std) => Kind switch
    {
        ValueTransform.Sqrt => SquareMoments(mean, std),
        ValueTransform.Log => ExponentialMoments(mean, Held(std)),
        _ => (mean, std),
    };

    /// <summary>Those of max(z, 0)², from the truncated moments mₖ = μ mₖ₋₁ + (k − 1) σ² mₖ₋₂, here in units of σ.</summary>
    private static (double Mean, double Std) SquareMoments(double mean, double std)
    {
        if (!(Math.Abs(mean) < FarAboveZero * std))
        {
            return mean > 0 ? ((mean * mean) + (std * std), std * double.Hypot(2 * mean, Math.Sqrt(2) * std)) : (0, 0);
        }

        double t = mean / std, above = Normal.CDF(0, 1, t), first = (t * above) + Normal.PDF(0, 1, t);
        double second = (t * first) + above, fourth = (t * ((t * second) + (2 * first))) + (3 * second);
        return (std * std * Math.Max(second, 0), std * std * Math.Sqrt(Math.Max(fourth - (second * second), 0)));
    }

    private (double Mean, double Std) ExponentialMoments(double mean, double std)
    {
        // exp(σ²) − 1 is taken as 2 exp(σ²/2) sinh(σ²/2), since double.ExpM1 subtracts and leaves a small σ no digits.
        double half = std * std / 2, level = Math.Exp(mean + half);
        return (level - Shift, level * Math.Sqrt(2 * Math.Exp(half) * Math.Sinh(half)));
    }

    private double Held(double std) => Math.Min(std, WidestShare * Width);
}
