using MathNet.Numerics.Distributions;

/// <summary>Four simulated weeks of hourly traffic counts, with outages of half a day and a few spikes.</summary>
internal static class Network
{
    private const int Sensors = 15, Days = 28;
    private const double Noise = 3, Outages = 0.15, Spikes = 0.002;

    /// <summary>Writes the table, and returns its path.</summary>
    public static string Log(string path)
    {
        File.WriteAllLines(path, Rows(new Random(1)).Prepend("sensor,day,hour,value"));
        return path;
    }

    private static IEnumerable<string> Rows(Random random) =>
        from sensor in Enumerable.Range(1, Sensors)
        let commuters = 40 + (160 * random.NextDouble())
        let shoppers = 40 + (80 * random.NextDouble())
        from day in Enumerable.Range(0, Days).Select(new DateOnly(2024, 4, 1).AddDays)
        let working = day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 0.15 : 1
        from hours in Enumerable.Range(0, 24).Chunk(12)
        where random.NextDouble() >= Outages
        from hour in hours
        let usual = 20 + (commuters * working * (Rush(hour, 8, 1.5) + Rush(hour, 17, 2))) + (shoppers * Rush(hour, 13, 4))
        let count = Normal.Sample(random, usual, Noise) + (random.NextDouble() < Spikes ? 150 : 0)
        select FormattableString.Invariant($"S{sensor},{day:yyyy-MM-dd},{hour},{count:F1}");

    private static double Rush(int hour, double peak, double width) => Math.Exp(-0.5 * Math.Pow((hour - peak) / width, 2));
}
