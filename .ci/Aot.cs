// Published with Native AOT, and given an HDF5 file. It fits, saves and loads each kind of model, and tries each file format.
using BayesTucker;
using BayesTucker.IO;

DenseTensor readings = TensorFile.Read("readings.npy").ToDense();
var wave = DenseTensor.FromFunction([12, 10, 8], i => Math.Sin(0.3 * i.Sum()));
var random = new Random(1);
var gappy = wave.Map(value => random.NextDouble() < 0.2 ? double.NaN : value + (0.05 * (random.NextDouble() - 0.5)));

TuckerModel model = Tucker.Complete(gappy);
Check(model.Rank is [2, 2, 2] && model.Fill(gappy).RelativeError(wave) < 0.05, $"a fit finds the rank {model.Rank}");
ITensorEstimate[] estimates = [model, Tucker.CompleteAuto(gappy), Tucker.Fit(gappy, new() { Blocks = new() })];
foreach (var estimate in estimates)
{
    using var stream = new MemoryStream();
    ModelFile.Save(stream, estimate);
    stream.Position = 0;
    estimate.SaveAs("model.npz");
    SavedModel[] loaded = [ModelFile.Load(stream), ModelFile.Load("model.npz")];
    bool agree = loaded.All(saved => saved.Estimate.Predict(1, 2, 3) == estimate.Predict(1, 2, 3));
    Check(agree, $"a {estimate.GetType().Name} loads");
}

Tucker.Compress(wave, 0.01).SaveAs("small.npz");
var part = (double[,])ModelFile.LoadTuckerTensor("small.npz")[2, .., ..].ToMultidimensionalArray();
Check(Math.Abs(part[3, 4] - wave[2, 3, 4]) < 1e-5, "a compression loads");

foreach (string extension in "npy npz mat nc nii.gz tif csv tns xlsx".Split(' '))
{
    TensorFile.Write($"copy.{extension}", readings[..3]);
    double error = TensorFile.Read($"copy.{extension}").ToDense().RelativeError(readings[..3]);
    Check(error < 1e-6, $"a .{extension} file is read back");
}

try
{
    TensorFile.Read(args[0]);
    Check(false, "HDF5 is refused");
}
catch (PlatformNotSupportedException refusal)
{
    Check(refusal.Message.Contains("Native AOT"), "HDF5 is refused with the reason");
}

static void Check(bool holds, string fact) => Console.WriteLine(holds ? fact : throw new Exception($"It is false that {fact}."));
