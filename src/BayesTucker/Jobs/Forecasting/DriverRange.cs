using BayesTucker.Datasets;
using static System.FormattableString;

namespace BayesTucker.Forecasting;

/// <summary>Warns of a driver whose known values lie where the past has none, as after a change of unit.</summary>
internal static class DriverRange
{
    /// <summary>A new record passes the old range by a little, and not by this share of it.</summary>
    private const double Margin = 0.2;

    public static IEnumerable<FitWarning> Warnings(Dataset data, ForecastWindow window)
    {
        foreach (var driver in window.Drivers)
        {
            double[] Values(bool areKnownAhead) => data.Gather(index => index[driver.Mode] == driver.Index
                && index[window.Layout.GrowingMode] >= window.First == areKnownAhead).Storage;
            if (Values(false) is [_, ..] past && Values(true) is [_, ..] ahead
                && Math.Max(past.Min() - ahead.Min(), ahead.Max() - past.Max()) > Margin * (past.Max() - past.Min()))
            {
                yield return new(
                    WarningCodes.UntestedDriver,
                    Invariant($"The known values of {driver} run from {ahead.Min():G4} to {ahead.Max():G4}, but its past only ")
                        + Invariant(
                            $"from {past.Min():G4} to {past.Max():G4}. The forecast and its intervals are untested there."),
                    "Check its unit, and do not rely on the forecast.");
            }
        }
    }
}
