// Fills the outages in a table of sensor readings, and lists the readings that look like faults.
//   dotnet run -c Release --project samples/SensorGaps [FILE.csv]
// FILE.csv has a row for each reading, with columns such as sensor, day, hour and value.
using BayesTucker;
using BayesTucker.IO;

string folder = Directory.CreateDirectory("sensor-results").Name;
TensorData table = TensorFile.Read(args is [string path] ? path : Network.Log(Path.Combine(folder, "readings.csv")));
foreach (string note in table.Notes)
{
    Console.WriteLine(note);
}

// A row that the table leaves out becomes NaN. Robust noise keeps spikes from bending the fit.
DenseTensor readings = table.ToDense();
TuckerModel model = Tucker.Complete(readings, new TuckerOptions { Noise = NoiseModel.Robust, Smoothing = Smoothing.Auto });
Console.WriteLine(model);

IReadOnlyList<Outlier> faults = model.FindOutliers(readings, threshold: 8);
Console.WriteLine($"{faults.Count} readings look like faults.");
foreach (Outlier fault in faults.Take(5))
{
    string place = string.Join(", ", table.Modes.Zip(fault.Index, (mode, i) => $"{mode.Name} {mode.Labels?[i] ?? $"{i}"}"));
    Console.WriteLine($"  {place}: read {fault.Value:F1}, expected {fault.Fitted:F1}");
}

// `like` carries the table's headings and labels over.
TensorFile.Write(Path.Combine(folder, "filled.csv"), model.Fill(readings), like: table);
TensorFile.Write(Path.Combine(folder, "std.csv"), model.PredictStd(), like: table);
Console.WriteLine($"Filled {readings.Length - model.ObservedCount:N0} gaps. Wrote filled.csv and std.csv to {folder}.");
