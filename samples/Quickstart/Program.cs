// Hides most of a noisy low-rank tensor, and recovers its rank, its noise level and its gaps with nothing tuned.
//   dotnet run -c Release --project samples/Quickstart
using BayesTucker;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

const double Noise = 0.5, Hidden = 0.8;
int[] shape = [40, 50, 60], rank = [3, 4, 5];

var random = new Random(1);
var normal = new Normal(0, 1, random);
var signal = DenseTensor.FromFunction(rank, _ => normal.Sample())
    .MultiModeProduct([.. shape.Zip(rank, (size, r) => Matrix<double>.Build.Random(size, r, normal))]);
var measured = DenseTensor.FromFunction(shape, i => signal[i] + (Noise * normal.Sample()));
var data = DenseTensor.FromFunction(shape, i => random.NextDouble() < Hidden ? double.NaN : measured[i]);

// The fit sees only `data`, in which NaN marks a gap.
TuckerModel model = Tucker.Complete(data);
DenseTensor filled = model.Fill(data), std = model.PredictStd();

int[] gaps = [.. Enumerable.Range(0, data.Length).Where(e => double.IsNaN(data.Values[e]))];
double error = Math.Sqrt(gaps.Average(e => Math.Pow(filled.Values[e] - signal.Values[e], 2)));
double covered = gaps.Average(e => Math.Abs(filled.Values[e] - measured.Values[e]) <= 1.96 * std.Values[e] ? 1 : 0);

Console.WriteLine($"""
    A {string.Join('×', shape)} tensor with {gaps.Length:N0} of its {data.Length:N0} entries hidden.

                  true       found
    rank          {string.Join(", ", rank),-10} {string.Join(", ", model.Rank)}
    noise level   {Noise,-10:F3} {model.NoiseStd:F3}

    gap           hidden     filled, with its 95% interval
    """);
foreach (int k in Enumerable.Range(0, shape[2]).Where(k => double.IsNaN(data[7, 20, k])).Take(4))
{
    var (mean, spread) = model.Predict(7, 20, k);
    Console.WriteLine($"{$"(7, 20, {k})",-13} {measured[7, 20, k],6:F2}     {mean,6:F2} ± {1.96 * spread:F2}");
}

double signalSize = signal.Norm() / Math.Sqrt(signal.Length);
Console.WriteLine($"""

    The filled values miss the noise-free signal by {error:F3} (RMS), on a signal of {signalSize:F1}.
    The 95% intervals hold {100 * covered:F1}% of the hidden measurements.
    """);
