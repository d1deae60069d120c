using BayesTucker.Analysis;
using BayesTucker.Tensors;
using BayesTucker.Training;

namespace BayesTucker.Monitoring;

/// <summary>
/// What is normal in a series of channels: each one's recent cycle, how they move together, and how far earlier slices were from
/// what was expected of them. It is apart from the fit, which learns from an unusual day and would then find it usual.
/// </summary>
/// <param name="Time">The time axis.</param>
/// <param name="Channels">The channel that each state is for. New ones come last, so that the groups stay as they are.</param>
/// <param name="States">The states.</param>
/// <param name="Whole">The slices that it has been shown, and then the numbers of <see cref="Record"/>.</param>
internal sealed record SeriesBaseline(SeriesLayout Time, int[] Channels, ChannelState[] States, double[] Whole)
{
    public int Slices => (int)Whole[0];

    /// <summary>The misfits of whole slices.</summary>
    public MisfitRecord Record => new(new(Whole, 1, MisfitRecord.Size));

    public static SeriesBaseline Empty(SeriesLayout time, int[] shape) =>
        new SeriesBaseline(time, [], [], new double[1 + MisfitRecord.Size]).WithAllChannels(shape);

    public static SeriesBaseline Read(NamedArrays arrays, SeriesLayout time, int[] shape)
    {
        int count = time.Channels(shape), size = ChannelState.Size(time.Period(shape));
        int[] channels = arrays.Integers("channels", count, 0, count - 1);
        double[] whole = arrays.Numbers("whole", 1 + MisfitRecord.Size);
        arrays.Require(channels.Distinct().Count() == count, "channels", "repeats a channel");
        arrays.Require(whole[0] >= 0 && whole[0] <= shape[time.GrowingMode], "whole", "is out of range");
        return new(
            time, channels, [.. arrays.Numbers("states", (long)count * size).Chunk(size).Select(own => new ChannelState(own))],
            whole);
    }

    /// <summary>A figure that overflowed is saved as unknown.</summary>
    public void Write(NamedArrays arrays)
    {
        static double Finite(double number) => double.IsFinite(number) ? number : 0;
        arrays.Add("channels", Array.ConvertAll(Channels, channel => (double)channel));
        arrays.Add("states", [.. States.SelectMany(state => state.Numbers).Select(Finite)]);
        arrays.Add("whole", Array.ConvertAll(Whole, Finite));
    }

    /// <summary>A copy that can go on learning.</summary>
    public SeriesBaseline Copy() =>
        this with { States = Array.ConvertAll(States, state => new ChannelState([.. state.Numbers])), Whole = [.. Whole] };

    /// <summary>A copy for the data of an update, or null if that does not go on from where this stopped.</summary>
    public SeriesBaseline? MovedBy(IndexMap moved)
    {
        if (moved.HasMoved(Time.GrowingMode) || (Time.CycleMode is not null && moved.HasChanged(Time.StepMode)))
        {
            return null;
        }

        int[] old = Array.ConvertAll(moved.Places, places => places.Length), offsets = Time.Offsets(old).Channels;
        int Now(int channel) => Time.Locate(moved.Shape, moved.CellOf(offsets[channel])).Channel;
        return (Copy() with { Channels = Array.ConvertAll(Channels, Now) }).WithAllChannels(moved.Shape);
    }

    private SeriesBaseline WithAllChannels(int[] shape)
    {
        int[] added = [.. Enumerable.Range(0, Time.Channels(shape)).Except(Channels)];
        return this with
        {
            Channels = [.. Channels, .. added],
            States = [.. States, .. added.Select(_ => new ChannelState(new double[ChannelState.Size(Time.Period(shape))]))],
        };
    }
}
