using MathNet.Numerics.Distributions;

namespace ExampleData;

/// <summary>Fluorescence of mixtures of three substances, as a file for each sample, with a ridge of Rayleigh scatter.</summary>
internal static class Landscapes
{
    private static readonly (double Excitation, double Emission)[] Peaks = [(280, 350), (275, 305), (320, 420), (350, 460)];
    private static readonly int[] Excitations = [.. Enumerable.Range(0, 25).Select(i => 250 + (5 * i))];

    /// <summary>
    /// Writes twelve samples, the concentrations of one substance in six, those and a class in ten, and two new samples, of
    /// which one is tainted.
    /// </summary>
    public static void Write(string folder)
    {
        var random = new Random(2);
        List<string> known = ["sample,tryptophan"], standards = ["sample,tryptophan,source"];
        for (int sample = 1; sample <= 12; sample++)
        {
            double[] amounts = [.. Enumerable.Range(0, 3).Select(_ => Math.Round(0.5 + (9 * random.NextDouble()), 1))];
            WriteSample(Path.Combine(folder, "landscapes"), $"mix{sample}", amounts, random);
            known.Add($"mix{sample},{amounts[0]}");
            standards.Add($"{known[^1]},{(amounts[2] > 5 ? "river" : "well")}");
        }

        File.WriteAllLines(Path.Combine(folder, "known.csv"), known[..7]);
        File.WriteAllLines(Path.Combine(folder, "standards.csv"), standards[..^2]);
        WriteSample(Path.Combine(folder, "new-samples"), "tap", [4, 2, 1], random);
        WriteSample(Path.Combine(folder, "new-samples"), "drain", [6, 3, 5, 2], random);
    }

    private static void WriteSample(string folder, string name, double[] amounts, Random random)
    {
        static double Band(double distance, double width) => Math.Exp(-Math.Pow(distance / width, 2));
        double Intensity(int emission, int excitation) => (900 * Band(emission - excitation, 4)) + Normal.Sample(random, 0, 2)
            + amounts.Zip(
                Peaks, (amount, peak) => 50 * amount * Band(excitation - peak.Excitation, 22) * Band(
                    emission - peak.Emission, 30)).Sum();

        Directory.CreateDirectory(folder);
        File.WriteAllLines(Path.Combine(folder, $"{name}.csv"), Enumerable.Range(0, 106).Select(i => 280 + (2 * i))
            .Select(emission =>
                $"{emission},{string.Join(',', Excitations.Select(excitation => $"{Intensity(emission, excitation):F2}"))}")
            .Prepend($",{string.Join(',', Excitations)}"));
    }
}
