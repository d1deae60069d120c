namespace BayesTucker.Field;

/// <summary>The mean and standard deviation of each channel. A constant channel has a scale of zero.</summary>
internal sealed record ChannelUnits(double[] Centres, double[] Scales)
{
    /// <summary>A channel with no reading gets the others' mean, and one with fewer than two their whole spread.</summary>
    public static ChannelUnits Of(double[] values, int channels, Func<int, int> channelOf)
    {
        double largest = values.Aggregate(0.0, (most, value) => Math.Abs(value) > most ? Math.Abs(value) : most);

        // A power of two changes no digit, and keeps the squares of very large and very small data in range.
        double unit = largest > 0 ? Math.ScaleB(1, Math.ILogB(largest)) : 1;
        var (each, all) = (new Moments[channels], default(Moments));
        for (int cell = 0; cell < values.Length; cell++)
        {
            if (!double.IsNaN(values[cell]))
            {
                each[channelOf(cell)].Add(values[cell] / unit);
                all.Add(values[cell] / unit);
            }
        }

        return new ChannelUnits(
            [.. each.Select(own => unit * (own.Count > 0 ? own : all).Mean)],
            [.. each.Select(own => unit * (own.Count > 1 ? own : all).Deviation)]);
    }

    public double Standardise(double value, int channel) =>
        Scales[channel] > 0 ? (value - Centres[channel]) / Scales[channel] : 0;

    /// <summary>Welford's running sums.</summary>
    private struct Moments
    {
        public int Count;
        public double Mean;
        private double _squares;

        public readonly double Deviation => Count > 0 ? Math.Sqrt(_squares / Count) : 0;

        public void Add(double value)
        {
            double step = value - Mean;
            Mean += step / ++Count;
            _squares += step * (value - Mean);
        }
    }
}
