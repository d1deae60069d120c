namespace BayesTucker;

/// <summary>How well a quantity was predicted in the samples for which it is known.</summary>
/// <param name="Name">The quantity.</param>
/// <param name="Count">The number of those samples.</param>
/// <param name="Rmse">The root mean square error, in the quantity's unit.</param>
/// <param name="Bias">The mean of the predicted less the known values.</param>
/// <param name="RSquared">The share of the known values' variance that was predicted. Their mean alone would give 0.</param>
/// <param name="Coverage">The share of the known values that lie within their 95% intervals.</param>
public sealed record QuantityAccuracy(string Name, int Count, double Rmse, double Bias, double RSquared, double Coverage)
{
    /// <summary>The predictions that have a known value to be compared with.</summary>
    internal static QuantityPrediction[] Tested(string name, IEnumerable<SamplePrediction> samples) =>
        [.. samples.Select(sample => sample.Quantities[name]).Where(one => !double.IsNaN(one.Value - one.Known))];

    internal static QuantityAccuracy? Of(string name, IEnumerable<SamplePrediction> samples)
    {
        if (Tested(name, samples) is not { Length: > 0 } tested)
        {
            return null;
        }

        double mean = tested.Average(one => one.Known), variance = tested.Average(one => Math.Pow(one.Known - mean, 2));
        double loss = tested.Average(one => Math.Pow(one.Value - one.Known, 2));
        return new(
            name, tested.Length, Math.Sqrt(loss), tested.Average(one => one.Value - one.Known),
            variance > 0 ? 1 - (loss / variance) : double.NaN,
            tested.Average(one => one.Low <= one.Known && one.Known <= one.High ? 1.0 : 0));
    }
}
