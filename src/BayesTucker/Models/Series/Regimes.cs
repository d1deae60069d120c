using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>
/// Channels relate differently in winter and summer, by day and night, and at high and low levels. This sorts the steps into
/// such regimes, fits an autoregression to each, and sums how they pull on the gaps compared with one fit to all steps.
/// One solve then moves the fill as the regimes' own models would, to first order.
/// </summary>
internal static class Regimes
{
    // Each order of the steps is cut into this many regimes. A regime's fit counts its own steps in full, those of its
    // neighbours by half for each place between them, and one regime's worth of all steps.
    private const int Count = 12;
    private const int Neighbours = 2;

    // The fits are many, so they keep their long lags only while the Gram matrix is this small.
    private const int MostColumns = 200;

    /// <summary>How far the regimes move the mean of each gap. Nothing, if they would be too short to learn from.</summary>
    public static double[] Shift(GappedSeries series, GroupModel model, Inferred inferred, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var state = Completion.From(series, inferred);
        var (steps, weights) = state.Weights();
        double[] pull = new double[series.Gaps.Length];
        if (steps.Length < Count * Math.Max(series.Channels, SeriesSettings.StepsForEachLag))
        {
            return pull;
        }

        MatrixView centred = workspace.Copy(state.Filled), sample = state.Sample(workspace);
        PeriodicMean.Add(-1, model.Mean, centred);
        PeriodicMean.Add(-1, model.Mean, sample);
        var settings = (model.Settings.Lags.Length + 1) * series.Channels <= MostColumns
            ? model.Settings
            : model.Settings.Shortened();
        var all = LaggedMoments.Of(sample, steps, weights, settings.Lags, workspace);
        var gradient = workspace.Zeros(series.Steps, series.Channels);
        double[] trust = series.Trust();
        int[][] orders = Orders(steps, state.Filled, model.Settings);
        foreach (int[] order in orders)
        {
            int[][] regimes = [.. order.Chunk((order.Length + Count - 1) / Count)];
            var moments =
                Array.ConvertAll(regimes, regime => LaggedMoments.Of(sample, regime, weights, settings.Lags, workspace));
            for (int i = 0; i < regimes.Length; i++)
            {
                AddPull(1, Pool(moments, i, all), regimes[i]);
            }
        }

        AddPull(-orders.Length, all, steps);
        series.Gather(gradient, pull);
        return inferred.Posterior.Response(pull);

        void AddPull(double factor, LaggedMoments moments, int[] where) => AddGradient(
            factor, AutoregressionFit.Fit(moments, settings, trust, workspace), centred, state.Variances, where,
            gradient, workspace);
    }

    /// <summary>The steps by time, by the level of all channels together, and by phase.</summary>
    private static int[][] Orders(int[] steps, MatrixView filled, SeriesSettings settings)
    {
        int[] byLevel = [.. steps.OrderBy(t => ShockSizes.Total(filled.Row(t)))];
        int period = settings.ShockPeriod > 1 ? settings.ShockPeriod : settings.MeanPeriod;
        return period > 1 ? [steps, byLevel, [.. steps.OrderBy(t => t % period)]] : [steps, byLevel];
    }

    private static LaggedMoments Pool(LaggedMoments[] moments, int regime, LaggedMoments all)
    {
        var pooled = moments[regime].Plus(1.0 / Count, all);
        for (int i = Math.Max(0, regime - Neighbours); i <= Math.Min(moments.Length - 1, regime + Neighbours); i++)
        {
            pooled = i == regime ? pooled : pooled.Plus(Math.ScaleB(1, -Math.Abs(i - regime)), moments[i]);
        }

        return pooled;
    }

    /// <summary>Adds a multiple of the gradient of half the weighted squared shocks of some steps.</summary>
    private static void AddGradient(
        double factor, Autoregression model, MatrixView series, MatrixView variances, int[] steps, MatrixView gradient,
        Workspace workspace)
    {
        using var outer = workspace.Scope();
        var responses = model.Responses(workspace);
        int[] lags = [0, .. model.Lags];
        foreach (int[] batch in steps.Chunk(LaggedMoments.Batch))
        {
            using var scope = workspace.Scope();
            var design = LaggedMoments.Design(series, batch, model.Lags, workspace);
            var shocks = workspace.Multiply(design, responses);
            for (int i = 0; i < batch.Length; i++)
            {
                TensorPrimitives.Divide(shocks.Row(i), variances.Row(batch[i]), shocks.Row(i));
            }

            workspace.Backend.Multiply(shocks, responses.T, design);
            for (int i = 0; i < batch.Length; i++)
            {
                // A step whose lags reach before the start has shocks of another size, and is left out.
                for (int k = 0; k < lags.Length && batch[i] >= lags[^1]; k++)
                {
                    var part = design.Row(i).Slice(k * series.Columns, series.Columns);
                    Elementwise.AddScaled(factor, part, gradient.Row(batch[i] - lags[k]));
                }
            }
        }
    }
}
