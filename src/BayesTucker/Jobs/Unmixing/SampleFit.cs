using BayesTucker.Kernels;

namespace BayesTucker.Unmixing;

/// <summary>The least-squares amounts of samples against fixed spectra, and what is left of each sample.</summary>
/// <param name="Equations">The samples' equations, in scratch.</param>
/// <param name="Amounts">A row per component.</param>
/// <param name="Losses">Each sample's residual sum of squares.</param>
/// <param name="Data">The samples.</param>
internal sealed record SampleFit(NormalEquations Equations, MatrixView Amounts, double[] Losses, Measurements Data)
{
    // Enough for spectra with a congruence of 0.999. Others stop long before.
    private const int Passes = 20_000;
    private const double Tolerance = 1e-13;

    // A loss is a difference of sums of the energy's size, so anything below this share of it is rounding.
    private const double Rounding = 1e-14;

    public static SampleFit Of(Workspace workspace, Measurements data, MatrixView[] spectra, bool signed)
    {
        var amounts = new MatrixView(spectra[0].Rows, data.SampleCounts.Length);
        var equations = data.Equations(0, [amounts, .. spectra]);
        equations.Solve(workspace, amounts, signed, Tolerance, Passes);
        double[] explained = equations.Explained(workspace, amounts).ToArray();
        return new SampleFit(
            equations, amounts, [.. data.SampleEnergies.Select((all, i) => Math.Max(all - explained[i], Rounding * all))], data);
    }

    /// <summary>The observed entries of a sample that its amounts do not use up.</summary>
    public int Freedom(int sample) => Math.Max(Data.SampleCounts[sample] - Amounts.Rows, 0);

    public double MeanSquare(int sample) => Data.SampleEnergies[sample] / Data.SampleCounts[sample];
}
