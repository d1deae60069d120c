// Adds a family of models to the automatic fit, and measures what it gains on entries that are hidden at random.
//   dotnet run -c Release --project samples/BoostedTrees [FILE]
// FILE is a table with a row for each sample, or any tensor whose last mode is its columns.
using BayesTucker;
using BayesTucker.IO;
using BoostedTrees;
using MathNet.Numerics.Statistics;

DenseTensor table = args is [string path] ? TensorFile.Read(path).ToDense() : Parcels.Table(rows: 600);
var entries = SparseTensor.FromDense(table).Entries().ToArray();
var spreads = entries.GroupBy(entry => entry.Index[^1], entry => entry.Value)
    .ToDictionary(column => column.Key, column => column.PopulationStandardDeviation());

var trees = new TreeFamily();
var withTrees = new TuckerOptions { Families = [.. ModelFamilies.All, trees] };
string file = Path.Combine(Directory.CreateDirectory("tree-results").Name, "model.npz");

Console.WriteLine("The error in each column's standard deviations, and the share of readings in their 95% intervals:");
for (int mask = 0; mask < 3; mask++)
{
    var random = new Random(mask);
    var isHidden = entries.ToLookup(entry => random.NextDouble() < 0.2 && spreads[entry.Index[^1]] > 0);
    DenseTensor rest = SparseTensor.FromEntries([.. table.Shape], isHidden[false]).ToDense();
    TuckerBlend plain = Tucker.CompleteAuto(rest), blend = Tucker.CompleteAuto(rest, withTrees);
    var hidden = isHidden[true].ToArray();
    Console.WriteLine($"Mask {mask}: {Score(plain, hidden)} without trees, {Score(blend, hidden)} with them.");
    blend.SaveAs(file);
}

// Only a program that has the family can open a blend of it.
var saved = (TuckerBlend)ModelFile.LoadWith(file, [trees]).Estimate;
Console.WriteLine($"Saved and loaded {file}, a blend of: {string.Join(", ", saved.Members.Select(member => member.Name))}.");

string Score(TuckerBlend blend, (int[] Index, double Value)[] hidden)
{
    var pairs = hidden.Zip(blend.Predict([.. hidden.Select(entry => entry.Index)]), (truth, fill) => (truth, fill)).ToArray();
    double error = pairs.Select(pair => (pair.fill.Mean - pair.truth.Value) / spreads[pair.truth.Index[^1]]).RootMeanSquare();
    double covered = pairs.Average(pair => Math.Abs(pair.fill.Mean - pair.truth.Value) <= 1.96 * pair.fill.Std ? 1 : 0);
    return $"{error:F3} and {100 * covered:F1}%";
}
