namespace BayesTucker;

/// <summary>
/// One measured quantity, such as a column of a table: a slice of a mode. <c>FindChannels</c> in BayesTucker.IO finds it by its
/// label.
/// </summary>
/// <param name="Mode">The mode whose slices are the channels, counted from 0.</param>
/// <param name="Index">The slice, counted from 0.</param>
public readonly record struct ChannelIndex(int Mode, int Index)
{
    /// <summary>The words by which messages name the channel, such as "channel 2 of mode 1".</summary>
    public override string ToString() => FormattableString.Invariant($"channel {Index} of mode {Mode}");
}
