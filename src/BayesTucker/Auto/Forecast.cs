using BayesTucker.Posteriors;

namespace BayesTucker.Auto;

/// <summary>How a model does on the test entries, in a unit that keeps every square finite.</summary>
/// <param name="Errors">The predictive mean less the observed value.</param>
/// <param name="Variances">The predictive variance, noise included.</param>
internal sealed record Forecast(double[] Errors, double[] Variances)
{
    /// <summary>The formula for leaving an entry out fails as its leverage nears 1.</summary>
    private const double MostLeverage = 0.8;

    /// <summary>
    /// Predicts the entries. If the model has seen them, each is left out by the formula of linear regression: without an entry
    /// of leverage h, its error and its signal's variance are 1/(1 − h) times as large.
    /// </summary>
    public static Forecast Of(TuckerModel model, IReadOnlyList<TestEntry> tests, double unit, bool wereSeen)
    {
        using var workspace = model.NewWorkspace();
        var fitted = model.Fitted;
        var entries = EntryList.Of(tests.Select(test => test.Index).ToList(), fitted.Shape);
        double[] errors = fitted.MeanAt(workspace, entries), variances = fitted.StdAt(workspace, entries, Uncertainty.Signal);
        fitted.Saturation.Limit(errors);
        double free = FreeShare(fitted);
        for (int e = 0; e < errors.Length; e++)
        {
            double error = (errors[e] - tests[e].Value) / unit, signal = Math.Pow(variances[e] / unit, 2);
            double noise = Math.Pow(fitted.Scale / unit, 2) * fitted.NoiseVariance(entries.Indices, e) / tests[e].Precision;
            double precision = fitted.NoiseInflation / noise, freedom = fitted.NoiseFreedom;
            double leverage = free * signal * precision * (1 + (1 / freedom)) / (1 + (precision * error * error / freedom));
            double growth = wereSeen && leverage > 0 ? 1 / (1 - Math.Min(leverage, MostLeverage)) : 1;
            (errors[e], variances[e]) = (growth * error, (growth * signal) + noise);
        }

        return new Forecast(errors, variances);
    }

    /// <summary>The mixture of several, whose variance includes their disagreement.</summary>
    public static Forecast Blend(List<Forecast> parts, double[] weights)
    {
        double[] errors = new double[parts[0].Errors.Length], variances = new double[errors.Length];
        for (int e = 0; e < errors.Length; e++)
        {
            errors[e] = parts.Select((part, k) => weights[k] * part.Errors[e]).Sum();
            variances[e] =
                parts.Select((part, k) => weights[k] * (part.Variances[e] + Math.Pow(part.Errors[e] - errors[e], 2))).Sum();
        }

        return new Forecast(errors, variances);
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
