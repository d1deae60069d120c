using BayesTucker.Kernels;

namespace BayesTucker.Baselines;

/// <summary>
/// Chooses the settings of smoothing. All channels choose together first, and a channel departs from that only on its own
/// evidence, since a short series would otherwise fit its luck.
/// </summary>
internal static class SmoothingSearch
{
    /// <summary>The channels that choose for all.</summary>
    private const int Voters = 16;

    /// <summary>The level and the persistence trade against each other, which takes a second round to settle.</summary>
    private const int Rounds = 2;

    public static SmoothingSettings[] Run(SmoothedChannel[] channels, int period, Workspace workspace)
    {
        var read = Array.FindAll(channels, channel => !double.IsNaN(channel.Centre));
        var voters = read.Where((_, c) => c % (((read.Length - 1) / Voters) + 1) == 0).ToArray();
        var starts = SmoothingSettings.Starts;
        var shared = workspace.Map(starts.Length, (k, _) => Descend(starts[k], period, Rounds, 0, settings =>
            voters.Sum(channel => LogLoss(channel, settings)) / Math.Max(voters.Length, 1)));
        shared = [.. shared.OrderBy(found => found.Loss)];
        return workspace.Map(channels.Length, (c, _) =>
        {
            workspace.Cancellation.ThrowIfCancellationRequested();

            // Akaike's rule: a setting of its own must gain one unit of log likelihood.
            var (channel, margin) = (channels[c], 1 / channels[c].Forecasts);
            var start = shared.Index().MinBy(one => LogLoss(channel, one.Item.Settings) + (one.Index * margin)).Item.Settings;
            return Descend(start, period, 1, margin, settings => LogLoss(channel, settings)).Settings;
        });
    }

    private static double LogLoss(SmoothedChannel channel, SmoothingSettings settings) =>
        Math.Log(channel.Loss(settings) + double.Epsilon);

    /// <summary>Changes one setting at a time, where that lowers the loss by more than a margin.</summary>
    private static (SmoothingSettings Settings, double Loss) Descend(
        SmoothingSettings start, int period, int rounds, double margin, Func<SmoothingSettings, double> lossOf)
    {
        var best = (Settings: start, Loss: lossOf(start));
        foreach (var choice in Enumerable.Repeat(SmoothingSettings.Choices(period), rounds).SelectMany(round => round))
        {
            var rival = choice(best.Settings).Where(other => other != best.Settings)
                .Select(other => (Settings: other, Loss: lossOf(other))).DefaultIfEmpty(best).MinBy(other => other.Loss);
            best = rival.Loss < best.Loss - margin ? rival : best;
        }

        return best;
    }
}
