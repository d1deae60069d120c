using System.Numerics;
using BayesTucker;
using MathNet.Numerics.Distributions;

/// <summary>A simulated head: a few ellipsoids with soft edges.</summary>
internal static class Phantom
{
    private static readonly (Vector3 Centre, Vector3 Radii, double Brightness)[] Parts =
    [
        (new(0, 0, 0), new(0.75f, 0.9f, 0.8f), 0.6),
        (new(0, 0, 0), new(0.55f, 0.7f, 0.6f), 0.4),
        (new(-0.2f, 0.05f, 0), new(0.12f, 0.4f, 0.25f), -0.7),
        (new(0.2f, 0.05f, 0), new(0.12f, 0.4f, 0.25f), -0.7),
    ];

    public static DenseTensor Head(int size) => DenseTensor.FromFunction([size, size, size], i =>
    {
        var point = (new Vector3(i[0], i[1], i[2]) * 2 / (size - 1)) - Vector3.One;
        return Parts.Sum(part => part.Brightness / (1 + Math.Exp(20 * (((point - part.Centre) / part.Radii).Length() - 1))));
    });

    public static DenseTensor Damage(DenseTensor volume, double lost, double noise)
    {
        var random = new Random(1);
        return DenseTensor.FromFunction(
            [.. volume.Shape], i => random.NextDouble() < lost ? double.NaN : Normal.Sample(random, volume[i], noise));
    }
}
