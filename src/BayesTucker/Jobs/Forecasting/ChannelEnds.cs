using BayesTucker.Analysis;

namespace BayesTucker.Forecasting;

/// <summary>Where the readings of each slice of a mode of channels end.</summary>
internal sealed class ChannelEnds
{
    /// <summary>For each channel, the step after its last reading, which is 0 if it has none.</summary>
    private readonly int[] _ends;

    /// <summary>For each channel, the most steps between two of its readings at which another channel has one.</summary>
    private readonly int[] _longestGaps;

    public ChannelEnds(DenseTensor readings, SeriesLayout layout, int mode)
    {
        int[] shape = [.. readings.Shape];
        var (steps, series) = layout.Offsets(shape);
        int[] slices = Array.ConvertAll(series, offset => Tensors.Shapes.IndexAt(offset, shape)[mode]);
        (Mode, _ends, _longestGaps) = (mode, new int[shape[mode]], new int[shape[mode]]);
        int[] lastRows = new int[shape[mode]];
        for (int t = 0, rows = 0; t < steps.Length; t++)
        {
            for (int c = 0; c < series.Length; c++)
            {
                if (!double.IsNaN(readings.Storage[steps[t] + series[c]]) && slices[c] is var slice)
                {
                    (rows, End) = (End <= t ? rows + 1 : rows, t + 1);
                    _longestGaps[slice] = Math.Max(_longestGaps[slice], _ends[slice] > 0 ? rows - lastRows[slice] - 1 : 0);
                    (_ends[slice], lastRows[slice]) = (t + 1, rows);
                }
            }
        }
    }

    public int Mode { get; }

    /// <summary>The step after the last reading of any channel.</summary>
    public int End { get; }

    public IEnumerable<ChannelIndex> Channels => Enumerable.Range(0, _ends.Length).Select(i => new ChannelIndex(Mode, i));

    /// <summary>The step after a channel's last reading, or 0 if it has none.</summary>
    public int this[ChannelIndex channel] => _ends[channel.Index];

    /// <summary>True if a channel has been without readings, up to some step, for longer than ever before.</summary>
    public bool HasStopped(ChannelIndex channel, int step) =>
        this[channel] > 0 && step - this[channel] > _longestGaps[channel.Index];

    /// <summary>
    /// The channels that go on into the future, if the ends leave little doubt, and otherwise none. The others must stop
    /// together, at the end of a slice and for longer than they ever did. And it must be no likely failure of sensors: either
    /// a third of the channels lack exactly the steps that are asked for, or most channels lack some of those steps.
    /// </summary>
    /// <param name="horizon">The steps that are asked for.</param>
    /// <param name="period">The steps in a slice.</param>
    public ChannelIndex[] LikelyDrivers(int horizon, int period)
    {
        var recent = Channels.Where(channel => this[channel] > 0 && this[channel] >= End - horizon).ToArray();
        int stop = recent.Min(channel => this[channel]);
        var (stopped, going) = (Array.FindAll(recent, one => this[one] == stop), Array.FindAll(recent, one => this[one] > stop));
        int all = _ends.Count(end => end > 0);

        // Any sensor may miss one reading, so a single step takes half of them.
        bool isExact = End - stop == horizon && (horizon > 1 ? 3 : 2) * stopped.Length >= all;
        return stop % period == 0 && (isExact || 2 * stopped.Length > all) && stopped.All(one => HasStopped(one, End))
            ? going : [];
    }
}
