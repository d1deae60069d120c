using BayesTucker.Analysis;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Tensors;

namespace BayesTucker.Faults;

/// <summary>What the channels of some data are like, and so which readings of that data or of later data are bad.</summary>
/// <param name="Time">The time axis. Without one, only bounds and values far from all others are looked for.</param>
/// <param name="Profiles">One for each channel of that axis.</param>
internal sealed record Screener(SeriesLayout? Time, ChannelProfile[] Profiles)
{
    /// <summary>A shared jump of up to three times a channel's limit may be weather.</summary>
    private const double LargestEvent = 3;

    /// <summary>
    /// A tensor offers many ways to join its modes into a series, and in a wrong one each large value is a spike. So its
    /// neighbours must be about twice as near as distant readings before it is screened in time.
    /// </summary>
    private const double ClearOrder = 1.0 / 3;

    /// <summary>What lasts from one to two weeks of folded time is normal: a quarter of the record, within those.</summary>
    private const int Week = 7, ShareOfCycles = 4, ShareOfSteps = 10;

    /// <summary>The time axis that the caller gave, or else that of data which looks like sensors and not like a field.</summary>
    public static SeriesLayout? FindTime(DenseTensor readings, TuckerOptions options)
    {
        if (options.Time is { } given)
        {
            return new(given.Step, given.Cycle);
        }

        var orders = Arrangement.Orders(readings);
        return TimeAxisSearch.Find(readings, orders) is [var time, ..]
            && (readings.Order == 2 || orders[time.StepMode].Share < ClearOrder)
            && (FieldLayout.Of(readings.View.Shape.ToArray(), orders) is null
                || time.Steps(readings.Shape) > time.Channels(readings.Shape))
            ? time : null;
    }

    /// <summary>The slices after which something unusual has become normal.</summary>
    public static int Lasting(SeriesLayout time, int slices) =>
        time.CycleMode is null ? Math.Max(slices / ShareOfSteps, Week) : Math.Clamp(slices / ShareOfCycles, Week, 2 * Week);

    public static Screener Learn(DenseTensor readings, SeriesLayout? time, TuckerOptions options, CancellationToken cancellation)
    {
        if (time is null)
        {
            return new(null, []);
        }

        var (steps, channels) = time.Offsets(readings.Shape);
        double[] values = Without(readings, OutOfBounds(readings, options));
        return new(time, Array.ConvertAll(channels, channel =>
        {
            cancellation.ThrowIfCancellationRequested();
            return ChannelProfile.Learn(
                [.. steps.Select(step => values[channel + step]).Where(double.IsFinite)],
                options.IsAngle(Shapes.IndexAt(channel, readings.View.Shape)));
        }));
    }

    public static Screener Read(NamedArrays arrays, int[] shape)
    {
        var time = SeriesLayout.Read(arrays);
        arrays.Require(time.Fits(shape), "time_modes", "does not fit the shape");
        double[] numbers = arrays.Numbers("profiles", (long)ChannelProfile.Size * time.Channels(shape));
        return new(time, [.. numbers.Chunk(ChannelProfile.Size).Select(ChannelProfile.Of)]);
    }

    /// <summary>A flag for each cell that says only whether it is outside the caller's bounds.</summary>
    public static ReadingFlag[] OutOfBounds(DenseTensor readings, TuckerOptions options)
    {
        var flags = new ReadingFlag[readings.Storage.Length];
        if (GivenBounds.Of(options) is { } bounds)
        {
            int[] shape = [.. readings.Shape];
            Dataset.Of(readings).ForEach((index, value) => flags[Shapes.Position(index, shape)] =
                bounds.Excludes(index, value) ? ReadingFlag.OutOfBounds : ReadingFlag.Reading);
        }

        return flags;
    }

    /// <summary>A copy of the values with NaN for each that is flagged.</summary>
    public static double[] Without(DenseTensor readings, ReadingFlag[] flags) =>
        [.. readings.Storage.Select((value, cell) => flags[cell] == ReadingFlag.Reading ? value : double.NaN)];

    public void Write(NamedArrays arrays)
    {
        Time!.Write(arrays);
        arrays.Add("profiles", [.. Profiles.SelectMany(profile => profile.Numbers)]);
    }

    /// <summary>A flag for each cell. That of a gap is <see cref="ReadingFlag.Reading"/>.</summary>
    /// <param name="readings">Data with the channels that were learnt.</param>
    /// <param name="options">The bounds and the angles.</param>
    /// <param name="lasting">The slices after which a new level is normal, if not as many as the data's length suggests.</param>
    public ReadingFlag[] Judge(DenseTensor readings, TuckerOptions options, int? lasting = null)
    {
        var flags = OutOfBounds(readings, options);
        var within = new DenseTensor(Without(readings, flags), [.. readings.Shape]);
        if (Time is null)
        {
            JudgeUnordered(within, options, flags);
        }
        else
        {
            long slices = lasting ?? Lasting(Time, readings.Shape[Time.GrowingMode]);
            JudgeSeries(within, Time, int.CreateSaturating(slices * Time.Period(readings.Shape)), options, flags);
        }

        return flags;
    }

    private static void JudgeUnordered(DenseTensor readings, TuckerOptions options, ReadingFlag[] flags)
    {
        int[] shape = [.. readings.Shape];
        int? mode = options.NamedMode() ?? Arrangement.Of(Dataset.Of(readings), null, options.Standardize).Channels?.Mode;
        var (size, stride) = mode is { } n ? (shape[n], Shapes.Length([.. shape[(n + 1)..], 1])) : (1, 1);
        var channels = Enumerable.Range(0, flags.Length).Where(cell => double.IsFinite(readings.Storage[cell]))
            .GroupBy(cell => cell / stride % size);
        foreach (var cells in channels.Where(cells => !options.IsAngle(Shapes.IndexAt(cells.First(), shape))))
        {
            foreach (var (cell, flag) in cells.Zip(DetachedValues.Judge([.. cells.Select(cell => readings.Storage[cell])])))
            {
                flags[cell] = flag;
            }
        }
    }

    private void JudgeSeries(DenseTensor readings, SeriesLayout time, int lasting, TuckerOptions options, ReadingFlag[] flags)
    {
        var (steps, channels) = time.Offsets(readings.Shape);
        var (own, scores) = (new ReadingFlag[channels.Length][], new double[channels.Length][]);
        for (int c = 0; c < channels.Length; c++)
        {
            int offset = channels[c];
            int[] seen = [.. Enumerable.Range(0, steps.Length).Where(t => double.IsFinite(readings.Storage[offset + steps[t]]))];
            var found = Profiles[c].Judge(Array.ConvertAll(seen, t => readings.Storage[offset + steps[t]]), lasting);
            (own[c], scores[c]) = (new ReadingFlag[steps.Length], new double[steps.Length]);
            for (int k = 0; k < seen.Length; k++)
            {
                (own[c][seen[k]], scores[c][seen[k]]) = (found.Flags[k], found.Scores[k]);
            }

            RepeatedCycles.Mark(
                Array.ConvertAll(steps, step => readings.Storage[offset + step]), time.Period(readings.Shape), own[c]);
        }

        // An axis that was only found to be ordered may be a wavelength, along which a shared peak can have any height.
        SharedEvents.Clear(own, scores, options.Time is null ? double.PositiveInfinity : LargestEvent);
        for (int c = 0; c < channels.Length; c++)
        {
            for (int t = 0; t < steps.Length; t++)
            {
                ref var flag = ref flags[channels[c] + steps[t]];
                flag = flag == ReadingFlag.Reading ? own[c][t] : flag;
            }
        }
    }
}
