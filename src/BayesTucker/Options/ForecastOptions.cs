namespace BayesTucker;

/// <summary>The choices of a forecast. Lists are copied when set.</summary>
public sealed record ForecastOptions
{
    /// <summary>The number of slices to add. In a day × hour × sensor tensor, each is a whole day.</summary>
    public int Steps { get; init; } = 1;

    /// <summary>The mode that goes on in time. Without it, that is the one which shows the most order.</summary>
    public int? Mode { get; init; }

    /// <summary>The number of threads, by default one per processor.</summary>
    public int? Threads { get; init; }

    /// <inheritdoc cref="TuckerOptions.Bounds"/>
    public IReadOnlyList<ValueBounds>? Bounds { get; init => field = TuckerOptions.Frozen(value); }

    /// <summary>Channels in degrees, which wrap, as a wind direction does.</summary>
    public IReadOnlyList<ChannelIndex>? Angles { get; init => field = TuckerOptions.Frozen(value); }
}
