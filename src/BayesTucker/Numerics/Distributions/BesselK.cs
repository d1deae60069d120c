namespace BayesTucker.Distributions;

/// <summary>
/// The modified Bessel function K at one order ν and argument z, in forms that cannot overflow.
/// </summary>
/// <remarks>
/// K = ½ ∫ exp(νt − z cosh t) dt over the whole line. The integrand is entire and log-concave, so the trapezoidal rule
/// about its peak converges geometrically. It takes about 30 nodes for any large order or argument, and more only when
/// both are small. The same nodes give the neighbouring order, so a ratio never subtracts two large logarithms.
/// </remarks>
internal readonly struct BesselK
{
    /// <summary>Arguments are raised to this, which keeps every term of the sums in range.</summary>
    public const double SmallestArgument = 1e-300;

    private const double Negligible = 1e-17;

    private static readonly double[] InverseFactorials =
    [
        1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
        1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2,
    ];

    private readonly double _order, _argument, _peak;

    public BesselK(double order, double argument)
    {
        (_order, _argument) = (order, Math.Max(argument, SmallestArgument));
        double nu = Math.Abs(order), radius = double.Hypot(nu, _argument), logHalf = Math.Log(_argument / 2);

        // At a distance s from the peak the exponent has fallen by p(eˢ − 1 − s) + q(e⁻ˢ − 1 + s). Only q can underflow.
        double p = (radius / 2) + (nu / 2), q = _argument / 2 * (_argument / 2 / p);
        _peak = nu < _argument ? Math.Asinh(nu / _argument) : Math.Log(p) - logHalf;
        double logQ = logHalf - _peak;

        // The rule's relative error is |K at the order ν + 2πi/step| / K, which this step holds near e⁻³⁹.
        double step = Math.Sqrt(0.5) / Math.Sqrt(radius + 12);

        // Below order 2 the neighbour's integrand can peak far from this one's, and needs a scale of its own.
        double shift = nu < 2 ? _peak : 0, sum = 1, inner = Math.Exp(-shift);
        for (int side = -1; side <= 1; side += 2)
        {
            double term = 1, innerTerm = 1;
            for (int k = 1; term > Negligible * sum || innerTerm > Negligible * inner; k++)
            {
                double s = side * k * step, fall = Fall(s, p, q, logQ);
                (term, innerTerm) = (Math.Exp(-fall), Math.Exp(-fall - s - shift));
                (sum, inner) = (sum + term, inner + innerTerm);
            }
        }

        LogRemainder = Math.Log(sum * step / 2) - radius;
        LogInwardRatio = Math.Log(inner / sum) + (shift - _peak);
        LogPeakScale = Math.Log(p) + Math.Log(2);
    }

    /// <summary>log K_ν(z).</summary>
    public double Log => (Math.Abs(_order) * _peak) + LogRemainder;

    /// <summary>log (z^|ν| K_ν(z)), which has a limit as z falls to 0.</summary>
    public double LogTimesPower => (Math.Abs(_order) * LogPeakScale) + LogRemainder;

    /// <summary>log (K_(|ν|−1)(z) / K_ν(z)).</summary>
    public double LogInwardRatio { get; }

    /// <summary>K_(ν+1)(z) / K_ν(z).</summary>
    public double RatioUp => Math.Exp(LogInwardRatio) + (2 * Math.Max(_order, 0) / _argument);

    /// <summary>K_(ν−1)(z) / K_ν(z).</summary>
    public double RatioDown => Math.Exp(LogInwardRatio) + (2 * Math.Max(-_order, 0) / _argument);

    private double LogPeakScale { get; }

    private double LogRemainder { get; }

    private static double Fall(double s, double p, double q, double logQ)
    {
        if (Math.Abs(s) > 0.25)
        {
            return (p * (Math.Exp(s) - 1 - s)) + Math.Exp(logQ - s) - (q * (1 - s));
        }

        // cosh s − 1 and sinh s − s by their series, which are exact to rounding here and free of cancellation.
        double square = s * s, odd = 0, even = 0;
        for (int k = 0; k < InverseFactorials.Length; k += 2)
        {
            (odd, even) = ((odd + InverseFactorials[k]) * square, (even + InverseFactorials[k + 1]) * square);
        }

        return (p * (even + (s * odd))) + (q * (even - (s * odd)));
    }
}
