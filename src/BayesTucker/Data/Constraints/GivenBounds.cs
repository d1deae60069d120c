using System.Runtime.InteropServices;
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

    public bool Excludes(ReadOnlySpan<int> index, double value) => At(index) is var own && (value < own.Low || value > own.High);

    /// <summary>Refuses readings outside their bounds, since either they or the bounds are wrong.</summary>
    /// <param name="data">The readings.</param>
    /// <param name="screens">True if such readings are screened out, unless they are so many that it must be the bounds.</param>
    public void Check(Dataset data, bool screens = false)
    {
        Dictionary<ValueBounds, (int[] Index, double Value)> firsts = [];
        Dictionary<ValueBounds, long> excess = [];
        long count = 0;
        data.ForEach((index, value) =>
        {
            bool isOutside = Excludes(index, value);
            CollectionsMarshal.GetValueRefOrAddDefault(excess, At(index), out _) += isOutside ? 1 : -1;
            count += isOutside ? 1 : 0;
            if (isOutside && !firsts.ContainsKey(At(index)))
            {
                firsts[At(index)] = ([.. index], value);
            }
        });
        double others = data.Team.Sum(count) - 1;
        foreach (var (bounds, (place, reading)) in firsts.Where(first => !screens || excess[first.Key] > 0))
        {
            string passed = reading < bounds.Low
                ? Invariant($"below its lower bound of {bounds.Low}")
                : Invariant($"above its upper bound of {bounds.High}");
            throw new ArgumentException(
                Invariant($"The reading at {Shapes.Place(place)} is {reading}, which is {passed}. ") +
                (others > 0 ? Invariant($"In all, {others + 1:N0} readings are outside their bounds. ") : "") +
                (screens ? "That is most of those that the bound is for, so check --bounds (TuckerOptions.Bounds)."
                    : "Widen --bounds (TuckerOptions.Bounds), or replace such readings by fills with --clean."));
        }
    }
}
