namespace BayesTucker.Monitoring;

/// <summary>Tells a channel that has fallen silent from one that has its usual outages.</summary>
internal static class Silence
{
    /// <summary>An outage is unusual at this many times the longest so far.</summary>
    private const double Longer = 2;

    /// <summary>A channel that skips more than this share of its cycles does so by habit, as at weekends.</summary>
    private const double HabitShare = 0.1;

    /// <summary>Whether a channel that has no reading at the end of a slice should ring.</summary>
    /// <param name="state">The channel, with that slice counted in its silence.</param>
    /// <param name="period">The steps of a slice.</param>
    /// <param name="comesBack">True if it has a later reading. It is then held to the outages of all channels.</param>
    /// <param name="longestOfAll">The longest of those.</param>
    public static bool IsUnusual(ChannelState state, int period, bool comesBack, double longestOfAll)
    {
        bool fillsSlice = state.SilentFor >= period;
        return state.Slices > MisfitRecord.Fewest && (comesBack
            ? fillsSlice && state.SilentFor > Longer * Math.Max(longestOfAll, 1)
            : state.SilentFor > Longer * Math.Max(state.LongestSilence, 1)
                || (fillsSlice && period > 1 && state.SilentSlices < HabitShare * state.Slices));
    }

    /// <summary>Counts a slice's steps.</summary>
    /// <param name="state">The channel.</param>
    /// <param name="isObserved">Whether it has a reading at each step that has passed.</param>
    /// <param name="longest">A longer outage than this is not taken for a habit.</param>
    public static void Advance(ChannelState state, IEnumerable<bool> isObserved, double longest)
    {
        bool hasAny = false;
        foreach (bool observed in isObserved)
        {
            bool endsOutage = observed && (hasAny || state.Slices > 0) && state.SilentFor <= longest;
            state.LongestSilence = endsOutage ? Math.Max(state.LongestSilence, state.SilentFor) : state.LongestSilence;
            (state.SilentFor, hasAny) = (observed ? 0 : state.SilentFor + 1, hasAny || observed);
        }

        state.Slices += hasAny || state.Slices > 0 ? 1 : 0;
    }
}
