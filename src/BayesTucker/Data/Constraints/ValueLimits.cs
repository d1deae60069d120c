using BayesTucker.Datasets;
using BayesTucker.Tensors;

namespace BayesTucker.Constraints;

/// <summary>
/// What each cell of an estimate can be, whatever its model says: within the caller's bounds, never negative, between a
/// counter's readings, or not to be filled at all.
/// </summary>
internal sealed record ValueLimits
{
    public static ValueLimits None { get; } = new();

    /// <summary>The caller's bounds. A lower one replaces the floor that the readings suggest.</summary>
    public GivenBounds? Bounds { get; init; }

    /// <summary>True if no cell is below zero.</summary>
    public bool IsNeverNegative { get; init; }

    /// <summary>The channels that are never below zero, where others are.</summary>
    public NonNegativeChannels? NonNegative { get; init; }

    public Counters? Counters { get; init; }

    public LongGaps? Unfilled { get; init; }

    /// <summary>True if every cell has the same limits.</summary>
    public bool IsUniform => this is { Bounds: null, NonNegative: null, Counters: null, Unfilled: null };

    /// <summary>What the caller has said, and what the readings show.</summary>
    /// <param name="data">The readings.</param>
    /// <param name="isExtrapolated">True if there are values to predict, and not only readings to denoise.</param>
    public static ValueLimits Learn(TrainingData data, bool isExtrapolated)
    {
        var limits = Given(data.Data, data.Options);
        if (!isExtrapolated)
        {
            return limits;
        }

        // The rows of a smooth image rise too, and those outnumber their steps.
        var (modes, isAll) = (data.Modes, limits.IsNeverNegative || data.Range.Least >= 0);
        var time = modes.Series is { } series && (modes.Field is null || series.Steps(data.Shape) > series.Channels(data.Shape))
            ? series : null;
        return limits with
        {
            IsNeverNegative = isAll,
            NonNegative = !isAll && (data.ChannelMode ?? data.Options.NamedMode()) is { } mode
                ? NonNegativeChannels.Find(Dataset.Of(data.Observed), data.Readings, mode) : null,
            Counters = time is not null && data.Readings is { } readings
                ? Counters.Find(readings, time, index => limits.MayCount(data.Options, index)) : null,
        };
    }

    /// <summary>What the caller has said and no more. Readings that contradict it are refused.</summary>
    public static ValueLimits Given(Dataset data, TuckerOptions options)
    {
        var limits = Of(options);
        limits.Bounds?.Check(data);
        return limits with { Unfilled = LongGaps.Find(data, options.MaxGap) };
    }

    /// <summary>What follows from the options alone.</summary>
    public static ValueLimits Of(TuckerOptions options) =>
        new() { Bounds = GivenBounds.Of(options), IsNeverNegative = options.NonNegative };

    /// <summary>Reads what was learnt, and takes the rest from the options that were saved with it.</summary>
    public static ValueLimits Read(NamedArrays arrays, int[] shape, TuckerOptions options) => Of(options) with
    {
        NonNegative = NonNegativeChannels.Read(arrays.Part("non_negative"), shape),
        Counters = Counters.Read(arrays.Part("counter"), shape),
        Unfilled = LongGaps.Read(arrays.Part("answered"), shape),
    };

    public void Write(NamedArrays arrays)
    {
        NonNegative?.Write(arrays.Part("non_negative"));
        Counters?.Write(arrays.Part("counter"));
        Unfilled?.Write(arrays.Part("answered"));
    }

    /// <summary>The limits of new slices of a mode. What was learnt so far holds until a new reading breaks it.</summary>
    /// <param name="slices">Their readings.</param>
    /// <param name="mode">The mode that they are new in.</param>
    /// <param name="options">The options that hold for them.</param>
    public ValueLimits ForNewSlices(SparseTensor slices, int mode, TuckerOptions options)
    {
        var (data, limits) = (Dataset.Of(slices), Of(options));
        var stillCounters = Counters is { } old && Shapes.Cells(slices.Sizes) <= HoldOuts.GapMask.MostCells
            ? Counters.Find(
                slices.ToDense(), old.Layout, index => limits.MayCount(options, index), old.Layout.IsChannel(mode) ? null : old)
            : null;
        var channels = NonNegative is { } some && some.Mode != mode ? some.StillSoIn(data)
            : NonNegative is null ? null
            : NonNegativeChannels.Find(data, null, mode);
        return limits with
        {
            IsNeverNegative = limits.IsNeverNegative || (IsNeverNegative && slices.Storage.Min() >= 0),
            NonNegative = channels,
            Counters = stillCounters,
            Unfilled = LongGaps.Find(data, options.MaxGap, Unfilled?.Layout),
        };
    }

    /// <summary>The lowest and the highest value of a cell. Both are NaN if it is not to be filled.</summary>
    public (double Low, double High) At(ReadOnlySpan<int> index) => At(index, Counters?.At(index)?.Stretch);

    /// <summary>The nearest value that a cell can have.</summary>
    public double Limit(ReadOnlySpan<int> index, double value)
    {
        var (low, high) = At(index);
        return Math.Min(Math.Max(value, low), high);
    }

    /// <summary>
    /// No distribution on an interval has a standard deviation above half its width. A counter's reading keeps its own, which
    /// is that of another measurement.
    /// </summary>
    public double LimitStd(ReadOnlySpan<int> index, double std)
    {
        var (low, high) = At(index, Counters?.At(index)?.Stretch is { IsGap: true } gap ? gap : null);
        return Math.Min(std, (high / 2) - (low / 2));
    }

    private (double Low, double High) At(ReadOnlySpan<int> index, CounterStretch? stretch)
    {
        if (Unfilled?.Holds(index) == true)
        {
            return (double.NaN, double.NaN);
        }

        var given = Bounds?.At(index) ?? default;
        double low = given.Low ?? (IsNeverNegative || NonNegative?.Holds(index) == true ? 0 : double.NegativeInfinity);
        double high = given.High ?? double.PositiveInfinity;
        low = Math.Min(low, high);
        return stretch is { } between ? (Math.Clamp(between.Low, low, high), Math.Clamp(between.High, low, high)) : (low, high);
    }

    private bool MayCount(TuckerOptions options, int[] index) =>
        !options.IsAngle(index) && Bounds?.At(index).Low is not double.NegativeInfinity;
}
