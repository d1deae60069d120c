using BayesTucker.Kernels;

namespace BayesTucker.Monitoring;

/// <summary>One slice of a series beside its baseline: how far each channel, and the whole, lie from what was expected.</summary>
internal sealed class SliceComparison
{
    private readonly SeriesBaseline _baseline;
    private readonly ChannelGroup[] _groups;
    private readonly MatrixView _anomalies;
    private readonly double[] _squares, _distances;
    private readonly int[] _counts;

    /// <summary>Compares them.</summary>
    /// <param name="baseline">The baseline.</param>
    /// <param name="groups">Its groups of channels.</param>
    /// <param name="values">A row for each step and a column for each state, with NaN in a gap.</param>
    public SliceComparison(SeriesBaseline baseline, ChannelGroup[] groups, MatrixView values)
    {
        (_baseline, _groups, _anomalies) = (baseline, groups, new(values.Rows, values.Columns));
        (_squares, _counts) = (new double[values.Columns], new int[values.Columns]);
        foreach (var (c, state) in baseline.States.Index())
        {
            for (int t = 0; t < values.Rows; t++)
            {
                _anomalies[t, c] = state.Standardise(state.Anomaly(t, values[t, c]));
                _counts[c] += double.IsNaN(_anomalies[t, c]) ? 0 : 1;
            }
        }

        _distances = Array.ConvertAll(groups, group => group.Score(_anomalies, _squares));
    }

    public bool HasAny => _counts.Any(count => count > 0);

    /// <summary>The misfit of all the channels that are left.</summary>
    public double WholeMisfit => _baseline.Record.Misfit(_distances.Sum(), _counts.Sum(), Cells);

    private int Cells => _anomalies.Rows * _anomalies.Columns;

    public double WholeLimit(LimitRule rule) => _baseline.Record.Limit(rule, Cells);

    public bool Has(int channel) => _counts[channel] > 0;

    /// <summary>
    /// Takes out the channels that pass their limits, and returns each with its sum of squares. A faulty channel spoils the
    /// prediction of the others, so the worst goes first and the rest are then scored without it.
    /// </summary>
    public Dictionary<int, double> TakeOutMisfits(LimitRule rule)
    {
        Dictionary<int, double> found = [];
        double Excess(int c) => Has(c) && _baseline.States[c].Record is { IsReady: true } record
            ? Misfit(c) / record.Limit(rule, _anomalies.Rows) : 0;
        foreach (var group in _groups)
        {
            while (Enumerable.Range(group.First, group.Count).Where(c => Excess(c) > 1).ToArray() is [_, ..] beyond)
            {
                int worst = beyond.MaxBy(c => _squares[c]);
                found[worst] = _squares[worst];
                TakeOut(worst);
            }
        }

        return found;
    }

    public void TakeOut(int channel)
    {
        if (Has(channel))
        {
            _counts[channel] = 0;
            for (int t = 0; t < _anomalies.Rows; t++)
            {
                _anomalies[t, channel] = double.NaN;
            }

            _distances[channel / ChannelGroup.Size] = _groups[channel / ChannelGroup.Size].Score(_anomalies, _squares);
        }
    }

    /// <summary>Adds what is left to the records and to the correlations.</summary>
    /// <param name="weight">The slice's share in the correlations.</param>
    public void Learn(double weight)
    {
        if (!HasAny)
        {
            return;
        }

        _baseline.Record.Add(WholeMisfit);
        foreach (int c in Enumerable.Range(0, _counts.Length).Where(Has))
        {
            _baseline.States[c].Record.Add(Misfit(c));
        }

        Array.ForEach(_groups, group => group.Learn(_anomalies, weight));
    }

    /// <summary>After <see cref="Learn"/>, a standardised anomaly or else what the other channels suggest for it.</summary>
    public double Expected(int step, int channel) => double.IsNaN(_anomalies[step, channel]) ? 0 : _anomalies[step, channel];

    private double Misfit(int channel) =>
        _baseline.States[channel].Record.Misfit(_squares[channel], _counts[channel], _anomalies.Rows);
}
