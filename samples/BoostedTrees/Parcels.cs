using BayesTucker;
using MathNet.Numerics.Distributions;

namespace BoostedTrees;

/// <summary>A made-up table of parcels in no order. Its columns depend on each other by products and steps.</summary>
internal static class Parcels
{
    public static DenseTensor Table(int rows)
    {
        var random = new Random(1);
        double[][] parcels = [.. Enumerable.Range(0, rows).Select(_ => Parcel(random))];
        return DenseTensor.FromFunction([rows, parcels[0].Length], cell => parcels[cell[0]][cell[1]]);
    }

    private static double[] Parcel(Random random)
    {
        double Roughly(double value) => value * LogNormal.Sample(random, 0, 0.05);
        double length = 10 + (50 * random.NextDouble()), distance = 20 + (980 * random.NextDouble());
        double weight = Roughly(Math.Pow(length, 3) / 8000), byAir = distance > 500 && weight < 10 ? 1 : 0;
        double hours = Roughly(byAir > 0 ? 14 : 12 + (distance / 20)), fuel = Roughly(distance * (byAir > 0 ? 0.05 : 0.01));
        double price = Roughly((weight < 2 ? 4 : weight < 10 ? 9 : 20) + (15 * byAir)), minutes = Roughly(length > 40 ? 6 : 2);
        return [length, weight, distance, byAir, hours, fuel, price, minutes];
    }
}
