using System.Runtime.CompilerServices;

namespace BayesTucker.Observations;

/// <summary>Looks for a pile of equal values at either end of the data's range.</summary>
internal static class SaturationScan
{
    /// <summary>
    /// A pile has at least this many entries, and this many times those of the next value.
    /// The second rule tells a limit from data that is merely rounded or repeated.
    /// </summary>
    private const int LeastPile = 8, LeastExcess = 4;

    public static Saturation Of(double[] values, Team team) => new(-Pile(values, -1, team), Pile(values, 1, team));

    /// <summary>The largest of the values times <paramref name="sign"/>, if it is a pile.</summary>
    private static double? Pile(double[] values, int sign, Team team)
    {
        var (top, ties) = Largest(values, sign, double.PositiveInfinity, team);
        return ties >= LeastPile && ties >= LeastExcess * Largest(values, sign, top, team).Ties ? top : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Value, double Ties) Largest(double[] values, int sign, double below, Team team)
    {
        double top = double.NegativeInfinity, ties = 0;
        foreach (double value in values)
        {
            double signed = sign * value;
            if (signed >= top && signed < below)
            {
                (top, ties) = (signed, signed == top ? ties + 1 : 1);
            }
        }

        double overall = team.Max(top);
        return (overall, team.Sum(top == overall ? ties : 0));
    }
}
