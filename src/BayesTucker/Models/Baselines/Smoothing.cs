using BayesTucker.Analysis;
using BayesTucker.Kernels;
using BayesTucker.Neighbours;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Baselines;

/// <summary>What smoothing is to do.</summary>
/// <param name="Layout">The time axis.</param>
/// <param name="Period">The steps in its cycle, or 1.</param>
/// <param name="Cycles">All cycles of the data, ascending, with which the size of the errors may vary.</param>
/// <param name="Horizon">The steps that are to be forecast.</param>
/// <param name="OnlyRepeats">True for the simplest forecasts: the last value, or the last cycle.</param>
internal sealed record SmoothingTask(SeriesLayout Layout, int Period, int[] Cycles, int Horizon, bool OnlyRepeats);

/// <summary>
/// Exponential smoothing of each channel by itself, after Holt and Winters, with an error that fades. It predicts a step from
/// the steps before it alone, so it serves forecasts and not gaps. Unlike the series model it follows a level that moves.
/// </summary>
internal sealed class Smoothing : INeighbourModel
{
    private readonly SmoothingTask _task;
    private readonly Channel[] _channels;

    /// <summary>Learns the settings and the size of the errors of each channel.</summary>
    public Smoothing(SmoothingTask task, DenseTensor data, Workspace workspace)
    {
        var (steps, offsets) = task.Layout.Offsets(data.Shape);
        var channels = workspace.Map(offsets.Length, (c, _) => new SmoothedChannel(
            Array.ConvertAll(steps, step => data.Storage[step + offsets[c]]), task.Period, task.Horizon));
        var settings = task.OnlyRepeats
            ? Array.ConvertAll(channels, _ => SmoothingSettings.Repeating(task.Period))
            : SmoothingSearch.Run(channels, task.Period, workspace);

        // A channel without readings is given the mean and the variance of all the others.
        var readings = new RunningStatistics(data.Storage.Where(value => !double.IsNaN(value)));
        double centre = readings.Count > 0 ? readings.Mean : 0;
        var even = ShockProfile.Even(readings.Count > 1 ? readings.Variance : 1);
        _task = task;
        _channels = workspace.Map(channels.Length, (c, _) => double.IsNaN(channels[c].Centre)
            ? new Channel(default, centre, 0, even)
            : new Channel(
                settings[c], channels[c].Centre, channels[c].Slope,
                channels[c].Shocks(settings[c], task.Cycles) ?? even));
    }

    public string Name => (_task.OnlyRepeats, _task.Period) switch
    {
        (true, 1) => "the last value",
        (true, var period) => $"the value {period} steps before",
        (false, 1) => "smoothing",
        (false, var period) => $"smoothing with a cycle of {period} steps",
    };

    public string Description => $"{Name}, along {_task.Layout.Description}";

    public void Write(NamedArrays arrays) => throw new NotSupportedException("The models of a forecast are not saved.");

    public bool Fits(int[] shape) => _task.Layout.Fits(shape) && _task.Layout.Channels(shape) == _channels.Length;

    public INeighbourModel Relearn(DenseTensor data, Workspace workspace, bool isAfresh = false) =>
        new Smoothing(_task, data, workspace);

    public NeighbourMoments Predict(DenseTensor data, ReadOnlySpan<int> cells, Workspace workspace)
    {
        var moments = NeighbourMoments.Of(cells.Length);
        var (steps, offsets) = _task.Layout.Offsets(data.Shape);
        var (means, missed) = (new double[steps.Length], new int[steps.Length]);
        foreach (var asked in ByChannel(data, cells))
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            var (channel, offset) = (_channels[asked.Key], offsets[asked.Key]);
            var filter = new SmoothingFilter(channel.Settings, _task.Period, channel.Centre, channel.Slope);
            for (int t = 0; t < steps.Length; t++)
            {
                (means[t], missed[t]) = (filter.Next, filter.Missed);
                filter.Take(data.Storage[steps[t] + offset]);
            }

            double[] growth = channel.Settings.Growth(asked.Max(cell => missed[cell.Step]) + 1, _task.Period);
            foreach (var (place, t) in asked)
            {
                (moments.Means[place], moments.Variances[place]) = (means[t], channel.Shocks.At(t) * growth[missed[t]]);
                moments.Noise[place] = channel.Shocks.At(t) / 2;
            }
        }

        return moments;
    }

    public void DrawErrors(DenseTensor data, ReadOnlySpan<int> cells, Random random, Span<double> errors, Workspace workspace)
    {
        var (steps, offsets) = _task.Layout.Offsets(data.Shape);
        foreach (var asked in ByChannel(data, cells))
        {
            var (channel, offset) = (_channels[asked.Key], offsets[asked.Key]);
            bool IsGap(int t) => double.IsNaN(data.Storage[steps[t] + offset]);
            double[] path = [];
            int first = 0;
            foreach (var (place, t) in asked.OrderBy(cell => cell.Step))
            {
                // The errors start afresh after each reading.
                if (t >= first + path.Length)
                {
                    int end = t + 1;
                    for (first = t; first > 0 && IsGap(first - 1); first--)
                    {
                    }

                    for (; end < steps.Length && IsGap(end - 1); end++)
                    {
                    }

                    double[] shocks = new double[end - first];
                    Normal.Samples(random, shocks, 0, 1);
                    path = channel.Settings.Errors(shocks, _task.Period);
                }

                errors[place] = Math.Sqrt(channel.Shocks.At(t)) * path[t - first];
            }
        }
    }

    /// <summary>For each channel, its cells: their places in the list, and their steps.</summary>
    private ILookup<int, (int Place, int Step)> ByChannel(DenseTensor data, ReadOnlySpan<int> cells)
    {
        int[] shape = [.. data.Shape];
        return cells.ToArray().Select(cell => _task.Layout.Locate(shape, cell)).Index()
            .ToLookup(cell => cell.Item.Channel, cell => (cell.Index, cell.Item.Step));
    }

    private sealed record Channel(SmoothingSettings Settings, double Centre, double Slope, ShockProfile Shocks);
}
