using MathNet.Numerics.Distributions;

namespace ExampleData;

/// <summary>
/// Hourly nitrogen dioxide at eight stations, which share the traffic's rhythm and the weather, and often fail.
/// </summary>
internal static class AirStations
{
    private const int Days = 60;

    private static readonly string[] Names = ["Bridge", "Harbour", "Hospital", "Market", "Park", "School", "Station", "Tunnel"];

    /// <summary>Writes air.csv, and air-today.csv, which has one more day, on which one sensor is stuck.</summary>
    public static void Write(string folder)
    {
        var random = new Random(1);
        double[] drifts = new double[Names.Length + 1];
        int[] downFor = new int[Names.Length];
        List<string> lines = [$"time,{string.Join(',', Names)}"];
        for (int hour = 0; hour < 24 * (Days + 1); hour++)
        {
            drifts = Array.ConvertAll(drifts, drift => (0.95 * drift) + Normal.Sample(random, 0, 0.06));
            downFor = Array.ConvertAll(downFor, left => left > 0 ? left - 1 : random.Next(90) == 0 ? random.Next(2, 24) : 0);
            var cells = Names.Select((name, s) =>
                hour >= 24 * Days && name == "Park" ? "80.0" : downFor[s] > 0
                    ? "" : $"{Level(hour, s, drifts) + Normal.Sample(random, 0, 0.7):F1}");
            lines.Add($"{new DateTime(2025, 3, 1).AddHours(hour):yyyy-MM-dd HH:mm},{string.Join(',', cells)}");
        }

        File.WriteAllLines(Path.Combine(folder, "air.csv"), lines[..^24]);
        File.WriteAllLines(Path.Combine(folder, "air-today.csv"), lines);
    }

    private static double Level(int hour, int station, double[] drifts)
    {
        double Rush(double peak) => Math.Exp(-Math.Pow(((hour % 24) - peak) / 2.5, 2));
        double traffic = (hour / 24 % 7 < 2 ? 0.4 : 1) * (((station % 3) + 1) * Rush(8) + (((station % 2) + 1) * Rush(17.5)));
        return (18 + (2 * station) + (12 * traffic)) * Math.Exp(drifts[^1] + (0.4 * drifts[station]));
    }
}
