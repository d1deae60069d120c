namespace BayesTucker.Analysis;

/// <summary>Which two readings of a channel an <see cref="Ordering"/> compares with a third.</summary>
internal enum Neighbour
{
    /// <summary>The next reading, against any.</summary>
    NextReading,

    /// <summary>The same phase of the next cycle, against any step.</summary>
    NextCycle,

    /// <summary>From the end of a cycle, the start of the next against the start of any.</summary>
    AcrossSeam,

    /// <summary>From the end of a cycle, the step before against the start of the next.</summary>
    BeforeSeam,
}

/// <summary>
/// The one test for order. It compares a reading with a near one and with a far one of the same channel, by the share
/// near² / (near² + far²) of the two differences. That is ½ where order means nothing, in any unit and for any outlier.
/// </summary>
/// <param name="Share">The mean share.</param>
/// <param name="StandardErrors">How many of its standard errors it lies below ½.</param>
internal readonly record struct Ordering(double Share, double StandardErrors)
{
    /// <summary>Fewer indices than this cannot show order beyond chance.</summary>
    public const int ShortestMode = 5;

    /// <summary>
    /// Neighbouring comparisons are alike, so the standard error is taken over this many stretches of the mode.
    /// </summary>
    public const int Stretches = 32;

    /// <summary>
    /// Enough comparisons to know a share to about 0.003, and the tries for each where most entries are missing.
    /// </summary>
    private const int Comparisons = 16384, Tries = 32;

    /// <summary>
    /// Chance passes the first number of standard errors once in some hundred modes, and the second once in 20.
    /// </summary>
    private const double Clear = 3.5, Likely = 1.645;

    /// <summary>Above this share, neighbours correlate by less than about 0.1, which fills nothing.</summary>
    private const double WeakestShare = 0.48;

    /// <summary>Where adjacent readings are too few to tell, the next reading is sought this many times as far.</summary>
    private const int Widening = 4;

    public bool IsClear => Share < WeakestShare && StandardErrors > Clear;

    public bool IsLikely => StandardErrors > Likely;

    /// <summary>The log odds that the far difference is the larger, or 0 if chance could explain them.</summary>
    public double Evidence => IsClear ? Math.Log((1 - Share) / Math.Max(Share, 1.0 / Comparisons)) : 0;

    private static Ordering None => new(0.5, 0);

    /// <summary>The order along one mode, measured between the nearest readings that there are.</summary>
    public static Ordering Along(DenseTensor data, int mode)
    {
        for (int reach = 1; data.Shape[mode] >= Math.Max(ShortestMode, Widening * reach); reach *= Widening)
        {
            if (Measure(data, new SeriesLayout(mode), Neighbour.NextReading, reach) is { } found)
            {
                return found;
            }
        }

        return None;
    }

    public static Ordering Of(DenseTensor data, SeriesLayout layout, Neighbour neighbour) =>
        Measure(data, layout, neighbour, reach: 1) ?? None;

    /// <summary>Null if too few stretches have a pair of readings within reach.</summary>
    private static Ordering? Measure(DenseTensor data, SeriesLayout layout, Neighbour neighbour, int reach)
    {
        var (steps, channels) = layout.Offsets(data.Shape);
        int period = layout.Period(data.Shape), cycles = steps.Length / period, made = 0;
        double[] sums = new double[Stretches], counts = new double[Stretches], values = data.Storage;
        var random = new Random(0);
        for (int tried = 0; tried < Tries * Math.Min(Comparisons, values.Length) && made < Comparisons; tried++)
        {
            int channel = channels[random.Next(channels.Length)], cycle = random.Next(cycles - 1);
            int step = (cycle * period) + (neighbour >= Neighbour.AcrossSeam ? period - 1 : random.Next(period));
            int next = step + neighbour switch { Neighbour.NextCycle => period, Neighbour.BeforeSeam => -1, _ => 1 };
            double value = values[channel + steps[step]], far = double.NaN;
            while (next - step < reach && reach > 1 && next + 1 < steps.Length && double.IsNaN(values[channel + steps[next]]))
            {
                next++;
            }

            double near = values[channel + steps[next]] - value;
            for (int again = 0; again < Tries && double.IsNaN(far) && !double.IsNaN(near); again++)
            {
                int other = neighbour switch
                {
                    Neighbour.AcrossSeam => random.Next(cycles) * period,
                    Neighbour.BeforeSeam => step + 1,
                    _ => random.Next(steps.Length),
                };
                far = other == step || other == next ? double.NaN : values[channel + steps[other]] - value;
            }

            if (Math.Pow(near / double.Hypot(near, far), 2) is >= 0 and var share)
            {
                int stretch = (int)((long)step * Stretches / steps.Length);
                (sums[stretch], counts[stretch], made) = (sums[stretch] + share, counts[stretch] + 1, made + 1);
            }
        }

        double[] shares = [.. sums.Zip(counts, (sum, count) => sum / count).Where(double.IsFinite)];
        if (shares.Length < ShortestMode - 1)
        {
            return null;
        }

        // One share scatters by about a third, which keeps a few stretches that happen to agree from passing for evidence.
        double mean = shares.Average(), scatter = shares.Average(one => (one - mean) * (one - mean)) / (shares.Length - 1);
        return new Ordering(mean, (0.5 - mean) / Math.Sqrt(scatter + (1.0 / 9 / Math.Min(made, values.Length))));
    }
}
