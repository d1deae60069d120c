namespace BayesTucker;

/// <summary>The choices of a forecast. Lists are copied when set.</summary>
public sealed record ForecastOptions
{
    /// <summary>
    /// The number of slices to forecast. In a day × hour × sensor tensor, each is a whole day. Without it, the forecast goes as
    /// far as the <see cref="Drivers"/> do, or else one slice.
    /// </summary>
    public int? Steps { get; init; }

    /// <summary>The mode that goes on in time. Without it, that is the one which shows the most order.</summary>
    public int? Mode { get; init; }

    /// <summary>
    /// The mode whose neighbours are one step apart: the hour where <see cref="Mode"/> counts days, or that mode itself. Giving
    /// it implies <see cref="IsInOrder"/>. Without it, the data shows whether a second mode is time.
    /// </summary>
    public int? StepMode { get; init; }

    /// <summary>
    /// True if <see cref="Mode"/> is known to be time, oldest first, as dates show. It is then forecast even if its values show
    /// no order.
    /// </summary>
    public bool IsInOrder { get; init; }

    /// <summary>
    /// The steps after which values may repeat, such as 24 and 168 in hourly data. They are tried beside those that the data
    /// shows, which helps a short series.
    /// </summary>
    public IReadOnlyList<int>? Cycles { get; init => field = TuckerOptions.Frozen(value); }

    /// <summary>
    /// The channels that are known in advance, such as tomorrow's temperature. The last slices of the data hold their future
    /// values and nothing else, and the forecast starts where the other readings end. An empty list says that there are none.
    /// Without a list they are assumed, with a warning, where the ends of the channels leave little doubt.
    /// </summary>
    public IReadOnlyList<ChannelIndex>? Drivers { get; init => field = TuckerOptions.Frozen(value); }

    /// <summary>The number of threads, by default one per processor.</summary>
    public int? Threads { get; init; }

    /// <inheritdoc cref="TuckerOptions.Bounds"/>
    public IReadOnlyList<ValueBounds>? Bounds { get; init => field = TuckerOptions.Frozen(value); }

    /// <summary>Channels in degrees, which wrap, as a wind direction does.</summary>
    public IReadOnlyList<ChannelIndex>? Angles { get; init => field = TuckerOptions.Frozen(value); }
}
