using System.Runtime.CompilerServices;
using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

/// <summary>Looks for a pile of equal values at either end of the range of data that has gaps.</summary>
internal sealed class SaturationScan
{
    /// <summary>
    /// A pile has at least this many entries, and this many times those of the next value. The second rule tells a limit from
    /// data that is merely rounded or repeated. Both were set by looking at the sugar data, whose detector saturates.
    /// </summary>
    private const int LeastPile = 8, LeastExcess = 4;

    private readonly Extreme _low = new(), _high = new();
    private long _observed;

    /// <summary>Takes some of this member's values, with NaN for gaps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SaturationScan Add(ReadOnlySpan<double> values)
    {
        _observed += ObservedEntries.Count(values);
        foreach (double value in values)
        {
            _low.Add(-value);
            _high.Add(value);
        }

        return this;
    }

    public Saturation Result(int[] shape, Team team) =>
        team.Sum(_observed) < Shapes.Cells(shape) ? new(-_low.Pile(team), _high.Pile(team)) : default;

    /// <summary>The two largest values so far, and how often each came.</summary>
    private sealed class Extreme
    {
        private (double Value, double Ties) _top = (double.NegativeInfinity, 0), _next = (double.NegativeInfinity, 0);

        public void Add(double value)
        {
            if (value >= _next.Value)
            {
                Insert(value);
            }
        }

        /// <summary>The team's largest value, if it is a pile.</summary>
        public double? Pile(Team team)
        {
            double Ties(double value) => team.Sum(_top.Value == value ? _top.Ties : _next.Value == value ? _next.Ties : 0);
            double top = team.Max(_top.Value), next = team.Max(_top.Value < top ? _top.Value : _next.Value);
            return Ties(top) >= Math.Max(LeastPile, LeastExcess * Ties(next)) ? top : null;
        }

        private void Insert(double value) => (_top, _next) =
            value > _top.Value ? ((value, 1), _top)
            : value == _top.Value ? ((value, _top.Ties + 1), _next)
            : (_top, (value, value == _next.Value ? _next.Ties + 1 : 1));
    }
}
