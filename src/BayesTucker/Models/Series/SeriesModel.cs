using BayesTucker.Analysis;
using BayesTucker.Kernels;
using BayesTucker.Neighbours;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>
/// The neighbour model for time series: a periodic mean, plus a vector autoregression whose shocks change in size.
/// docs/method.md gives the method.
/// </summary>
internal sealed class SeriesModel : INeighbourModel
{
    public const string Word = "series";

    // EM steps from straight lines across the gaps, and from the fill of a model that is nearly right.
    private const int ColdSteps = 6;
    private const int WarmSteps = 2;

    internal SeriesModel(SeriesLayout layout, int period, ChannelScales scales, ChannelGroup[] groups, GroupModel[] models) =>
        (Layout, Period, Scales, Groups, Models) = (layout, period, scales, groups, models);

    public SeriesLayout Layout { get; }

    public string Description => $"a time series along {Layout.Description}" +
        (Groups.Length > 1 ? $", in {Groups.Length} groups of like channels" : "") +
        (Models is [var first, ..] ? $", with {first.Settings.Description}" : ", in which no channel varies");

    public string Name => Word;

    /// <summary>The layout's period in the data that was learnt from.</summary>
    internal int Period { get; }

    /// <summary>The periods that some data shows, in steps.</summary>
    public static int[] PeriodsOf(DenseTensor data, SeriesLayout layout)
    {
        var table = layout.Unfold(data);
        var scales = ChannelScales.Measure(table);
        var found = scales.Varying is []
            ? default : Periods.Find(scales.Standardise(table, scales.Varying), layout.Period(data.Shape));
        return [.. new[] { found.Short, found.Long }.Where(period => period > 1)];
    }

    internal ChannelScales Scales { get; }

    internal ChannelGroup[] Groups { get; }

    internal GroupModel[] Models { get; }

    /// <summary>The limit on a group, for the next time that groups are formed.</summary>
    private int MostChannels { get; init; } = ChannelGroups.MostChannels;

    /// <summary>Learns a model, with the settings that fill some held-out gaps best.</summary>
    /// <param name="training">The data, with NaN in the held-out cells too.</param>
    /// <param name="layout">Its time axis.</param>
    /// <param name="hidden">The held-out cells. Without them, it is a quick model with the first settings.</param>
    /// <param name="workspace">The threads and scratch.</param>
    /// <param name="mostChannels">The channels that are modelled together.</param>
    public static SeriesModel Learn(
        DenseTensor training, SeriesLayout layout, HeldOutCells? hidden, Workspace workspace,
        int mostChannels = ChannelGroups.MostChannels)
    {
        if (!layout.Fits(training.Shape))
        {
            throw new ArgumentException($"Time cannot lie along {layout.Description} of a {training}.", nameof(layout));
        }

        var table = layout.Unfold(training);
        var scales = ChannelScales.Measure(table);
        var groups = FormGroups(table, scales, mostChannels, workspace);
        int period = layout.Period(training.Shape);
        if (groups.Length == 0)
        {
            return new SeriesModel(layout, period, scales, [], []);
        }

        // One group chooses for all: the one with most held-out gaps.
        var held = Requests(training, layout, groups, hidden?.Cells);
        int leader = Enumerable.Range(0, groups.Length).MaxBy(g => held[g].Count);
        int[] channels = groups[leader].Channels;
        var gaps = new (int, double, GapKind)[held[leader].Count];
        for (int i = 0; i < gaps.Length; i++)
        {
            var (index, offset) = held[leader][i];
            int channel = channels[offset % channels.Length];
            gaps[i] = (offset, (hidden!.Values[index] - scales.Centres[channel]) / scales.Spreads[channel], hidden.Kinds[index]);
        }

        var series = scales.Standardise(table, channels);
        var chosen = new SettingsSearch(series, Periods.Find(series, period), gaps).Run(workspace);
        var models = workspace.Map(groups.Length, (g, own) =>
            g == leader ? chosen
            : LearnAfresh(scales.Standardise(table, groups[g].Channels), chosen.Settings, own, isQuick: gaps is []));
        return new SeriesModel(layout, period, scales, groups, models) { MostChannels = mostChannels };
    }

    public void Write(NamedArrays arrays) => SeriesParameters.Write(this, arrays);

    public bool Fits(int[] shape) =>
        Layout.Fits(shape) && Layout.Period(shape) == Period && Layout.Channels(shape) == Scales.Centres.Length;

    /// <summary>If the data has other channels or an earlier start, the parameters are learnt afresh.</summary>
    public INeighbourModel Relearn(DenseTensor data, Workspace workspace, bool isAfresh = false)
    {
        if (Models is [] || Layout.Period(data.Shape) != Period)
        {
            return Learn(data, Layout, null, workspace, MostChannels);
        }

        var table = Layout.Unfold(data);
        var scales = ChannelScales.Measure(table);
        if (!isAfresh && Fits([.. data.Shape]) && scales.Varying.SequenceEqual(Scales.Varying))
        {
            return new SeriesModel(Layout, Period, Scales, Groups, workspace.Map(Groups.Length, (g, own) =>
                Completion.From(Models[g], Scales.Standardise(table, Groups[g].Channels), own)
                    .Run(Models[g].Settings, 1, own).Model));
        }

        var groups = FormGroups(table, scales, MostChannels, workspace);
        return new SeriesModel(Layout, Period, scales, groups, workspace.Map(groups.Length, (g, own) =>
            LearnAfresh(scales.Standardise(table, groups[g].Channels), Models[0].Settings, own)));
    }

