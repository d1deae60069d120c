using BayesTucker.Datasets;

namespace BayesTucker.Preparing;

/// <summary>The extremes of the observed values of all shares.</summary>
/// <param name="Least">The lowest value.</param>
/// <param name="Most">The highest value.</param>
/// <param name="LeastPositive">The lowest value above zero, or infinity if there is none.</param>
internal readonly record struct ValueRange(double Least, double Most, double LeastPositive)
{
    /// <summary>A power of two near the largest magnitude. Dividing by it changes no digit, and keeps squares finite.</summary>
    public double Unit => Math.Max(-Least, Most) is > 0 and double largest ? Math.ScaleB(1, Math.ILogB(largest)) : 1;

    public static ValueRange Of(Dataset data)
    {
        double least = double.PositiveInfinity, most = double.NegativeInfinity, positive = double.PositiveInfinity;
        data.ForEach((_, x) => (least, most, positive) =
            (x < least ? x : least, x > most ? x : most, x > 0 && x < positive ? x : positive));
        return new(-data.Team.Max(-least), data.Team.Max(most), -data.Team.Max(-positive));
    }
}
