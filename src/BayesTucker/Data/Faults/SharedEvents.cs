using MathNet.Numerics;

namespace BayesTucker.Faults;

/// <summary>Clears the spikes that other channels share, since a storm reaches many sensors and a fault reaches one.</summary>
internal static class SharedEvents
{
    /// <summary>A channel takes part in an event if it comes half of the way to being a spike.</summary>
    private const double TakesPart = 0.5;

    /// <summary>The chance that a coincidence clears any true fault in the whole of the data.</summary>
    private const double Risk = 0.05;

    /// <summary>Clears them.</summary>
    /// <param name="flags">For each channel, a flag for each step.</param>
    /// <param name="scores">The same for the distance as a multiple of that which makes a spike.</param>
    /// <param name="largest">A spike with a larger score is a fault of the logger if it is shared, and no event.</param>
    public static void Clear(ReadingFlag[][] flags, double[][] scores, double largest)
    {
        int channels = flags.Length, steps = flags[0].Length;
        bool IsBrief(int c, int t) => scores[c][t] >= TakesPart && !(IsSpike(c, t - 1) && IsSpike(c, t + 1))
            && !(IsSpike(c, t - 1) && IsSpike(c, t - 2)) && !(IsSpike(c, t + 1) && IsSpike(c, t + 2));
        bool IsSpike(int c, int t) => t >= 0 && t < steps && flags[c][t] == ReadingFlag.Spike;
        (int Channel, int Step)[] unusual = [.. Enumerable.Range(0, channels)
            .SelectMany(c => Enumerable.Range(0, steps).Where(t => IsBrief(c, t)).Select(t => (c, t)))];
        int spikes = unusual.Count(one => IsSpike(one.Channel, one.Step));
        double rate = (double)unusual.Length / channels / steps;
        foreach (var moment in unusual.GroupBy(one => one.Step))
        {
            // The binomial chance of at least so many others.
            int others = moment.Count() - 1;
            if (others > 0 && spikes * SpecialFunctions.BetaRegularized(others, channels - others, rate) < Risk)
            {
                foreach (var (c, t) in moment.Where(one => IsSpike(one.Channel, one.Step)))
                {
                    flags[c][t] = scores[c][t] <= largest ? ReadingFlag.Reading : ReadingFlag.Spike;
                }
            }
        }
    }
}