    /// <summary>
    /// The model does not tell noise from its shocks. So a reading stands, and a second one differs from it by a shock, of whose
    /// variance half is the noise of each.
    /// </summary>
    public NeighbourMoments Predict(DenseTensor data, ReadOnlySpan<int> cells, Workspace workspace)
    {
        double[] means = new double[cells.Length], variances = new double[cells.Length], shocks = ShockVariances();
        double[] noise = new double[cells.Length];
        Array.Fill(variances, 1);
        Answer(data, cells, workspace, (group, series, requests, own) =>
        {
            var all = Models[group].Predict(series, own);
            requests.ForEach(one => (means[one.Index], variances[one.Index]) = (all.Means[one.Gap], all.Variances[one.Gap]));
        });
        int[] shape = [.. data.Shape];
        for (int i = 0; i < cells.Length; i++)
        {
            int channel = Layout.Locate(shape, cells[i]).Channel;
            double spread = Scales.Spreads[channel], reading = data.Storage[cells[i]];
            (means[i], variances[i]) = double.IsNaN(reading)
                ? (Scales.Centres[channel] + (spread * means[i]), spread * spread * variances[i])
                : (reading, spread * spread * shocks[channel]);
            noise[i] = spread * spread * shocks[channel] / 2;
        }

        return new NeighbourMoments(means, variances, noise);
    }

    public void DrawErrors(DenseTensor data, ReadOnlySpan<int> cells, Random random, Span<double> errors, Workspace workspace)
    {
        // A channel has the same shocks in every group that holds it, which carries correlation from group to group.
        int[] seeds = Array.ConvertAll(Scales.Centres, _ => random.Next());
        double[] draws = new double[cells.Length], shocks = ShockVariances();
        MathNet.Numerics.Distributions.Normal.Samples(random, draws, 0, 1);
        Answer(data, cells, workspace, (group, series, requests, own) =>
        {
            double[] all = Models[group].DrawErrors(series, Array.ConvertAll(Groups[group].Channels, c => seeds[c]), own);
            requests.ForEach(asked => draws[asked.Index] = all[asked.Gap]);
        });
        int[] shape = [.. data.Shape];
        for (int i = 0; i < cells.Length; i++)
        {
            int channel = Layout.Locate(shape, cells[i]).Channel;
            errors[i] =
                Scales.Spreads[channel] * draws[i] * (double.IsNaN(data.Storage[cells[i]]) ? 1 : Math.Sqrt(shocks[channel]));
        }
    }

    private static GroupModel LearnAfresh(GappedSeries series, SeriesSettings settings, Workspace workspace, bool isQuick = false)
    {
        var (model, state) = Completion.Start(series, Math.Max(settings.MeanPeriod, settings.ShockPeriod))
            .Run(settings.Shortened(), isQuick ? SettingsSearch.FirstSteps : ColdSteps - WarmSteps, workspace);
        return isQuick ? model : state.Run(settings, WarmSteps, workspace).Model;
    }

    private static ChannelGroup[] FormGroups(MatrixView table, ChannelScales scales, int most, Workspace workspace) =>
        scales.Varying is [] ? [] : [.. ChannelGroups.Form(scales.Standardise(table, scales.Varying), workspace, most)
            .Select(group => group with { Channels = Array.ConvertAll(group.Channels, i => scales.Varying[i]) })];

    /// <summary>
    /// For each group, the gaps that it answers for: the place in the list, and the offset in the group's series.
    /// </summary>
    private static List<(int Index, int Offset)>[] Requests(
        DenseTensor data, SeriesLayout layout, ChannelGroup[] groups, ReadOnlySpan<int> cells)
    {
        int[] shape = [.. data.Shape];
        var homes = new (int Group, int Column)?[layout.Channels(shape)];
        for (int g = 0; g < groups.Length; g++)
        {
            for (int column = 0; column < groups[g].Own; column++)
            {
                homes[groups[g].Channels[column]] = (g, column);
            }
        }

        var requests = Array.ConvertAll(groups, _ => new List<(int, int)>());
        for (int i = 0; i < cells.Length; i++)
        {
            if (double.IsNaN(data.Storage[cells[i]]) && layout.Locate(shape, cells[i]) is var (step, channel)
                && homes[channel] is var (group, column))
            {
                requests[group].Add((i, (step * groups[group].Channels.Length) + column));
            }
        }

        return requests;
    }

    /// <summary>The variance of each standardised channel, given the past and the other channels.</summary>
    private double[] ShockVariances()
    {
        double[] variances = Elementwise.Ones(Scales.Centres.Length);
        foreach (var (group, model) in Groups.Zip(Models))
        {
            for (int column = 0; column < group.Own; column++)
            {
                var whitening = model.Dynamics.Whitening.Row(column);
                variances[group.Channels[column]] = 1 / Elementwise.Dot(whitening, whitening);
            }
        }

        return variances;
    }

    /// <summary>
    /// Hands an action each group's number, its series, and its cells: their places in the list and among its gaps.
    /// </summary>
    private void Answer(
        DenseTensor data, ReadOnlySpan<int> cells, Workspace workspace,
        Action<int, GappedSeries, List<(int Index, int Gap)>, Workspace> answer)
    {
        var table = Layout.Unfold(data);
        var requests = Requests(data, Layout, Groups, cells);
        int[] asked = [.. Enumerable.Range(0, Groups.Length).Where(g => requests[g].Count > 0)];
        workspace.Map(asked.Length, (item, own) =>
        {
            int g = asked[item];
            var series = Scales.Standardise(table, Groups[g].Channels);
            answer(g, series, requests[g].ConvertAll(r => (r.Index, Array.BinarySearch(series.Gaps, r.Offset))), own);
            return g;
        });
    }
}
