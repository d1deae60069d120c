using BayesTucker.Datasets;
using BayesTucker.Tensors;
using static System.FormattableString;

namespace BayesTucker.Constraints;

/// <summary>The caller's bounds, ready to be looked up for any cell. An angle has none.</summary>
internal sealed class GivenBounds
{
    private readonly ValueBounds _all;
    private readonly Dictionary<int, ValueBounds> _own = [];
    private readonly int _mode;

    private GivenBounds(IReadOnlyList<ValueBounds> bounds, TuckerOptions options)
    {
        (List, _all, _mode) = (bounds, bounds.FirstOrDefault(one => one.Channel is null), options.NamedMode() ?? 0);
        foreach (var one in bounds.Where(one => one.Channel is not null))
        {
            _own[one.Channel!.Value.Index] = new(one.Low ?? _all.Low, one.High ?? _all.High, one.Channel);
        }

        foreach (var angle in options.Angles ?? [])
        {
            _own[angle.Index] = default;
        }
    }

    /// <summary>The bounds as they were given.</summary>
    public IReadOnlyList<ValueBounds> List { get; }

    /// <summary>Null if the options, which must have been checked, have no bounds.</summary>
    public static GivenBounds? Of(TuckerOptions options) => options.Bounds is [_, ..] bounds ? new(bounds, options) : null;

    public ValueBounds At(ReadOnlySpan<int> index) => _own.GetValueOrDefault(index[_mode], _all);

    /// <summary>Refuses readings outside their bounds, since either they or the bounds are wrong.</summary>
    public void Check(Dataset data)
    {
        (int[] Index, double Value)? first = null;
        long count = 0;
        data.ForEach((index, value) =>
        {
            if (At(index) is var own && (value < own.Low || value > own.High) && count++ == 0)
            {
                first = ([.. index], value);
            }
        });
        double others = data.Team.Sum(count) - 1;
        if (first is var (place, reading))
        {
            var bounds = At(place);
            string passed = reading < bounds.Low
                ? Invariant($"below its lower bound of {bounds.Low}")
                : Invariant($"above its upper bound of {bounds.High}");
            throw new ArgumentException(
                Invariant($"The reading at {Shapes.Place(place)} is {reading}, which is {passed}. ") +
                (others > 0 ? Invariant($"In all, {others + 1:N0} readings are outside their bounds. ") : "") +
                "Widen --bounds (TuckerOptions.Bounds), or make such readings gaps, as --missing does.");
        }
    }
}
