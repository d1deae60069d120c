using BayesTucker.Monitoring;

namespace BayesTucker.Unmixing;

/// <summary>How large a sample's residual may be if it holds only the known components, judged by the fitted samples.</summary>
/// <param name="Usual">The limit for samples as bright as those.</param>
/// <param name="Brightest">The largest mean square among them.</param>
/// <param name="Misfit">The share of the signal that the components miss, which grows with a sample's brightness.</param>
internal sealed record ResidualLimit(MisfitLimit Usual, double Brightest, double Misfit)
{
    /// <summary>One ordinary sample in two hundred is flagged.</summary>
    public const double FalseAlarms = 0.005;

    /// <summary>The limit from samples that were fitted with a number of parameters, and so lie a little too close.</summary>
    public static ResidualLimit Of(SampleFit fit, double parameters, double misfit)
    {
        int[] samples = [.. Enumerable.Range(0, fit.Losses.Length).Where(i => fit.Freedom(i) > 0)];

        // The spectra took up some of these samples' noise, and bring as much again to a new one.
        double taken = Math.Min((parameters - fit.Amounts.Data.Length) / fit.Data.Count, 0.5);
        return new ResidualLimit(
            MisfitLimit.Of(samples.Select(i => fit.Losses[i] / fit.Freedom(i) * (1 + taken) / (1 - taken))),
            samples.Select(fit.MeanSquare).DefaultIfEmpty().Max(), misfit);
    }

    /// <summary>The largest residual variance that is ordinary, from a sample's mean square and freedom.</summary>
    public Func<double, double, double> Upper()
    {
        var usual = Usual.Upper(FalseAlarms);
        return (meanSquare, freedom) => usual(freedom) + (Misfit * Math.Max(meanSquare - Brightest, 0));
    }
}
