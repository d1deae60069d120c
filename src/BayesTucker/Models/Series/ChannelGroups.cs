using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>
/// Channels that are modelled together. The group answers for the first <paramref name="Own"/>; the rest inform them.
/// </summary>
internal sealed record ChannelGroup(int[] Channels, int Own);

/// <summary>
/// Cuts many channels into overlapping groups of like ones, so that the cost grows with their number and not its cube.
/// </summary>
internal static class ChannelGroups
{
    // The cost for each reading grows with the square of a group's size, and the memory for each gap with its gaps in a step.
    public const int MostChannels = 96;
    private const int MostGapsInStep = 48;

    // A covariance needs several steps for each channel.
    private const int StepsForEachChannel = 4;
    private const int FewestChannels = 12;

    // Informants are sought this far on each side, in an order that keeps like channels together.
    private const int Reach = 256;

    /// <summary>Groups of column numbers, which answer for each column once.</summary>
    public static ChannelGroup[] Form(GappedSeries series, Workspace workspace, int most = MostChannels)
    {
        int count = series.Channels;
        double missing = (double)series.Gaps.Length / series.Steps / count;
        int size = (int)Math.Clamp(Math.Min(MostGapsInStep / missing, series.Steps / StepsForEachChannel), FewestChannels, most);
        int[] order = [.. Enumerable.Range(0, count)];
        if (count <= size)
        {
            return [new ChannelGroup(order, count)];
        }

        var changes = series.Changes(0, series.Steps, count);
        int own = 2 * size / 3;
        List<Range> parts = [];
        Split(changes, order, 0, count, (count + own - 1) / own, parts);
        var sorted = new MatrixView(count, changes.Columns);
        for (int i = 0; i < count; i++)
        {
            changes.Row(order[i]).CopyTo(sorted.Row(i));
        }

        return [.. parts.Select(part => WithInformants(sorted, order, part.Start.Value, part.End.Value, size, workspace))];
    }

    /// <summary>Sorts channels between two unlike ones, and cuts them in two, until there are so many parts.</summary>
    private static void Split(MatrixView changes, int[] order, int start, int end, int count, List<Range> parts)
    {
        if (count == 1)
        {
            parts.Add(start..end);
            return;
        }

        double Likeness(int a, int b) => Math.Abs(Elementwise.Dot(changes.Row(a), changes.Row(b)));
        int[] members = order[start..end];
        int first = members.MinBy(c => Likeness(c, members[0])), second = members.MinBy(c => Likeness(c, first));
        members.OrderBy(c => Likeness(c, first) - Likeness(c, second)).ToArray().CopyTo(order, start);
        int middle = start + (int)((long)members.Length * (count / 2) / count);
        Split(changes, order, start, middle, count / 2, parts);
        Split(changes, order, middle, end, count - (count / 2), parts);
    }

    private static ChannelGroup WithInformants(MatrixView sorted, int[] order, int start, int end, int size, Workspace workspace)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        using var scope = workspace.Scope();
        int from = Math.Max(0, start - Reach), count = Math.Min(order.Length, end + Reach) - from;
        var likeness = workspace.Multiply(sorted.RowRange(from, count), sorted.RowRange(start, end - start).T);
        var informants = Enumerable.Range(from, count).Where(i => i < start || i >= end)
            .OrderByDescending(i => likeness.Row(i - from).ToArray().Max(Math.Abs)).Take(size - (end - start));
        return new ChannelGroup([.. order[start..end], .. informants.Select(i => order[i])], end - start);
    }
}
