using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Analysis;

/// <summary>Which modes of a tensor are time. All the others are channels, numbered in row-major order.</summary>
/// <param name="StepMode">The mode whose neighbours are one step apart, such as the hour.</param>
/// <param name="CycleMode">The mode that counts passes through it, such as the day, if there is one.</param>
internal sealed record SeriesLayout(int StepMode, int? CycleMode = null)
{
    /// <summary>The mode along which the series can grow.</summary>
    public int GrowingMode => CycleMode ?? StepMode;

    public string Description => CycleMode is { } cycle ? $"modes {cycle} and {StepMode}" : $"mode {StepMode}";

    /// <summary>The plausible time axes, best first. There is none if no mode shows order.</summary>
    public static IReadOnlyList<SeriesLayout> Detect(DenseTensor data) => TimeAxisSearch.Find(data, Arrangement.Orders(data));

    public static SeriesLayout Read(NamedArrays arrays)
    {
        int[] modes = arrays.Integers("time_modes", 2, 0, int.MaxValue);
        return new SeriesLayout(modes[0], modes[1] == modes[0] ? null : modes[1]);
    }

    public void Write(NamedArrays arrays) => arrays.Add("time_modes", StepMode, GrowingMode);

    public bool IsChannel(int mode) => mode != StepMode && mode != CycleMode;

    /// <summary>What messages call the channel of a cell. It is empty if the data is one series.</summary>
    public string NameOf(IEnumerable<int> index) =>
        string.Join(
            " at ", index.Index().Where(place => IsChannel(place.Index)).Select(at => new ChannelIndex(at.Index, at.Item)));

    public bool Fits(IReadOnlyList<int> shape) =>
        StepMode >= 0 && StepMode < shape.Count && CycleMode != StepMode && GrowingMode >= 0 && GrowingMode < shape.Count;

    /// <summary>The steps in a cycle, or 1 where time is one mode.</summary>
    public int Period(IReadOnlyList<int> shape) => CycleMode is null ? 1 : shape[StepMode];

    public int Steps(IReadOnlyList<int> shape) => shape[GrowingMode] * Period(shape);

    public int Channels(IReadOnlyList<int> shape) => Shapes.Length([.. shape]) / Steps(shape);

    /// <summary>The offset in the tensor of each step, and of each channel. A cell is the sum of the two.</summary>
    public (int[] Steps, int[] Channels) Offsets(IReadOnlyList<int> shape) => (
        Offsets(shape, CycleMode is { } cycle ? [cycle, StepMode] : [StepMode]),
        Offsets(shape, Enumerable.Range(0, shape.Count).Where(IsChannel)));

    /// <summary>The step and the channel of a cell.</summary>
    public (int Step, int Channel) Locate(ReadOnlySpan<int> shape, int cell)
    {
        int step = 0, channel = 0;
        for (int mode = shape.Length - 1, stride = 1; mode >= 0; mode--)
        {
            (cell, int index) = Math.DivRem(cell, shape[mode]);
            if (IsChannel(mode))
            {
                (channel, stride) = (channel + (index * stride), stride * shape[mode]);
            }
            else
            {
                step += mode == StepMode ? index : index * shape[StepMode];
            }
        }

        return (step, channel);
    }

    /// <summary>A copy with a row for each step and a column for each channel.</summary>
    public MatrixView Unfold(DenseTensor data)
    {
        var (steps, channels) = Offsets(data.Shape);
        var table = new MatrixView(steps.Length, channels.Length);
        for (int t = 0; t < steps.Length; t++)
        {
            var row = table.Row(t);
            for (int c = 0; c < row.Length; c++)
            {
                row[c] = data.Storage[steps[t] + channels[c]];
            }
        }

        return table;
    }

    private static int[] Offsets(IReadOnlyList<int> shape, IEnumerable<int> modes)
    {
        int[] offsets = [0];
        foreach (int mode in modes)
        {
            int stride = Shapes.Length([.. shape.Skip(mode + 1)]);
            offsets = [.. offsets.SelectMany(offset => Enumerable.Range(0, shape[mode]).Select(i => offset + (i * stride)))];
        }

        return offsets;
    }
}
