using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Neighbours.Series;

/// <summary>The model of one group of standardised channels.</summary>
/// <param name="Settings">Its settings.</param>
/// <param name="Mean">The periodic mean.</param>
/// <param name="ShockSize">The periodic factor of the shocks' variance.</param>
/// <param name="Dynamics">The autoregression of what the mean leaves.</param>
/// <param name="ShortDynamics">The best one with the crossed lags alone, which is cheap to factorise.</param>
internal sealed record GroupModel(
    SeriesSettings Settings, MatrixView Mean, MatrixView ShockSize, Autoregression Dynamics, Autoregression ShortDynamics)
{
    /// <summary>The posterior of the gaps for given variances of the shocks. Puts its means into the gaps of a series.</summary>
    public GapPosterior Condition(GappedSeries series, MatrixView variances, MatrixView filled, int widest, Workspace workspace)
    {
        var posterior = new GapPosterior(series, Dynamics, ShortDynamics, variances, widest, workspace);
        PeriodicMean.Add(-1, Mean, filled);
        posterior.Fill(filled);
        PeriodicMean.Add(1, Mean, filled);
        return posterior;
    }

    /// <summary>Fills a series, measures the changing size of its shocks from that fill, and fills it again.</summary>
    public (GapPosterior Posterior, MatrixView Filled, MatrixView Variances) Infer(GappedSeries series, int widest, Workspace workspace)
    {
        MatrixView filled = series.Interpolated(Mean), variances = new(series.Steps, series.Channels);
        PeriodicMean.Add(1, ShockSize, variances);
        if (Settings.IsVolatile)
        {
            using var scope = workspace.Scope();
            Condition(series, variances, filled, GapPosterior.WidestForMeans, workspace);
            Shocks(series, filled, variances, workspace).Variances(ShockSize, Settings, variances, workspace);
        }

        return (Condition(series, variances, filled, widest, workspace), filled, variances);
    }

    public ShockSizes Shocks(GappedSeries series, MatrixView filled, MatrixView variances, Workspace workspace)
    {
        var centred = workspace.Copy(filled);
        PeriodicMean.Add(-1, Mean, centred);
        return new ShockSizes(series, centred, Dynamics, variances, workspace);
    }
}
