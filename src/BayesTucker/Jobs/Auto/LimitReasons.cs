using BayesTucker.Constraints;
using BayesTucker.Tensors;

namespace BayesTucker.Auto;

/// <summary>Says in sentences what a blend concluded from the readings about the values that they can take.</summary>
internal static class LimitReasons
{
    /// <summary>More channels than this are counted, and not named.</summary>
    private const int MostNamed = 8;

    public static IEnumerable<string> Of(Blend blend)
    {
        var (limits, given) = (blend.Limits, blend.Given);
        if (limits.IsNeverNegative)
        {
            yield return given.Bounds?.Any(bounds => bounds.Low < 0) == true || given.Angles is [_, ..]
                ? "No fill is negative, except in an angle or where its bounds allow it."
                : given.NonNegative ? "No fill is negative, as was asked."
                : "The data is never negative, so no fill is.";
        }

        if (limits.NonNegative is { } some
            && some.Indices.Where(i => IsInferred(new(some.Mode, i), given)).ToArray() is [_, ..] inferred)
        {
            yield return $"No reading of {Names(some.Mode, inferred)} is negative, so no fill there is.";
        }

        if (limits.Counters is { } counters)
        {
            yield return $"The readings of {Names(counters)} never fall, so the fills there rise from each reading to the next.";
        }
    }

    private static bool IsInferred(ChannelIndex channel, TuckerOptions given) => given.Angles?.Contains(channel) != true
        && given.Bounds?.Any(bounds => bounds.Low is not null && (bounds.Channel ?? channel) == channel) != true;

    private static string Names(int mode, int[] indices) => indices.Length > MostNamed
        ? FormattableString.Invariant($"{indices.Length:N0} channels")
        : Explanation.List(indices.Select(index => new ChannelIndex(mode, index)));

    private static string Names(Counters counters)
    {
        var (shape, layout) = (counters.Shape, counters.Layout);
        int[] modes = [.. Enumerable.Range(0, shape.Length).Where(layout.IsChannel)];
        return modes is [.., int mode] && Shapes.Length(Array.ConvertAll(modes, n => shape[n])) == shape[mode]
            ? Names(mode, [.. counters.Series.Keys.Order()])
            : FormattableString.Invariant($"{counters.Series.Count:N0} series along {layout.Description}");
    }
}
