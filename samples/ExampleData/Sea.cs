using BayesTucker;
using BayesTucker.IO;

namespace ExampleData;

/// <summary>Eight days of sea temperature under moving clouds, with land in one corner.</summary>
internal static class Sea
{
    private const int Days = 8, Rows = 40, Columns = 56;

    /// <summary>Writes sea.nc, and water.npy, which is 1 at sea.</summary>
    public static void Write(string folder)
    {
        var random = new Random(3);
        var eddies = Enumerable.Range(0, 60)
            .Select(_ => (Rate: Math.Exp(-0.5 - (2.5 * random.NextDouble())), Way: Math.SinCos(Math.Tau * random.NextDouble())))
            .ToArray();
        var clouds = Enumerable.Range(0, 3 * Days).Select(_ => (Row: random.Next(Rows), Column: random.Next(Columns)))
            .Chunk(3).ToArray();

        var temperature = DenseTensor.FromFunction([Days, Rows, Columns], i =>
            !IsWater(i[1], i[2])
                || clouds[i[0]].Any(cloud => double.Hypot(i[1] - cloud.Row, (i[2] - cloud.Column) / 1.5) < 6) ? double.NaN
            : 19 - (0.05 * i[1]) + (0.05 * random.NextDouble())
                + eddies.Sum(eddy =>
                    0.012 / eddy.Rate * Math.Sin(eddy.Rate * (500 + i[0] + (eddy.Way.Cos * i[1]) + (eddy.Way.Sin * i[2])))));
        ModeInfo[] modes =
        [
            new("time", Enumerable.Range(1, Days).Select(day => $"2025-07-{day:D2}")),
            new("lat", Enumerable.Range(0, Rows).Select(row => $"{35 + (0.05 * row):F2}")),
            new("lon", Enumerable.Range(0, Columns).Select(column => $"{-5 + (0.05 * column):F2}")),
        ];
        TensorFile.Write(Path.Combine(folder, "sea.nc"), new TensorData(temperature, modes));
        TensorFile.Write(
            Path.Combine(folder, "water.npy"), DenseTensor.FromFunction([Rows, Columns], i => IsWater(i[0], i[1]) ? 1 : 0));
    }

    private static bool IsWater(int row, int column) => row + (0.5 * column) + (2 * Math.Sin(column / 3.0)) > 12;
}
