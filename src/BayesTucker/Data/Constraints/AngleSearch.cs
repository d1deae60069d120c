using BayesTucker.Datasets;

namespace BayesTucker.Constraints;

/// <summary>
/// Finds channels that look like directions. On a line, the larger a jump between readings the rarer it is. On a circle, those of
/// almost a whole turn are small ones across the seam, and outnumber those of half a turn.
/// </summary>
internal static class AngleSearch
{
    /// <summary>The width in degrees of each of the two ranges of jumps that are compared.</summary>
    private const double Band = 60;

    /// <summary>One wild reading makes two large jumps, so it takes more.</summary>
    private const int FewestCrossings = 3;

    /// <summary>As many channels as a logger has.</summary>
    private const int MostChannels = 100;

    /// <summary>A warning for each channel that looks like an angle and was not given as one.</summary>
    /// <param name="data">The readings, in row-major order.</param>
    /// <param name="options">The caller's options.</param>
    /// <param name="channelMode">The mode of the channels. Without it, the last is looked at if it is short.</param>
    public static FitWarning[] Warnings(Dataset data, TuckerOptions options, int? channelMode)
    {
        int last = data.Shape.Length - 1;
        return (options.NamedMode() ?? channelMode ?? (data.Shape[last] <= MostChannels ? last : null)) is not { } mode ? []
            : [.. Find(data, mode).Except(options.Angles ?? []).Select(channel => new FitWarning(
                WarningCodes.LooksLikeAngle,
                $"The readings of {channel} jump between the ends of a range of 360, as a direction in degrees does. They were " +
                "taken as ordinary numbers, so a gap between 350 and 10 may be filled with 180.",
                "If it is a direction, name it with --angle (TuckerOptions.Angles)" +
                (options.Auto ? "." : " and add --auto.")))];
    }

    private static IEnumerable<ChannelIndex> Find(Dataset data, int mode)
    {
        var channels = new Jumps[data.Shape[mode]];
        data.ForEach((index, value) => channels[index[mode]].Add(value));
        return channels.Index().Where(one => one.Item.IsCircular).Select(one => new ChannelIndex(mode, one.Index));
    }

    private struct Jumps
    {
        private double? _last;
        private double _least, _most;
        private long _wholeTurns, _halfTurns;

        public readonly bool IsCircular =>
            ((_least >= 0 && _most <= Angles.Turn) || Math.Max(-_least, _most) <= Angles.Turn / 2)
            && _wholeTurns >= FewestCrossings && _wholeTurns > _halfTurns;

        public void Add(double value)
        {
            double jump = Math.Abs(value - (_last ?? value));
            _wholeTurns += jump > Angles.Turn - Band ? 1 : 0;
            _halfTurns += Math.Abs(jump - (Angles.Turn / 2)) < Band / 2 ? 1 : 0;
            (_last, _least, _most) = (value, Math.Min(_least, value), Math.Max(_most, value));
        }
    }
}
