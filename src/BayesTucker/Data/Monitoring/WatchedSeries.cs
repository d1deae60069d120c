using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Monitoring;

/// <summary>
/// Screened data as a baseline sees it: slice by slice in the order of time, with a column for each of its states.
/// </summary>
internal sealed class WatchedSeries
{
    private readonly SeriesBaseline _baseline;
    private readonly double[] _readings;
    private readonly ReadingFlag[] _flags;
    private readonly int[] _shape, _steps, _offsets, _lastSteps;
    private readonly int _end;

    /// <summary>Lays the data out. <see cref="SeriesWatch"/> documents the arguments.</summary>
    public WatchedSeries(SeriesBaseline baseline, DenseTensor readings, ReadingFlag[] flags, bool isReversed, int? stepsToCome)
    {
        (_baseline, _readings, _flags, _shape) = (baseline, readings.Storage, flags, [.. readings.Shape]);
        (_steps, int[] channels) = baseline.Time.Offsets(_shape);
        (Period, _offsets) = (baseline.Time.Period(_shape), Array.ConvertAll(baseline.Channels, channel => channels[channel]));
        _steps = isReversed ? [.. _steps.Chunk(Period).Reverse().SelectMany(slice => slice)] : _steps;
        _lastSteps = Array.ConvertAll(_offsets, at => Array.FindLastIndex(_steps, step => !double.IsNaN(_readings[at + step])));
        _end = _lastSteps.Max() >= _steps.Length - Period ? _lastSteps.Max() + 1 : _steps.Length;
        _end = Math.Max(_end, _steps.Length - Math.Clamp(stepsToCome ?? Period, 0, Period));
    }

    /// <summary>The steps of a slice.</summary>
    public int Period { get; }

    /// <summary>Those of them whose time is over.</summary>
    public int Passed(int slice) => Math.Min(_end - (slice * Period), Period);

    /// <summary>True if a channel has a reading after a slice.</summary>
    public bool GoesOnAfter(int slice, int channel) => _lastSteps[channel] >= (slice + 1) * Period;

    /// <summary>The index in the data of a channel's first cell in a slice.</summary>
    public int[] IndexAt(int slice, int channel) => Shapes.IndexAt(Cell(slice, 0, channel), _shape);

    public IEnumerable<int> Cells(int slice, int channel) => Enumerable.Range(0, Period).Select(t => Cell(slice, t, channel));

    public bool IsObserved(int cell) => !double.IsNaN(_readings[cell]);

    public bool IsSpike(int cell) => _flags[cell] == ReadingFlag.Spike;

    /// <summary>A row for each step, with NaN in a gap. A counter has its mean step since its last sound reading.</summary>
    public MatrixView Values(int slice, bool withBad)
    {
        var values = new MatrixView(Period, _offsets.Length);
        for (int t = 0; t < Period; t++)
        {
            for (int c = 0; c < _offsets.Length; c++)
            {
                int cell = Cell(slice, t, c);
                values[t, c] = !(withBad ? IsObserved(cell) : IsSound(cell)) ? double.NaN
                    : _baseline.States[c].IsCounter ? StepOfCounter(slice, t, c)
                    : _readings[cell];
            }
        }

        return values;
    }

    private int Cell(int slice, int step, int channel) => _offsets[channel] + _steps[(slice * Period) + step];

    private bool IsSound(int cell) => IsObserved(cell) && _flags[cell] == ReadingFlag.Reading;

    private double StepOfCounter(int slice, int step, int channel)
    {
        for (int back = 1; back <= (slice * Period) + step; back++)
        {
            if (Cell(slice, step - back, channel) is var before && IsSound(before))
            {
                return (_readings[Cell(slice, step, channel)] - _readings[before]) / back;
            }
        }

        return double.NaN;
    }
}
