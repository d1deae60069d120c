namespace BayesTucker.IO.Models;

/// <summary>
/// Gives a code and a remedy to the bare texts that formats 1 and 2 saved. The table is frozen: it describes those files, and
/// does not follow today's wording.
/// </summary>
internal static class ReleasedWarnings
{
    /// <summary>How a text starts, words that follow in it, and how its remedy starts.</summary>
    private static readonly (string Code, string Start, string Later, string? Remedy)[] Table =
    [
        (WarningCodes.EmptySlices, "Nothing was measured at ", "", null),
        (WarningCodes.UnevenUnits, "The slices of mode ", "", "Try --auto"),
        (WarningCodes.CorrelatedResiduals, "What the fit leaves is correlated ", "", "Try --auto"),
        (WarningCodes.NoBetterThanOffsets, "The fit is no better than a mean ", "", "Try --auto"),
        (WarningCodes.NotTrilinear, "The data is not trilinear", "", "Look for scatter"),
        (WarningCodes.NoiseComponents, "No more than ", "", null),
        (WarningCodes.LowCoreConsistency, "The core consistency of ", "", null),
        (WarningCodes.UnstableComponents, "The odd and the even samples ", "", "Look for a sample"),
        (WarningCodes.NotConverged, "The components were still changing ", "", null),
        (WarningCodes.PoorCalibration, "Component ", " follows the concentrations of ", null),
        (WarningCodes.AmbiguousCalibration, "Components ", " both follow the concentrations of ", "Check by its spectra"),
        (WarningCodes.ConfusedComponents, "Components ", ": they mostly cancel ", "Use fewer components"),
        (WarningCodes.ConfusedComponents, "Components ", " cannot be told apart", "Add samples"),
        (WarningCodes.OneStandard, "With one standard, ", "", null),
        (WarningCodes.UnusualStandards, "The components do not explain ", "", null),
        (WarningCodes.EmptySlices, "", " no observed entry, so the fill there is ", null),
        (WarningCodes.MoreComponents, "", " is unexplained, and the data supports more than ", null),
    ];

    /// <summary>The warning whose message and remedy together are the text.</summary>
    public static FitWarning Parse(string text)
    {
        foreach (var (code, start, later, remedy) in Table)
        {
            if (text.StartsWith(start, StringComparison.Ordinal) && text.Contains(later, StringComparison.Ordinal))
            {
                int end = remedy is null ? -1 : text.LastIndexOf($" {remedy}", StringComparison.Ordinal);
                return end < 0 ? new(code, text) : new(code, text[..end], text[(end + 1)..]);
            }
        }

        return new(WarningCodes.Other, text);
    }
}
