using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>The posterior of a series' gaps, the series with its means filled in, and the variances of its shocks.</summary>
internal readonly record struct Inferred(GapPosterior Posterior, MatrixView Filled, MatrixView Variances);

/// <summary>The model of one group of standardised channels.</summary>
/// <param name="Settings">Its settings.</param>
/// <param name="Mean">The periodic mean.</param>
/// <param name="ShockSize">The periodic factor of the shocks' variance.</param>
/// <param name="Dynamics">The autoregression of what the mean leaves.</param>
/// <param name="ShortDynamics">The best one with the short lags alone, which is cheap to factorise.</param>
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
    public Inferred Infer(GappedSeries series, int widest, Workspace workspace)
    {
        MatrixView filled = series.Interpolated(Mean), variances = new(series.Steps, series.Channels);
        PeriodicMean.Add(1, ShockSize, variances);
        if (Settings.IsVolatile)
        {
            using var scope = workspace.Scope();
            Condition(series, variances, filled, GapPosterior.WidestForMeans, workspace);
            Shocks(series, filled, variances, workspace).Variances(ShockSize, Settings, variances, workspace);
        }

        return new Inferred(Condition(series, variances, filled, widest, workspace), filled, variances);
    }

    /// <summary>The mean and variance of every gap.</summary>
    public (double[] Means, double[] Variances) Predict(GappedSeries series, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var inferred = Infer(series, GapPosterior.WidestForVariances, workspace);
        double[] means = new double[series.Gaps.Length];
        series.Gather(inferred.Filled, means);
        if (Settings.RegimeWeight > 0)
        {
            Elementwise.AddScaled(Settings.RegimeWeight, Regimes.Shift(series, this, inferred, workspace), means);
        }

        return (means, inferred.Posterior.Variances());
    }

    /// <summary>A draw of every gap less its mean, from a seed for each channel's shocks.</summary>
    public double[] DrawErrors(GappedSeries series, int[] seeds, Workspace workspace)
    {
        using var scope = workspace.Scope();
        return Infer(series, GapPosterior.WidestForMeans, workspace).Posterior.Draw(seeds);
    }

    public ShockSizes Shocks(GappedSeries series, MatrixView filled, MatrixView variances, Workspace workspace)
    {
        var centred = workspace.Copy(filled);
        PeriodicMean.Add(-1, Mean, centred);
        return new ShockSizes(series, centred, Dynamics, variances, workspace);
    }
}
