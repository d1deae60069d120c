namespace BayesTucker;

/// <summary>How well a set of classes was predicted in the samples whose class is known.</summary>
/// <param name="Name">The set of classes.</param>
/// <param name="Count">The number of those samples.</param>
/// <param name="Correct">The number whose likeliest class is the known one.</param>
/// <param name="Labels">The classes, which end with any that are known but that no standard has.</param>
/// <param name="Confusion">The number of samples, with a row for each known class and a column for each predicted one.</param>
public sealed record ClassAccuracy(
    string Name, int Count, int Correct, IReadOnlyList<string> Labels, IReadOnlyList<IReadOnlyList<int>> Confusion)
{
    /// <summary>The predictions that have a known class to be compared with.</summary>
    internal static ClassPrediction[] Tested(string name, IEnumerable<SamplePrediction> samples) =>
        [.. samples.Select(sample => sample.Classes[name]).Where(one => one is { Label: not null, Known: not null })];

    internal static ClassAccuracy? Of(string name, string[] classes, IEnumerable<SamplePrediction> samples)
    {
        var tested = Tested(name, samples);
        string[] labels = [.. classes.Union(tested.Select(one => one.Known!))];
        int[] Row(string known) =>
            Array.ConvertAll(labels, label => tested.Count(one => one.Known == known && one.Label == label));
        return tested is [] ? null
            : new(name, tested.Length, tested.Count(one => one.Label == one.Known), labels, Array.ConvertAll(labels, Row));
    }
}
