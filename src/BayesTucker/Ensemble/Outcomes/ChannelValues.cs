using BayesTucker.Tensors;

namespace BayesTucker.Outcomes;

/// <summary>What kind of values a channel's readings are.</summary>
/// <param name="Least">The lowest.</param>
/// <param name="Most">The highest.</param>
/// <param name="FloorShare">The share of them at the lowest, if they pile up there as dry days do, and otherwise zero.</param>
/// <param name="CeilingShare">The same for the highest.</param>
/// <param name="IsWhole">True if all are whole numbers.</param>
internal sealed record ChannelValues(double Least, double Most, double FloorShare, double CeilingShare, bool IsWhole)
{
    /// <summary>Fewer readings than this may be whole, or equal, by chance.</summary>
    private const int FewestReadings = 10;

    /// <summary>A stuck sensor, or a meter at rest, repeats its extreme too. Readings return to a pile.</summary>
    private const int FewestReturns = 5;

    /// <summary>The extreme of rounded readings has a few ties, but not this share of them.</summary>
    private const double LeastPile = 0.01;

    public bool HasFloor => FloorShare > 0;

    public bool HasCeiling => CeilingShare > 0;

    public bool IsYesOrNo => this is { Least: 0, Most: 1, IsWhole: true, HasFloor: true, HasCeiling: true };

    /// <summary>The unit in which channels are compared. Counts share theirs.</summary>
    public double Unit => IsWhole || Most == Least ? 1 : Most - Least;

    /// <summary>Measures each slice of a mode, or without one all entries as a single channel.</summary>
    public static ChannelValues[] Of(SparseTensor readings, int? mode)
    {
        var all = new Tally();
        Tally[] tallies = mode is { } n ? [.. Enumerable.Range(0, readings.Sizes[n]).Select(_ => new Tally())] : [];
        int[]? channels = mode is null ? null : readings.IndexStorage[mode.Value];
        for (int e = 0; e < readings.Count; e++)
        {
            all.Add(readings.Storage[e]);
            if (channels is not null)
            {
                tallies[channels[e]].Add(readings.Storage[e]);
            }
        }

        // One rare answer in a table of nothing but 0 and 1 is still a yes.
        var common = all.Values();
        common = common is { Least: 0, Most: 1, IsWhole: true }
            ? common with { FloorShare = all.Low.Count / all.Count, CeilingShare = all.High.Count / all.Count }
            : common;
        return mode is null ? [common]
            : Array.ConvertAll(tallies, own => own.Count < FewestReadings || common.IsYesOrNo ? common : own.Values());
    }

    public static ChannelValues[] Read(NamedArrays arrays, int count)
    {
        double[] least = arrays.Numbers("least", count), most = arrays.Numbers("most", count);
        double[] floors = Shares("floor_shares"), ceilings = Shares("ceiling_shares");
        int[] whole = arrays.Integers("whole", count, 0, 1);
        arrays.Require(least.Zip(most).All(range => range.First <= range.Second), "least", "is out of range");
        return [.. least.Select((low, c) => new ChannelValues(low, most[c], floors[c], ceilings[c], whole[c] == 1))];

        double[] Shares(string name) => arrays.Numbers(name, count, share => share is >= 0 and <= 1);
    }

    public static void Write(NamedArrays arrays, ChannelValues[] channels)
    {
        arrays.Add("least", Array.ConvertAll(channels, channel => channel.Least));
        arrays.Add("most", Array.ConvertAll(channels, channel => channel.Most));
        arrays.Add("floor_shares", Array.ConvertAll(channels, channel => channel.FloorShare));
        arrays.Add("ceiling_shares", Array.ConvertAll(channels, channel => channel.CeilingShare));
        arrays.Add("whole", Array.ConvertAll(channels, channel => channel.IsWhole ? 1.0 : 0));
    }

    /// <summary>The nearest value of this kind.</summary>
    /// <param name="value">Any number.</param>
    /// <param name="avoidsPiles">True if the chance of each pile is counted apart, so that a whole number must miss them.</param>
    public double Nearest(double value, bool avoidsPiles)
    {
        // Adding zero turns the −0 of a rounded −0.3 into 0.
        double step = IsWhole && avoidsPiles ? 1 : 0;
        value = IsWhole ? Math.Round(value) + 0.0 : value;
        value = HasCeiling ? Math.Min(value, Most - step) : value;
        return HasFloor ? Math.Max(value, Least + step) : value;
    }

    /// <summary>The lowest value so far, how often it came, and in how many separate runs.</summary>
    private record struct Extreme(double Value, double Count, int Runs)
    {
        public void Add(double value, bool isRepeat) => this = value < Value ? new(value, 1, 1)
            : value == Value ? new(value, Count + 1, Runs + (isRepeat ? 0 : 1))
            : this;

        public readonly bool IsPile(double total) =>
            Runs >= FewestReturns && Count >= Math.Max(FewestReadings, LeastPile * total);
    }

    private sealed class Tally
    {
        private Extreme _low = new(double.PositiveInfinity, 0, 0), _negatedHigh = new(double.PositiveInfinity, 0, 0);
        private double _last = double.NaN;
        private bool _isWhole = true;

        public double Count { get; private set; }

        public Extreme Low => _low;

        public Extreme High => _negatedHigh;

        public void Add(double value)
        {
            _low.Add(value, value == _last);
            _negatedHigh.Add(-value, value == _last);
            (Count, _last, _isWhole) = (Count + 1, value, _isWhole && double.IsInteger(value));
        }

        /// <summary>Zero is a floor as soon as it repeats, since amounts and counts stop there.</summary>
        public ChannelValues Values() => new(
            Low.Value,
            -High.Value,
            Low.IsPile(Count) || Low is { Value: 0, Count: > 1 } ? Low.Count / Count : 0,
            High.IsPile(Count) ? High.Count / Count : 0,
            _isWhole);
    }
}
