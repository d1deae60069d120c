using System.Runtime.CompilerServices;

namespace BayesTucker.Baselines;

/// <summary>The readings of one channel, on which smoothing is tried by forecasting from many origins.</summary>
internal sealed class SmoothedChannel
{
    /// <summary>The forecasts that cover each step. More would be nearly the same ones again.</summary>
    private const int Overlap = 2;

    /// <summary>Settings are judged on the last so many steps, and on at least so many cycles and forecasts.</summary>
    private const int RecentSteps = 1500, RecentCycles = 8, RecentForecasts = 40;

    private readonly double[] _values;
    private readonly int _period, _horizon, _start, _firstOrigin;

    /// <summary>Measures the channel's level and slope.</summary>
    /// <param name="values">A value for each step, with NaN in the gaps.</param>
    /// <param name="period">The steps in a cycle, or 1.</param>
    /// <param name="horizon">The steps that are to be forecast.</param>
    public SmoothedChannel(double[] values, int period, int horizon)
    {
        int[] known = [.. Enumerable.Range(0, values.Length).Where(t => !double.IsNaN(values[t]))];
        var (first, end) = known is [] ? (0, 0) : (known[0], known[^1] + 1);
        (_values, _period, _horizon) = (values[..end], period, Math.Clamp((end - first) / 3, 1, horizon));
        long recent = Math.Max(RecentSteps, Math.Max((long)RecentCycles * period, (long)RecentForecasts * _horizon));
        _start = (int)Math.Max(first, end - recent) / period * period;
        _firstOrigin = Math.Max(first, _start) + Math.Max(period, Math.Min(end - first, (int)Math.Min(recent, end)) / 8);
        Centre = known is [] ? double.NaN : known.Average(t => values[t]);

        // The first and the last cycle have the same phases, so the profile does not pass for a slope.
        if (end - first >= 2 * period)
        {
            int[] early = Array.FindAll(known, t => t < first + period), late = Array.FindAll(known, t => t >= end - period);
            Slope = (late.Average(t => values[t]) - early.Average(t => values[t])) / (late.Average() - early.Average());
        }
    }

    /// <summary>The mean of the readings, or NaN if there is none.</summary>
    public double Centre { get; }

    /// <summary>The mean change in a step.</summary>
    public double Slope { get; }

    /// <summary>The number of forecasts that fit in the readings without overlapping.</summary>
    public double Forecasts => Math.Max(_values.Length - _firstOrigin, 1) / (double)_horizon;

    /// <summary>The summed absolute errors of the forecasts, which one holiday does not decide.</summary>
    public double Loss(SmoothingSettings settings) => Pass(settings, null);

    /// <summary>The size of the shocks behind the errors, or null if no forecast could be tried.</summary>
    public ShockProfile? Shocks(SmoothingSettings settings, int[] cycles)
    {
        double[] growth = settings.Growth(_horizon, _period);
        List<(int, double)> squares = [];
        Pass(settings, (step, h, error) => squares.Add((step, error * error / growth[h])));
        double[] readings = Array.FindAll(_values, value => !double.IsNaN(value));
        double roughness = readings.Zip(readings.Skip(1), (one, next) => (next - one) * (next - one)).DefaultIfEmpty().Average();
        return squares is [] ? null : ShockProfile.Of(squares, cycles, Math.Min(Overlap, _horizon), roughness);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Pass(SmoothingSettings settings, Action<int, int, double>? visit)
    {
        var filter = new SmoothingFilter(settings, _period, Centre, Slope);
        double[] ahead = new double[_horizon];
        double loss = 0;

        // An odd stride does not keep to a few phases of the usual cycles.
        for (int t = _start, origin = _firstOrigin, stride = (_horizon / Overlap) | 1; t < _values.Length; t++)
        {
            if (t == origin)
            {
                origin += stride;
                filter.Forecast(ahead);
                for (int h = 0; filter.HasStarted && h < Math.Min(_horizon, _values.Length - t); h++)
                {
                    if (ahead[h] - _values[t + h] is var error and not double.NaN)
                    {
                        loss += Math.Abs(error);
                        visit?.Invoke(t + h, h, error);
                    }
                }
            }

            filter.Take(_values[t]);
        }

        return loss;
    }
}
