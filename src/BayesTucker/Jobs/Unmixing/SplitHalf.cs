using BayesTucker.Kernels;

namespace BayesTucker.Unmixing;

/// <summary>Fits the odd and the even samples apart, and compares the spectra that they give.</summary>
internal static class SplitHalf
{
    /// <summary>The congruence above which fluorescence spectra are by custom called the same.</summary>
    public const double Agreement = 0.95;

    /// <summary>A half needs two samples, or it is a matrix and does not determine its spectra.</summary>
    private const int LeastSamples = 4;

    /// <summary>Each component's lowest congruence between its two versions in any mode. NaN with too few samples.</summary>
    /// <param name="whole">The fit of all the samples, from which each half starts.</param>
    /// <param name="fit">Fits the even (0) or the odd (1) samples from a start.</param>
    public static double[] Congruences(MatrixView[] whole, Func<int, MatrixView[], ParafacFit> fit)
    {
        var (count, samples) = (whole[0].Rows, whole[0].Columns);
        if (samples < LeastSamples)
        {
            return [.. Enumerable.Repeat(double.NaN, count)];
        }

        MatrixView[] Half(int parity) =>
            fit(parity, [whole[0].T.Copy().AlternateRows(parity).T.Copy(), .. whole[1..]]).Loadings;
        MatrixView[] even = Half(0), odd = Half(1);
        double Lowest(int r, int s) =>
            Enumerable.Range(1, whole.Length - 1).Min(n => Math.Abs(Loadings.Congruence(even[n].Row(r), odd[n].Row(s))));

        // Components may change places while they are fitted, so the closest pairs are matched first.
        double[] congruences = new double[count];
        bool[] evenTaken = new bool[count], oddTaken = new bool[count];
        var pairs =
            from r in Enumerable.Range(0, count)
            from s in Enumerable.Range(0, count)
            select (Even: r, Odd: s, Congruence: Math.Min(Lowest(r, s), 1));
        foreach (var (r, s, congruence) in pairs.OrderByDescending(pair => pair.Congruence))
        {
            if (!evenTaken[r] && !oddTaken[s])
            {
                (evenTaken[r], oddTaken[s], congruences[r]) = (true, true, congruence);
            }
        }

        return congruences;
    }
}
