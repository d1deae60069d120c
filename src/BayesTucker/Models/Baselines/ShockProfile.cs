namespace BayesTucker.Baselines;

/// <summary>
/// The variance of a channel's shocks: a level, a factor for the time of day, and one for the day of the week. Yesterday is a
/// good forecast of a Wednesday and a poor one of a Saturday, and a blend that is told so weighs it accordingly.
/// </summary>
/// <param name="Level">The mean variance.</param>
/// <param name="ByPhase">The factor for each step of the shortest cycle.</param>
/// <param name="ByDay">The factor for each of those cycles within the next longer one.</param>
internal sealed record ShockProfile(double Level, double[] ByPhase, double[] ByDay)
{
    /// <summary>A phase's factor is pulled to 1 as if by so many errors. A day has many, so one day's worth is enough.</summary>
    private const double PhasePrior = 3, DayPrior = 1;

    /// <summary>A channel that has never erred still has the error of rounding, as a share of the data's unit.</summary>
    private const double LeastVariance = 1e-24;

    public static ShockProfile Even(double variance) => new(variance, [1], [1]);

    /// <summary>Measures the profile.</summary>
    /// <param name="squares">Squared shocks, each with its step.</param>
    /// <param name="cycles">The steps in each cycle, ascending.</param>
    /// <param name="overlap">How often each step is among them.</param>
    /// <param name="roughness">The mean square of the changes between readings, which a few lucky errors cannot undercut.</param>
    public static ShockProfile Of(List<(int Step, double Square)> squares, int[] cycles, int overlap, double roughness)
    {
        int phases = cycles.FirstOrDefault(1);
        int days = cycles.Skip(1).FirstOrDefault(cycle => cycle % phases == 0, phases) / phases;
        double level = Math.Max(squares.Average(one => one.Square) + (roughness / squares.Count / squares.Count), LeastVariance);
        double[] byPhase = Factors(phases, overlap * PhasePrior, step => step % phases);
        return new(level, byPhase, Factors(days, overlap * DayPrior * phases, step => step / phases % days));

        double[] Factors(int count, double prior, Func<int, int> classOf)
        {
            double[] sums = new double[count], counts = new double[count];
            foreach (var (step, square) in squares)
            {
                sums[classOf(step)] += square / level;
                counts[classOf(step)]++;
            }

            return [.. sums.Zip(counts, (sum, n) => (sum + prior) / (n + prior))];
        }
    }

    public double At(int step) =>
        Math.Max(Level * ByPhase[step % ByPhase.Length] * ByDay[step / ByPhase.Length % ByDay.Length], LeastVariance);
}
