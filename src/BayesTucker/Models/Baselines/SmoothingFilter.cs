using System.Runtime.CompilerServices;

namespace BayesTucker.Baselines;

/// <summary>The state of exponential smoothing as it passes along one channel, from step 0.</summary>
/// <param name="settings">The gains.</param>
/// <param name="period">The steps in a cycle, or 1.</param>
/// <param name="centre">What is expected before any reading.</param>
/// <param name="slope">The mean change in a step.</param>
internal sealed class SmoothingFilter(SmoothingSettings settings, int period, double centre, double slope)
{
    private readonly double[] _profile = new double[period];
    private readonly int[] _cycles = new int[period];
    private readonly double _drift = settings.IsOfChanges ? 0 : settings.Trend * slope;
    private double _level = settings.IsOfChanges ? slope : centre, _last = settings.IsOfChanges ? centre : 0, _rest;
    private int _phase, _readings;

    /// <summary>The steps since the last reading.</summary>
    public int Missed { get; private set; }

    /// <summary>False until a reading has set the level.</summary>
    public bool HasStarted => _readings > 0;

    /// <summary>What is expected at the next step.</summary>
    public double Next => _last + _level + _profile[_phase] + _rest;

    /// <summary>Takes the next reading, or NaN for a gap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(double value)
    {
        bool isGap = double.IsNaN(value);
        double last = !settings.IsOfChanges ? 0 : isGap ? Next : value;

        // A change across a gap belongs to no one phase.
        if (!isGap && (!settings.IsOfChanges || (HasStarted && Missed == 0)))
        {
            Learn(value - _last - _level - _profile[_phase]);
        }

        (_last, _level, _rest) = (last, _level + _drift, _rest * settings.Persistence);
        (Missed, _readings) = isGap ? (Missed + 1, _readings) : (0, _readings + 1);
        _phase = _phase + 1 < period ? _phase + 1 : 0;
    }

    /// <summary>Writes what is expected at each of the next steps, and leaves the state as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forecast(Span<double> ahead)
    {
        double last = _last, level = _level, rest = _rest;
        for (int h = 0, phase = _phase; h < ahead.Length; h++, phase = phase + 1 < period ? phase + 1 : 0)
        {
            ahead[h] = last + level + _profile[phase] + rest;
            (last, level, rest) = (settings.IsOfChanges ? ahead[h] : 0, level + _drift, rest * settings.Persistence);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Learn(double error)
    {
        // The first reading of a phase says only what that phase is like.
        int count = ++_cycles[_phase];
        double gain = period == 1 ? Math.Max(settings.Level, 1.0 / count) : count == 1 ? 0 : settings.Level;
        double left = (1 - gain) * error;
        _level += gain * error;
        _profile[_phase] += period == 1 ? 0 : Math.Max(settings.Profile, 1.0 / count) * left;
        _rest = count == 1 ? 0 : left;
    }
}
