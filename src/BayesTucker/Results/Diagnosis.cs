namespace BayesTucker;

/// <summary>What a fit's residuals showed about its assumptions.</summary>
/// <param name="WarningDetails">A warning for each assumption that fails.</param>
/// <param name="Slices">For each mode, how its slices were fitted. It is empty if the data was too large to look at.</param>
internal sealed record Diagnosis(FitWarning[] WarningDetails, SliceMisfits[] Slices)
{
    public static Diagnosis None { get; } = new([], []);
}

/// <summary>How well each slice of a mode was fitted.</summary>
/// <param name="Squares">Each one's sum of squared residuals, in units of the noise that a typical slice has.</param>
/// <param name="Counts">Each one's observed entries.</param>
internal sealed record SliceMisfits(double[] Squares, double[] Counts);
