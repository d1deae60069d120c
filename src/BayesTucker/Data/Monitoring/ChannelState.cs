namespace BayesTucker.Monitoring;

/// <summary>What the monitor expects of one channel. It is one array, so that it is simple to copy and to save.</summary>
/// <param name="numbers">The figures below, its correlations, and then a level and a count for each step of the cycle.</param>
internal sealed class ChannelState(double[] numbers)
{
    private const int Figures = 12, Fixed = Figures + MisfitRecord.Size + ChannelGroup.Size;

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

    /// <summary>Its last value, so that a run of equal ones can be counted across slices.</summary>
    public ref double Last => ref numbers[7];

    /// <summary>The readings that have equalled that.</summary>
    public ref double FlatFor => ref numbers[8];

    /// <summary>The longest such run that has been learnt.</summary>
    public ref double LongestFlat => ref numbers[9];

    /// <summary>Above zero for a while after its levels were set afresh.</summary>
    public ref double WasRelevelled => ref numbers[10];

    /// <summary>True for a running total, whose steps are watched in place of its readings.</summary>
    public bool IsCounter { get => numbers[11] == 1; set => numbers[11] = value ? 1 : 0; }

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

    /// <summary>
    /// Moves a level without a reading, by the standardised anomaly that the other channels suggest. A level that stood still
    /// while theirs followed the weather would be out of line with them for days.
    /// </summary>
    public void Follow(int step, double expected) => Levels[step] += Counts[step] < 1 ? 0
        : expected * Spread * Math.Sqrt(1 + (1 / Counts[step])) / Math.Min(Counts[step] + 1, LevelMemory);

    /// <summary>
    /// Takes what it has rung for as normal. The next readings set the levels afresh. If that was tried just before and did not
    /// help, it is the noise that has changed, so the spread and the limit are learnt again too.
    /// </summary>
    /// <returns>True if they are.</returns>
    public bool AcceptAsNormal()
    {
        bool forgetsAll = WasRelevelled > 0;
        if (!IsConstant)
        {
            Levels.Clear();
            Counts.Clear();
        }

        if (forgetsAll)
        {
            (Spread, SpreadCount) = (0, 0);
            Record.Clear();
        }

        (Rung, WasRelevelled) = (0, forgetsAll ? 0 : 1);
        return forgetsAll;
    }

    /// <summary>Counts a slice's equal values, and returns the longest run that reaches into it.</summary>
    public double CountFlat(IEnumerable<double> values)
    {
        double longest = 0;
        foreach (double value in values.Where(value => !double.IsNaN(value)))
        {
            (FlatFor, Last) = (value == Last ? FlatFor + 1 : 1, value);
            longest = Math.Max(longest, FlatFor);
        }

        return longest;
    }
}
