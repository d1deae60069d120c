using BayesTucker.Analysis;
using BayesTucker.Tensors;

namespace BayesTucker.Constraints;

/// <summary>The series of a tensor that never fall.</summary>
/// <param name="Shape">The tensor's shape.</param>
/// <param name="Layout">Its time axis.</param>
/// <param name="Series">The counters, by the layout's numbers of their channels.</param>
internal sealed record Counters(int[] Shape, SeriesLayout Layout, Dictionary<int, Counter> Series)
{
    /// <summary>Null if there are none.</summary>
    /// <param name="readings">The data.</param>
    /// <param name="layout">Its time axis.</param>
    /// <param name="mayBe">Says of the first cell of a series whether that is to be looked at.</param>
    /// <param name="known">The counters of earlier data with the same channels, to which the search is then confined.</param>
    public static Counters? Find(DenseTensor readings, SeriesLayout layout, Func<int[], bool> mayBe, Counters? known = null)
    {
        int[] shape = [.. readings.Shape];
        var (steps, channels) = layout.Offsets(shape);
        Dictionary<int, Counter> found = [];
        foreach (var (channel, offset) in channels.Index())
        {
            if (known?.Series.ContainsKey(channel) != false
                && Counter.Of(steps.Select(step => readings.Storage[step + offset]), known is not null) is { } counter
                && mayBe(Shapes.IndexAt(offset, shape)))
            {
                found[channel] = counter;
            }
        }

        return found.Count > 0 ? new(shape, layout, found) : null;
    }

    public static Counters? Read(NamedArrays arrays, int[] shape)
    {
        if (!arrays.Has("channels"))
        {
            return null;
        }

        var layout = SeriesLayout.Read(arrays);
        arrays.Require(layout.Fits(shape) && Shapes.Cells(shape) <= Array.MaxLength, "time_modes", "does not fit the shape");
        var channels = arrays.Integers("channels", null, 0, layout.Channels(shape) - 1).Distinct();
        return new(shape, layout, channels.ToDictionary(c => c, c => Counter.Read(arrays.Part($"{c}"), layout.Steps(shape))));
    }

    public void Write(NamedArrays arrays)
    {
        Layout.Write(arrays);
        arrays.Add("channels", [.. Series.Keys]);
        foreach (var (channel, counter) in Series)
        {
            counter.Write(arrays.Part($"{channel}"));
        }
    }

    /// <summary>The number of a cell's channel and the stretch that it lies in, if it belongs to a counter.</summary>
    public (int Channel, int Step, CounterStretch Stretch)? At(ReadOnlySpan<int> index)
    {
        var (step, channel) = Layout.Locate(Shape, Shapes.Position(index, Shape));
        var stretch = Series.GetValueOrDefault(channel)?.Around(step, Layout.Steps(Shape));
        return stretch is null ? null : (channel, step, stretch.Value);
    }

    /// <summary>The index of a channel's cell at another step.</summary>
    public int[] AtStep(int[] index, int step)
    {
        int[] moved = [.. index];
        (moved[Layout.StepMode], moved[Layout.GrowingMode]) =
            Layout.CycleMode is null ? (step, step) : (step % Shape[Layout.StepMode], step / Shape[Layout.StepMode]);
        return moved;
    }

    /// <summary>The same counters in a tensor of the steps that follow the first few.</summary>
    public Counters Ahead(int[] shape, int past) => new(shape, Layout, Series.ToDictionary(one => one.Key, one =>
    {
        var (steps, last) = (one.Value.Steps, Math.Max(Array.FindLastIndex(one.Value.Steps, step => step < past), 0));
        int end = Math.Max(Array.FindLastIndex(steps, step => step < past + Layout.Steps(shape)), last) + 1;
        return one.Value with { Steps = [.. steps[last..end].Select(step => step - past)], Values = one.Value.Values[last..end] };
    }));
}
