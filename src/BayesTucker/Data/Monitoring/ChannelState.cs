namespace BayesTucker.Monitoring;

/// <summary>What the monitor expects of one channel. It is one array, so that it is simple to copy and to save.</summary>
/// <param name="numbers">The figures below, its correlations, and then a level and a count for each step of the cycle.</param>
internal sealed class ChannelState(double[] numbers)
{
    private const int Figures = 7, Fixed = Figures + MisfitRecord.Size + ChannelGroup.Size;

    /// <summary>A level follows about two weeks of days, and a spread two months of them but at least 200 readings.</summary>
    private const double LevelMemory = 14, SpreadMemory = 60, SpreadReadings = 200;

    /// <summary>So many readings give a spread to within a quarter.</summary>
    private const double FewestForSpread = 8;

    public double[] Numbers => numbers;

    /// <summary>The slices for which it has rung lately.</summary>
    public ref double Rung => ref numbers[0];

    /// <summary>The steps since its last reading.</summary>
    public ref double SilentFor => ref numbers[1];

    /// <summary>The steps of its longest outage that raised no alarm.</summary>
    public ref double LongestSilence => ref numbers[2];

    /// <summary>The slices since its first reading.</summary>
    public ref double Slices => ref numbers[3];

    /// <summary>Those of them in which it had no reading.</summary>
    public ref double SilentSlices => ref numbers[4];

    public MisfitRecord Record => new(new(numbers, Figures, MisfitRecord.Size));

    /// <summary>Its row of its group's correlation matrix, less that of the identity.</summary>
    public Span<double> Correlations => numbers.AsSpan(Figures + MisfitRecord.Size, ChannelGroup.Size);

    /// <summary>True if it has always had the value that was expected.</summary>
    public bool IsConstant => Spread == 0 && SpreadCount >= FewestForSpread && Slices > MisfitRecord.Fewest;

    private ref double Spread => ref numbers[5];

    private ref double SpreadCount => ref numbers[6];

    private int Period => (numbers.Length - Fixed) / 2;

    private Span<double> Levels => numbers.AsSpan(Fixed, Period);

    private Span<double> Counts => numbers.AsSpan(Fixed + Period);

    public static int Size(int period) => Fixed + (2 * period);

    /// <summary>How far a reading lies from its step's level, allowing for that level's own error. NaN if it has none.</summary>
    public double Anomaly(int step, double value) =>
        Counts[step] >= 1 ? (value - Levels[step]) / Math.Sqrt(1 + (1 / Counts[step])) : double.NaN;

    /// <summary>An anomaly in units of the channel's spread, or NaN while that is unknown.</summary>
    public double Standardise(double anomaly) =>
        SpreadCount >= FewestForSpread && Spread > 0 ? Math.Clamp(anomaly / Spread, -1e100, 1e100) : double.NaN;

    public void Learn(int step, double value)
    {
        if (Anomaly(step, value) is var anomaly && double.IsFinite(anomaly))
        {
            double weight = 1 / Math.Min(++SpreadCount, Math.Max(SpreadMemory * Period, SpreadReadings));
            Spread = double.Hypot(Math.Sqrt(1 - weight) * Spread, Math.Sqrt(weight) * anomaly);
        }

        Counts[step] = Math.Min(Counts[step] + 1, LevelMemory);
        Levels[step] += (value - Levels[step]) / Counts[step];
    }

    /// <summary>Lets the next readings set the levels afresh.</summary>
    public void ForgetLevels()
    {
        Levels.Clear();
        Counts.Clear();
    }
}
