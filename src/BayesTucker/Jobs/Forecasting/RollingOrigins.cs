namespace BayesTucker.Forecasting;

/// <summary>Chooses the earlier slices from which forecasts are tried.</summary>
internal static class RollingOrigins
{
    /// <summary>Each stretch costs a pass over the data for each model, and this many are always afforded.</summary>
    private const int UsualStretches = 24;

    /// <summary>Small stretches get more, up to this number and to so many cells in all passes of one model.</summary>
    private const double MostStretches = 200, MostWork = 2_000_000;

    /// <summary>With this many errors, a coverage of 95% is known to within one point.</summary>
    private const double EnoughCells = 500;

    /// <summary>The first slice of each stretch, newest first. The stretches do not overlap.</summary>
    /// <param name="earliest">The first slice that has enough of a past.</param>
    /// <param name="end">The first slice of the real forecast.</param>
    /// <param name="steps">The slices of a stretch.</param>
    /// <param name="cycle">The slices of the shortest cycle, or 1.</param>
    /// <param name="cells">The cells of a slice.</param>
    public static int[] Choose(int earliest, int end, int steps, int cycle, double cells)
    {
        double affordable = Math.Min(MostStretches, MostWork / (cells * end));
        int wanted = (int)Math.Max(UsualStretches, Math.Min(affordable, EnoughCells / (cells * steps)));
        int spacing = Math.Max(steps, (end - earliest) / wanted);

        // A forecast from midnight is best tested from other midnights, where there are enough of them.
        spacing = spacing / cycle * cycle >= steps ? spacing / cycle * cycle : spacing;
        return [.. Enumerable.Range(1, Math.Min(wanted, (end - earliest) / spacing)).Select(k => end - (k * spacing))];
    }
}
