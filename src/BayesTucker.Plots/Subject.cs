using BayesTucker.Analysis;
using BayesTucker.Datasets;
using BayesTucker.IO;
using BayesTucker.Plots.Drawing;
using BayesTucker.Preparing;

namespace BayesTucker.Plots;

/// <summary>What a report is about: a model, perhaps its data, and the words for its modes and indices.</summary>
internal sealed class Subject
{
    private readonly Lazy<int?> _channelMode;

    public Subject(TuckerModel model, TensorData? data, IReadOnlyList<ModeInfo>? modes)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (data is not null && !data.Shape.SequenceEqual(model.Shape))
        {
            throw new ArgumentException(
                $"The data is {Words.Shape(data.Shape)} and the model is {Words.Shape(model.Shape)}. "
                + "Give the data that it was fitted to.");
        }

        modes ??= data?.Modes;
        if (modes is not null && (modes.Count != model.Shape.Count || modes.Where(Misfits).Any()))
        {
            throw new ArgumentException(
                $"The labels do not fit the shape {Words.Shape(model.Shape)}. "
                + "Describe each mode once, with one label for each index.");
        }

        (Model, Data) = (model, data);
        int first = data?.IndexBase ?? 0;
        Modes = [.. model.Shape.Select((size, n) => ModeAxis.Of(Named(modes?[n], n), n, size, first))];
        Geography = Geography.Of(Modes);
        _channelMode = new(FindChannelMode);

        ModeInfo? Named(ModeInfo? mode, int n) =>
            mode is { Labels: not null } && mode.Name == ModeInfo.DefaultName(n) && n == modes!.Count - 1
            && (data?.Format == TensorFormat.Matrix || data?.Annotations.Table?.IsWide == true)
                ? new ModeInfo("column", mode.Labels)
                : mode;

        bool Misfits(ModeInfo? mode, int n) => mode is null || (mode.Labels is { } labels && labels.Count != model.Shape[n]);
    }

    public TuckerModel Model { get; }

    /// <summary>The blend that the model leads, if there is one.</summary>
    public TuckerBlend? Blend { get; set; }

    /// <summary>The warnings that the user has been given, if they are not just the estimate's own.</summary>
    public IReadOnlyList<FitWarning>? Warnings { get; set; }

    /// <summary>What the monitor made of the newest readings, if the model is an update.</summary>
    public Verdict? Verdict { get; set; }

    /// <summary>What gives the fills and their error bars.</summary>
    public ITensorEstimate Estimate => Blend ?? (ITensorEstimate)Model;

    /// <summary>True if a blend's errors were pooled over channels, and so have no unit.</summary>
    public bool HasChannels => Blend?.Parts.Mixing.ChannelMode is not null;

    public TensorData? Data { get; }

    /// <summary>The data as the fit saw it, with a gap in place of each bad reading.</summary>
    public TensorData? Trusted => field ??= Data?.Without(Estimate.Screening);

    public IReadOnlyList<ModeAxis> Modes { get; }

    /// <summary>The modes that span a map, if two do.</summary>
    public Geography? Geography { get; }

    /// <summary>The mode whose indices may each have a unit of their own.</summary>
    public int? ChannelMode => _channelMode.Value;

    /// <summary>The number of cells, which may be beyond any integer type.</summary>
    public double Cells => Model.Shape.Aggregate(1.0, (product, size) => product * size);

    /// <summary>What the fit took a sparse tensor's absent entries for: zero if it saw them, as a decomposition does.</summary>
    public double Absent => Model.ObservedCount >= Math.Min(Cells, long.MaxValue) ? 0 : double.NaN;

    public void CheckMode(int mode)
    {
        if (mode < 0 || mode >= Modes.Count)
        {
            throw new ArgumentOutOfRangeException(nameof(mode), mode, $"The model's modes are 0 to {Modes.Count - 1}.");
        }
    }

    /// <summary>A copy of a caller's index, once it is known to lie inside the tensor.</summary>
    public int[] Checked(int[] index) =>
        index.Length == Modes.Count && index.Zip(Modes).All(pair => pair.First >= 0 && pair.First < pair.Second.Size)
            ? [.. index]
            : throw new ArgumentException(
                $"({string.Join(", ", index)}) is not an entry of a {Words.Shape(Model.Shape)} tensor. "
                + "Give one index per mode, from 0.");

    /// <summary>True for a cell whose reading is a direction, of which the model describes one coordinate.</summary>
    public bool IsAngle(IReadOnlyList<int> index) => Blend?.Parts.Directions?.Angles.Holds([.. index]) == true;

    /// <summary>A reading as the model saw it.</summary>
    public double AsModelled(int[] index, double value) => Blend?.Parts.Directions?.Angles.Cosine(index, value) ?? value;

    /// <summary>The channel of an entry of a series. It is empty if there is only one.</summary>
    public string ChannelName(SeriesLayout layout, IReadOnlyList<int> index) => string.Join(
        ", ",
        Modes.Where(mode => layout.IsChannel(mode.Mode)).Select(mode => Geography?.Holds(mode.Mode) == true
            ? $"{mode.Caption} = {mode.Label(index[mode.Mode])}" : mode.Named(index[mode.Mode])));

    /// <summary>The time of an entry of a series.</summary>
    public string TimeName(SeriesLayout layout, IReadOnlyList<int> index) =>
        string.Join(' ', new[] { layout.CycleMode, layout.StepMode }.OfType<int>().Select(n => Modes[n].Label(index[n])));

    /// <summary>A sentence of the library's, with the names of modes and channels in place of their numbers.</summary>
    public string InOwnWords(string sentence)
    {
        ModeInfo[] modes = [.. Modes.Select(mode => new ModeInfo(mode.Name, mode.Labels))];
        return ChannelNames.WithModeNames(modes, ChannelNames.InOwnWords(modes, Modes[0].IndexBase, sentence));
    }

    /// <summary>The mode that the fit took for channels; else a last mode of names; else one in other units.</summary>
    private int? FindChannelMode() =>
        Blend?.Parts.Mixing.ChannelMode ?? Model.Options.Standardize
        ?? (Modes[^1] is { Labels: not null, IsTime: false } last && last.Positions() is null ? last.Mode
            : Trusted is not { } data ? null
            : SliceUnits.FindOtherUnits(data.Dense is { } dense ? Dataset.Of(dense) : Dataset.Of(data.Sparse!))?.Mode);
}
