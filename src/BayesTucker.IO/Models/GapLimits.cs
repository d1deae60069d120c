using System.Globalization;

namespace BayesTucker.IO;

/// <summary>Makes a <see cref="TuckerOptions.MaxGap"/> that counts along the data's own time.</summary>
public static class GapLimits
{
    /// <summary>A limit of so many steps along the data's dates. Without dates, the fit looks for time itself.</summary>
    /// <param name="data">The data.</param>
    /// <param name="steps">The most steps in a row that are filled. In folded time they run across periods.</param>
    public static GapLimit GapsUpTo(this TensorData data, int steps)
    {
        var time = data.FindTime();
        return new(steps, time?.Step, time?.Cycle);
    }

    /// <summary>A limit of as many steps as fit in a length of time. Six hours of hourly data are six missing readings.</summary>
    /// <param name="data">Data whose times are evenly spaced.</param>
    /// <param name="duration">The longest time that is filled.</param>
    /// <exception cref="ArgumentException">The data has no such times, or their step is longer than the duration.</exception>
    public static GapLimit GapsUpTo(this TensorData data, TimeSpan duration)
    {
        var limit = data.GapsUpTo(0);
        long step = data.Annotations.Table?.Time is { Step: > 0 } time ? time.Step
            : limit.StepMode is { } mode ? StepOf(data.Modes[mode])
            : throw new ArgumentException("The data has no dates, so give --max-gap as a number of steps.");
        return duration.Ticks >= step
            ? limit with { Steps = int.CreateSaturating(duration.Ticks / step) }
            : throw new ArgumentException(
                $"--max-gap is {duration}, less than the data's step of {new TimeSpan(step)}, so no gap would be filled.");
    }

    private static long StepOf(ModeInfo mode)
    {
        long?[] times = [.. (mode.Labels ?? []).Select(label =>
            DateTimeOffset.TryParse(label, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
                ? time.UtcTicks : (long?)null)];
        return times.Zip(times.Skip(1), (one, next) => next - one).Distinct().ToArray() is [> 0 and long step] ? step
            : throw new ArgumentException(
                $"The times of {mode} are not evenly spaced, so a length of time is no number of steps. " +
                "Add --step auto (ReadOptions.Step), or give --max-gap as a number of steps.");
    }
}
