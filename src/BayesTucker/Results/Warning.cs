namespace BayesTucker;

/// <summary>Collects the warnings of a result.</summary>
internal static class Warning
{
    public static IReadOnlyList<string> List(params (bool Applies, string Text)[] warnings) =>
        [.. warnings.Where(warning => warning.Applies).Select(warning => warning.Text)];
}
