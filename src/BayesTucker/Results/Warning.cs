namespace BayesTucker;

/// <summary>Collects the warnings of a result.</summary>
internal static class Warning
{
    public static IReadOnlyList<FitWarning> Applying(params (bool Applies, FitWarning Warning)[] candidates) =>
        [.. candidates.Where(candidate => candidate.Applies).Select(candidate => candidate.Warning)];

    /// <summary>Each warning's message and remedy as one text.</summary>
    public static IReadOnlyList<string> Sentences(this IEnumerable<FitWarning> warnings) =>
        [.. warnings.Select(warning => warning.ToString())];
}
