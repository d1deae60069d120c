using BayesTucker.Analysis;
using static System.FormattableString;

namespace BayesTucker.Constraints;

/// <summary>Checks and carries over the options that say what a channel can be.</summary>
internal static class ChannelOptions
{
    /// <summary>The mode of the channels that the options name, if they name any.</summary>
    public static int? NamedMode(this TuckerOptions options) => Named(options) is [var first, ..] ? first.Mode : null;

    public static bool IsAngle(this TuckerOptions options, ReadOnlySpan<int> index) =>
        options.Angles is [var first, ..] angles && angles.Contains(first with { Index = index[first.Mode] });

    /// <summary>The options of a part of a fit, whose whole keeps to the limits.</summary>
    public static TuckerOptions WithoutLimits(this TuckerOptions options) =>
        options with { Bounds = null, Angles = null, MaxGap = null };

    /// <summary>The same options for data in which the indices of each mode lie at other places.</summary>
    public static TuckerOptions WithChannelsAt(this TuckerOptions options, int[][] places) => options with
    {
        Bounds = options.Bounds?.Select(one => one with { Channel = one.Channel?.At(places) }).ToArray(),
        Angles = options.Angles?.Select(angle => angle.At(places)).ToArray(),
    };

    /// <summary>The same options with what an update adds to them.</summary>
    public static TuckerOptions With(this TuckerOptions options, UpdateOptions update) =>
        options with { Threads = update.Threads, Clean = options.Clean || update.Clean, Time = update.Time ?? options.Time };

    /// <summary>The same channel in such data.</summary>
    public static ChannelIndex At(this ChannelIndex channel, int[][] places) =>
        channel with { Index = places[channel.Mode][channel.Index] };

    /// <summary>The same options for other slices of a mode. What was said of the old ones by name is dropped.</summary>
    public static TuckerOptions ForNewSlices(this TuckerOptions options, int mode) => options.NamedMode() != mode ? options
        : options.Angles is [_, ..] ? throw new ArgumentException(
            $"Some slices of mode {mode} are angles, and the model cannot tell which of the new ones are. Fit them afresh.")
        : options with { Bounds = options.Bounds?.Where(one => one.Channel is null).ToArray() };

    /// <summary>Refuses limits that contradict each other or the shape.</summary>
    public static void CheckLimits(this TuckerOptions options, int[] shape)
    {
        var (named, bounds) = (Named(options), options.Bounds ?? []);
        foreach (var channel in named)
        {
            Require(
                channel.Mode >= 0 && channel.Mode < shape.Length && channel.Index >= 0 && channel.Index < shape[channel.Mode],
                $"The data has no {channel}.");
            Require(
                channel.Mode == named[0].Mode,
                $"The channels of --bounds and --angle must be slices of one mode, unlike {named[0]} and {channel}.");
            Require(
                named.Count(other => other == channel) == 1,
                $"--bounds and --angle name {channel} twice. Give it one pair of bounds, or make it an angle.");
        }

        Require(bounds.Count(one => one.Channel is null) <= 1, $"There are two --bounds for all channels. Give one.");
        var all = bounds.FirstOrDefault(one => one.Channel is null);
        foreach (var one in bounds)
        {
            double low = one.Low ?? all.Low ?? (options.NonNegative ? 0 : double.NegativeInfinity);
            double high = one.High ?? all.High ?? double.PositiveInfinity;
            string whose = one.Channel?.ToString() ?? "all channels";
            Require(low < high, $"The bounds of {whose} are {low} and {high}. The first must be below the second.");
        }

        Require(
            options.Time is not { } time || new SeriesLayout(time.Step, time.Cycle).Fits(shape),
            $"TuckerOptions.Time must be one mode or two different ones, from 0 to {shape.Length - 1}.");
        if (options.MaxGap is { } limit)
        {
            Require(limit.Steps >= 0, $"The longest gap to fill is {limit.Steps} steps. It must be zero or more.");
            Require(
                limit.StepMode is { } step ? new SeriesLayout(step, limit.CycleMode).Fits(shape) : limit.CycleMode is null,
                $"Time must be a step mode, and perhaps another that counts its cycles, from 0 to {shape.Length - 1}.");
        }
    }

    private static ChannelIndex[] Named(TuckerOptions options) =>
        [.. (options.Bounds ?? []).Select(one => one.Channel).OfType<ChannelIndex>(), .. options.Angles ?? []];

    private static void Require(bool holds, FormattableString message)
    {
        if (!holds)
        {
            throw new ArgumentException(Invariant(message));
        }
    }
}
