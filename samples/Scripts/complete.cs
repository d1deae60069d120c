// Fills the gaps in a tensor file, and writes filled.npy and std.npy.
//   dotnet run complete.cs [FILE]
#:package BayesTucker.IO@0.1.0
#:property PublishAot=false

using BayesTucker;
using BayesTucker.IO;

DenseTensor data = args is [string path] ? TensorFile.Read(path).ToDense() : WaveWithGaps(new Random(1));

TuckerModel model = Tucker.Complete(data);
TensorFile.Write("filled.npy", model.Fill(data));
TensorFile.Write("std.npy", model.PredictStd());

Console.WriteLine(model);
Console.WriteLine($"Filled {data.Length - model.ObservedCount:N0} gaps. Wrote filled.npy and std.npy.");

static DenseTensor WaveWithGaps(Random random) => DenseTensor.FromFunction(
    [20, 30, 40], i => random.NextDouble() < 0.5 ? double.NaN : Math.Sin(0.2 * i.Sum()) + (0.2 * (random.NextDouble() - 0.5)));
