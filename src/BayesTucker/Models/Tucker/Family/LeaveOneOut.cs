using BayesTucker.Datasets;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Posteriors;

namespace BayesTucker.TuckerTrials;

/// <summary>
/// What a Tucker model would predict for entries that it has seen, had each been left out. As in linear regression, without an
/// entry of leverage h its error and its signal's variance are 1/(1 − h) times as large.
/// </summary>
internal static class LeaveOneOut
{
    /// <summary>The formula fails as the leverage nears 1.</summary>
    private const double MostLeverage = 0.8;

    public static (double[] Means, double[] Stds) Predict(Fitted fitted, TestSet tests, Workspace workspace)
    {
        var entries = EntryList.Of(tests.Entries.IndexStorage, fitted.Shape);
        double[] means = fitted.MeanAt(workspace, entries), stds = fitted.StdAt(workspace, entries, Uncertainty.Signal);
        double free = FreeShare(fitted), unit = fitted.Scale > 0 ? fitted.Scale : 1;
        int[] index = new int[tests.Entries.Order];
        for (int e = 0; e < means.Length; e++)
        {
            double value = fitted.Preparation.Forward(tests.Entries.IndexOf(e, index), tests.Entries.Storage[e]);
            double error = (means[e] - value) / unit, signal = Math.Pow(stds[e] / unit, 2);
            double noise = Math.Pow(fitted.Scale / unit, 2) * fitted.NoiseVariance(entries.Indices, e) / tests.Precisions[e];
            double precision = fitted.NoiseInflation / noise, freedom = fitted.NoiseFreedom;
            double leverage = free * signal * precision * (1 + (1 / freedom)) / (1 + (precision * error * error / freedom));
            double growth = leverage > 0 ? 1 / (1 - Math.Min(leverage, MostLeverage)) : 1;
            (means[e], stds[e]) = fitted.Preparation.Undo(
                index, growth > 1 ? value + (unit * growth * error) : means[e], unit * Math.Sqrt((growth * signal) + noise));
        }

        fitted.Saturation.Limit(means);
        return (means, stds);
    }

    /// <summary>
    /// The posterior's variance counts every parameter, but R² of each learnt factor's only undo a change of the core.
    /// </summary>
    private static double FreeShare(Fitted fitted)
    {
        var learnt = fitted.Modes.Where(mode => !mode.IsFixed).Select(mode => mode.Mean).ToArray();
        double parameters = fitted.Core.Length + learnt.Sum(factor => (double)factor.Rows * factor.Columns);
        return 1 - (learnt.Sum(factor => (double)factor.Columns * factor.Columns) / parameters);
    }
}
