namespace BayesTucker.Distributions;

/// <summary>
/// The mean and the standard deviation of a mixture, whose variance is its parts' own plus their disagreement. The parts are
/// added one at a time by West's update, and no square is formed that could overflow.
/// </summary>
internal struct MixtureMoments
{
    /// <summary>The weighted sum of squares is <see cref="_squares"/> times the square of <see cref="_unit"/>.</summary>
    private double _unit, _squares;

    public double Weight { get; private set; }

    public double Mean { get; private set; }

    public readonly double Std => _unit * Math.Sqrt(_squares / Weight);

    /// <summary>Adds a part. The weights need not add up to 1.</summary>
    public void Add(double weight, double mean, double std)
    {
        if (!(weight > 0))
        {
            return;
        }

        double step = mean - Mean, before = Weight, distance = before > 0 ? Math.Abs(step) : 0;
        Weight += weight;
        Mean += weight / Weight * step;
        if (Math.Max(std, distance) is > 0 and double size)
        {
            double unit = Math.Max(_unit, size), kept = _unit / unit, own = std / unit, moved = distance / unit;
            (_unit, _squares) = (unit, (kept * kept * _squares) + (weight * ((own * own) + (before / Weight * moved * moved))));
        }
    }
}
