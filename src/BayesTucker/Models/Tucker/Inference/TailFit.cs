using System.Runtime.CompilerServices;
using BayesTucker.Datasets;
using MathNet.Numerics;

namespace BayesTucker.Inference;

/// <summary>
/// The Student-t law that best suits a list of squared errors, so that robust noise costs little on clean data.
/// </summary>
/// <param name="Freedom">The degrees of freedom ν.</param>
/// <param name="Precision">The precision, in the unit of the errors.</param>
internal readonly record struct TailFit(double Freedom, double Precision)
{
    /// <summary>The heaviest tails allowed: the customary choice for robust fits, which still leaves a finite variance.</summary>
    public const double LeastFreedom = 4;

    /// <summary>The errors are grouped by quarter octaves around 1, which is the top 14 bits of a double.</summary>
    private const int Bins = 256, Shift = 50, FirstBin = (1023 * 4) - (Bins / 2);

    /// <summary>ν rises to 1024, as good as Gaussian. Each ν starts from the last one's precision, so few steps do.</summary>
    private const int Doublings = 8, Steps = 8;

    /// <summary>Maximises the likelihood of a team's errors. The precision and ν move together, so each ν gets its own.</summary>
    public static TailFit Of(ReadOnlySpan<double> errors, Team team)
    {
        var groups = Group(errors, team);
        double total = groups.Sum(group => group.Count), precision = 1, highest = double.NegativeInfinity;
        TailFit best = new(LeastFreedom, 1);
        for (int rung = 0; rung <= 2 * Doublings; rung++)
        {
            double freedom = LeastFreedom * Math.Pow(2, rung / 2.0);
            for (int step = 0; step < Steps; step++)
            {
                precision = total / groups.Sum(group =>
                    group.Count * group.Error * (freedom + 1) / (freedom + (precision * group.Error)));
            }

            var fit = new TailFit(freedom, precision);
            double likelihood = groups.Sum(group => group.Count * fit.LogDensity(group.Error));
            (best, highest) = likelihood > highest ? (fit, likelihood) : (best, highest);
        }

        return best;
    }

    /// <summary>What one entry adds to the bound besides ((ν + 1) log u − νu)/2, where u is its expected weight.</summary>
    public double Constant => LogNormaliser + ((Freedom + 1) * (1 - Math.Log(1 + (1 / Freedom))) / 2);

    private double LogNormaliser =>
        SpecialFunctions.GammaLn((Freedom + 1) / 2) - SpecialFunctions.GammaLn(Freedom / 2) - (Math.Log(Freedom / 2) / 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Count, double Error)[] Group(ReadOnlySpan<double> errors, Team team)
    {
        double[] table = new double[2 * Bins];
        foreach (double error in errors)
        {
            long bin = Math.Clamp((BitConverter.DoubleToInt64Bits(error) >> Shift) - FirstBin, 0, Bins - 1);
            table[bin]++;
            table[Bins + bin] += error;
        }

        team.Sum(table);
        return [.. Enumerable.Range(0, Bins).Where(bin => table[bin] > 0)
            .Select(bin => (table[bin], table[Bins + bin] / table[bin]))];
    }

    private double LogDensity(double error) =>
        LogNormaliser + ((Math.Log(Precision) - ((Freedom + 1) * Math.Log(1 + (Precision * error / Freedom)))) / 2);
}
