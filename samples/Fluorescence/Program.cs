// Counts the fluorophores in a set of excitation-emission matrices, fills their gaps, and draws the result.
//   dotnet run -c Release --project samples/Fluorescence [FILE]
// FILE holds sample × emission × excitation, with NaN where scatter was cut out.
using BayesTucker;
using BayesTucker.IO;
using BayesTucker.Plots;

const int Sample = 0, Emission = 1, Excitation = 2;

TensorData data = args is [string path] ? TensorFile.Read(path) : Mixtures.Measure();
DenseTensor spectra = data.ToDense();

// Spectra vary smoothly with wavelength, which helps where a whole band is missing.
TuckerModel model = Tucker.Complete(spectra, new TuckerOptions { Smoothing = Smoothing.Along(Emission, Excitation) });
Console.WriteLine(model);

// Each fluorophore adds one component to every mode. Scatter and drift add weak ones.
Console.WriteLine($"Rank that holds 99.9% of the signal: {string.Join(", ", model.RankForShare(0.999))}");
Console.WriteLine($"Shares across samples: {string.Join(", ", model.ComponentShares(Sample).Select(s => $"{100 * s:F1}%"))}");

string folder = Directory.CreateDirectory("fluorescence-results").Name;
var report = new TuckerReport(model, data) { Title = "Fluorescence" };
report.Save(Path.Combine(folder, "report.html"));
report.PlotFactors(Emission).Save(Path.Combine(folder, "emission.png"));
report.PlotCompletion(rowMode: Excitation, columnMode: Emission, through: [0, 0, 0]).Save(Path.Combine(folder, "completion.png"));
TensorFile.Write(Path.Combine(folder, "filled.mat"), model.Fill(spectra), like: data);
Console.WriteLine($"Wrote report.html, emission.png, completion.png and filled.mat to {folder}.");
