namespace BayesTucker.HoldOuts;

/// <summary>How a member does on the test entries, in the test's unit.</summary>
/// <param name="Errors">The predictive mean less the observed value.</param>
/// <param name="Variances">The predictive variance, noise included.</param>
internal sealed record TestErrors(double[] Errors, double[] Variances)
{
    /// <summary>The variances of readings of weight 1, which are what the member will state when it answers.</summary>
    public double[] Stated { get; init; } = Variances;

    public static TestErrors Of((double[] Means, double[] Stds) predicted, TestSet tests) => new(
        [.. predicted.Means.Select((mean, e) => (mean - tests.Entries.Storage[e]) / tests.Unit)],
        Array.ConvertAll(predicted.Stds, std => Math.Pow(std / tests.Unit, 2)));

    /// <summary>The errors on tests that were <see cref="TestSet.Join">joined</see>.</summary>
    public static TestErrors Join(IReadOnlyList<TestErrors> parts) =>
        new([.. parts.SelectMany(part => part.Errors)], [.. parts.SelectMany(part => part.Variances)])
        {
            Stated = [.. parts.SelectMany(part => part.Stated)],
        };
}
