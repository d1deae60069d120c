using BayesTucker.Datasets;
using BayesTucker.Posteriors;

namespace BayesTucker.HoldOuts;

/// <summary>How a member does on the test entries, in the test's unit.</summary>
/// <param name="Errors">The predictive mean less the observed value.</param>
/// <param name="Variances">The predictive variance, noise included.</param>
internal sealed record TestErrors(double[] Errors, double[] Variances)
{
    /// <summary>The formula for leaving an entry out fails as its leverage nears 1.</summary>
    private const double MostLeverage = 0.8;

    public static TestErrors Of((double[] Means, double[] Stds) predicted, TestSet tests) => new(
        [.. predicted.Means.Select((mean, e) => (mean - tests.Entries.Storage[e]) / tests.Unit)],
        Array.ConvertAll(predicted.Stds, std => Math.Pow(std / tests.Unit, 2)));

    /// <summary>
    /// Predicts the entries. If the model has seen them, each is left out by the formula of linear regression: without an entry
    /// of leverage h, its error and its signal's variance are 1/(1 − h) times as large.
    /// </summary>
    public static TestErrors Of(TuckerModel model, TestSet tests)
    {
        using var workspace = model.NewWorkspace();
        var (fitted, entries) = (model.Fitted, EntryList.Of(tests.Entries.IndexStorage, model.Sizes));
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
            double growth = !tests.WasHeldOut && leverage > 0 ? 1 / (1 - Math.Min(leverage, MostLeverage)) : 1;
            (means[e], stds[e]) = fitted.Preparation.Undo(
                index, growth > 1 ? value + (unit * growth * error) : means[e], unit * Math.Sqrt((growth * signal) + noise));
        }

        fitted.Saturation.Limit(means);
        return Of((means, stds), tests);
    }

    /// <summary>The mixture of several, whose variance includes their disagreement.</summary>
    /// <param name="parts">The members' errors.</param>
    /// <param name="weights">For each entry, the members' weights.</param>
    public static TestErrors Blend(IReadOnlyList<TestErrors> parts, double[][] weights)
    {
        double[] errors = new double[weights.Length], variances = new double[weights.Length];
        for (int e = 0; e < errors.Length; e++)
        {
            for (int k = 0; k < parts.Count; k++)
            {
                errors[e] += weights[e][k] * parts[k].Errors[e];
            }

            for (int k = 0; k < parts.Count; k++)
            {
                double distance = parts[k].Errors[e] - errors[e];
                variances[e] += weights[e][k] * (parts[k].Variances[e] + (distance * distance));
            }
        }

        return new TestErrors(errors, variances);
    }

    /// <summary>The errors on tests that were <see cref="TestSet.Join">joined</see>.</summary>
    public static TestErrors Join(IReadOnlyList<TestErrors> parts) =>
        new([.. parts.SelectMany(part => part.Errors)], [.. parts.SelectMany(part => part.Variances)]);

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
