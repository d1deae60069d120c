using BayesTucker.Analysis;
using BayesTucker.Datasets;
using BayesTucker.Families;

namespace BayesTucker.Forecasting;

/// <summary>The slices that a forecast answers for. They follow the data, unless drivers reach into them.</summary>
internal sealed class ForecastWindow
{
    private const int MostNamed = 5;

    private readonly ChannelEnds[] _ends;
    private readonly int _period, _length;

    public ForecastWindow(DenseTensor readings, SeriesLayout layout, ForecastOptions options)
    {
        (Layout, _period, _length) = (layout, layout.Period(readings.Shape), readings.Shape[layout.GrowingMode]);
        _ends = [.. Enumerable.Range(0, readings.Order).Where(layout.IsChannel).Reverse()
            .Select(mode => new ChannelEnds(readings, layout, mode))];
        int horizon = (int)Math.Clamp((long)(options.Steps ?? 1) * _period, 0, int.MaxValue);
        Drivers = options.Drivers is { } named ? [.. named.Distinct()]
            : _ends.Select(ends => ends.LikelyDrivers(horizon, _period)).FirstOrDefault(found => found is not [], []);
        WereDriversGuessed = options.Drivers is null && Drivers is not [];
        First = Drivers is [] ? _length : EndOfOthers() / _period;
        Steps = options.Steps ?? (Drivers is [] ? 1 : ((_ends[0].End - 1) / _period) + 1 - First);
    }

    public SeriesLayout Layout { get; }

    /// <summary>The first slice.</summary>
    public int First { get; }

    /// <summary>The number of slices.</summary>
    public int Steps { get; }

    /// <summary>The channels that are known in advance.</summary>
    public ChannelIndex[] Drivers { get; }

    /// <summary>The mode whose slices the warnings name: that of the drivers, or else the last that is not time.</summary>
    public int? ChannelMode => Drivers is [var first, ..] ? first.Mode : _ends.FirstOrDefault()?.Mode;

    private bool WereDriversGuessed { get; }

    /// <summary>The readings before the window.</summary>
    public DenseTensor Past(DenseTensor readings) =>
        First == _length ? readings : new Tail(Layout.GrowingMode, First).Before(readings);

    /// <summary>What some readings hold of the window, or of as many slices from an earlier one. The rest is NaN.</summary>
    public DenseTensor Cut(DenseTensor readings, int first)
    {
        int mode = Layout.GrowingMode;
        var tail = new Tail(mode, first);
        var window = DenseTensor.FromFunction(tail.Resized(readings.Shape, Steps), _ => double.NaN);
        if (first < _length)
        {
            int[] size = tail.Resized(readings.Shape, Math.Min(Steps, _length - first));
            double[] held = new ArrayBoxes(readings).Read(new Box(tail.Resized(new int[size.Length], first), size));
            new ArrayBoxes(window).Write(Box.Whole(size), held);
        }

        return window;
    }

    /// <summary>What the user should know of where the readings end.</summary>
    public IEnumerable<FitWarning> Warnings()
    {
        var ends = Array.Find(_ends, one => one.Mode == ChannelMode);
        if (ends is null)
        {
            return [];
        }

        int end = Drivers is [] ? ends.End : EndOfOthers(), emptySlices = First - 1 - ((ends.End - 1) / _period);
        ChannelIndex[] empty = [.. ends.Channels.Where(channel => ends[channel] == 0)];
        ChannelIndex[] stopped = [.. ends.Channels.Where(channel => ends.HasStopped(channel, end))];
        string lags = Named(stopped, channel => $"{channel} (for {end - ends[channel]})");
        return Warning.Applying(
            (WereDriversGuessed, new(
                WarningCodes.AssumedDrivers,
                $"The last steps hold only {Named(Drivers)}. Those values were taken as known in advance, " +
                "and the forecast starts where the other readings end.",
                "Confirm that with --drivers (ForecastOptions.Drivers). If the other sensors failed, give --no-drivers.")),
            (stopped is not [], new(
                WarningCodes.StoppedChannels,
                $"Some channels have no readings for the last steps, and are forecast from further back: {lags}.",
                Drivers is not [] ? null : "If those steps are the future, name the channels that are known in advance " +
                    "with --drivers (ForecastOptions.Drivers).")),
            (emptySlices > 0, new(
                WarningCodes.StoppedChannels,
                $"The last {(emptySlices == 1 ? "slice is" : $"{emptySlices} slices are")} empty, and the forecast starts later.",
                "To forecast from the last reading, leave the empty end out.")),

            // With several modes of channels, such as those of a map, an empty slice is usual.
            (empty is not [] && _ends.Length == 1, new(
                WarningCodes.EmptySlices,
                $"There is no reading of {Named(empty)}, so the forecast there is only the average of the others.",
                "Do not use it, or leave it out with --exclude.")));
    }

    /// <summary>A few channels, and the number of the rest.</summary>
    public static string Named(ChannelIndex[] channels, Func<ChannelIndex, string>? name = null) =>
        string.Join(", ", channels.Take(MostNamed).Select(name ?? (channel => $"{channel}"))) +
        (channels.Length > MostNamed ? $" and {channels.Length - MostNamed} more" : "");

    /// <summary>The step after the last reading of a channel that is no driver. Drivers that cannot be are refused.</summary>
    private int EndOfOthers()
    {
        var ends = Array.Find(_ends, one => one.Mode == Drivers[0].Mode);
        if (ends is null || Drivers.Except(ends.Channels).Any())
        {
            throw new ArgumentException(
                "--drivers (ForecastOptions.Drivers) needs channels of one mode, which is not time, " +
                $"but it names {Named(Drivers)}.");
        }

        int end = ends.Channels.Except(Drivers).Select(channel => ends[channel]).DefaultIfEmpty().Max();
        var behind = Array.FindAll(Drivers, driver => ends[driver] <= end);
        return end == 0 ? throw new ArgumentException(
                "Every channel with readings is among the --drivers (ForecastOptions.Drivers), so none is left to forecast.")
            : behind is not [] ? throw new ArgumentException(
                $"A driver needs values past the end of the other channels' readings, but {Named(behind)} " +
                "has none. Add rows for the future in which only the drivers are filled in, and name every such channel.")
            : end;
    }
}
