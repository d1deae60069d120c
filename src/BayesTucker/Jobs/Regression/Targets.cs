namespace BayesTucker.Regression;

/// <summary>The names of what a regression predicts.</summary>
internal sealed record Targets(string[] Quantities, ClassSet[] Classes)
{
    public static Targets Of(KnownValues known) => new(
        [.. known.Quantities.Select(one => one.Name)],
        [.. known.Classes.Select(
            one => new ClassSet(one.Name, [.. one.Labels.OfType<string>().Distinct().Order(StringComparer.Ordinal)]))]);

    public string[] Names() => [.. Quantities, .. Classes.Select(set => set.Name)];

    /// <summary>Whether a sample's predictions, as a file gives them, are of these and nothing else.</summary>
    public bool Describe(SamplePrediction sample) =>
        sample.Quantities.Keys.SequenceEqual(Quantities)
        && sample.Classes.Keys.SequenceEqual(Classes.Select(set => set.Name))
        && Classes.All(set => sample.Classes[set.Name] is { } one && one.Probabilities.Keys.SequenceEqual(set.Labels)
            && (one.Label is null || set.Labels.Contains(one.Label)));
}

/// <summary>A set of classes. A class's number is its place among the labels.</summary>
internal sealed record ClassSet(string Name, string[] Labels)
{
    /// <summary>The class's number, or −1 if it is not known.</summary>
    public int NumberOf(string? label) => Array.IndexOf(Labels, label);
}
