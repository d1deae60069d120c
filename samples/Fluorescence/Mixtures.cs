using BayesTucker;
using BayesTucker.IO;
using MathNet.Numerics.Distributions;

/// <summary>Simulated mixtures of three fluorophores, as a spectrofluorometer with a poor detector would record them.</summary>
internal static class Mixtures
{
    private const int Samples = 12;
    private const double Noise = 4, Lost = 0.6, ScatterWidth = 10;

    private static readonly (double Emission, double Excitation, double Width)[] Peaks =
        [(335, 265, 17), (385, 305, 21), (445, 275, 24)];

    public static TensorData Measure()
    {
        var random = new Random(1);
        int[] emission = [.. Enumerable.Range(0, 56).Select(i => 280 + (4 * i))];
        int[] excitation = [.. Enumerable.Range(0, 41).Select(i => 350 - (3 * i))];
        var amounts = DenseTensor.FromFunction([Samples, Peaks.Length], i => i[0] == 0 ? 90 : 100 * random.NextDouble());

        var spectra = DenseTensor.FromFunction([Samples, emission.Length, excitation.Length], i =>
        {
            var (emitted, excited) = (emission[i[1]], excitation[i[2]]);
            double light = Peaks
                .Select((p, k) => amounts[i[0], k] * Bell(emitted, p.Emission, p.Width) * Bell(excited, p.Excitation, p.Width))
                .Sum();
            bool scatter = Math.Abs(emitted - excited) < ScatterWidth;
            return scatter || random.NextDouble() < Lost ? double.NaN : Normal.Sample(random, light, Noise);
        });
        return new TensorData(spectra, [new("sample"), Axis("emission (nm)", emission), Axis("excitation (nm)", excitation)]);
    }

    private static double Bell(double x, double centre, double width) => Math.Exp(-0.5 * Math.Pow((x - centre) / width, 2));

    private static ModeInfo Axis(string name, int[] wavelengths) => new(name, wavelengths.Select(nm => $"{nm}"));
}
