namespace BayesTucker.IO.Models;

/// <summary>
/// Formats 1 and 2 knew their members and trials by English names. This table, which never changes, gives their families' ids.
/// </summary>
internal static class ReleasedBlends
{
    public static BlendEntry? Upgraded(BlendEntry? blend) => blend is null ? null : blend with
    {
        Members = blend.Members is null ? null : Array.ConvertAll(blend.Members, FamilyOf),
        Tests = Array.ConvertAll(blend.Tests, test => test is null ? throw Manifest.Damaged("blend") : test with
        {
            Kind = test.FibreMode is null ? GapKind.Scattered : GapKind.Outage,
            Trials = [.. test.Trials.Select(trial => trial with { Family = FamilyOf(trial.Name) })],
        }),
    };

    private static string FamilyOf(string? name) => name switch
    {
        "average" or "interpolation" or "series" or "field" => name,
        _ => name?.Contains("Tucker", StringComparison.Ordinal) == true ? "tucker" : throw Manifest.Damaged("blend"),
    };
}
